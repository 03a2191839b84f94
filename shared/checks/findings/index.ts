export { CHECK_OUTPUTS, checkOutcome, REPORT_INPUTS } from "./outcome.ts";
export { type CheckResult, createReport, type Finding, toFinding, type Report, type Severity } from "./report.ts";
export { formatReport, type ReportFormat, textReport } from "./reporters.ts";
