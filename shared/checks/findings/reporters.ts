import { formatLocation } from "../../base/diagnostics/index.ts";
import { escapeMarkdown, markdownTable, oneLine, printableJson } from "../../base/text/index.ts";
import { htmlReport } from "./html.ts";
import { junitReport } from "./junit.ts";
import { headline, type Report } from "./report.ts";
import { sarifLog } from "./sarif.ts";

const JSON_FORMAT_VERSION = 1;

export const REPORT_FORMATS = ["text", "json", "sarif", "junit", "html"] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

/** `root` is the folder that the paths start at, which SARIF records. */
export function formatReport(report: Report, format: ReportFormat = "text", root?: string): string {
  switch (format) {
    case "text": {
      const lines = report.findings.map(
        (finding) => `${formatLocation(finding)}: ${finding.severity}: ${finding.message} [${finding.rule}]`,
      );
      return [...lines, headline(report)].map((line) => `${oneLine(line)}\n`).join("");
    }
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

/** Lists every finding, since the run page keeps only ten issues of each kind. */
export function markdownSummary(report: Report): string {
  const rows = report.findings.map((finding) => [
    finding.severity,
    formatLocation(finding),
    finding.rule,
    finding.message,
  ]);
  return `${escapeMarkdown(headline(report))}\n\n${rows.length > 0 ? markdownTable(["Severity", "Where", "Rule", "Message"], rows) : ""}`;
}
