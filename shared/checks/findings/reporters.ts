import { formatLocation } from "../../base/diagnostics/index.ts";
import { oneLine, type Paint, PLAIN, printableJson } from "../../base/text/index.ts";
import { htmlReport } from "./html.ts";
import { junitReport } from "./junit.ts";
import { headline, type Report, overallResult } from "./report.ts";
import { sarifLog } from "./sarif.ts";

const JSON_FORMAT_VERSION = 1;

export const REPORT_FORMATS = ["text", "json", "sarif", "junit", "html"] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

/** `root` is the folder that the paths start at, which SARIF records. */
export function formatReport(report: Report, format: ReportFormat = "text", root?: string): string {
  switch (format) {
    case "text":
      return textReport(report, PLAIN);
    case "json":
      return printableJson({
        formatVersion: JSON_FORMAT_VERSION,
        findings: report.findings,
        packages: report.packages,
      });
    case "sarif":
      return printableJson(sarifLog(report, root));
    case "junit":
      return junitReport(report);
    case "html":
      return htmlReport(report);
  }
}

export function textReport(report: Report, paint: Paint): string {
  const lines = report.findings.map(
    ({ severity, message, rule, ...place }) =>
      `${oneLine(formatLocation(place))}: ${paint(severity, severity)}: ${oneLine(message)} [${rule}]\n`,
  );
  return `${lines.join("")}${paint(oneLine(headline(report)), overallResult(report))}\n`;
}
