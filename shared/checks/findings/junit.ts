import { formatLocation } from "../../base/diagnostics/index.ts";
import { escapeHtml as escape } from "../../base/text/index.ts";
import { type Finding, type Report, withSeverity } from "./report.ts";

function testCase(finding: Finding): string {
  const message = escape(finding.message);
  const body = {
    error: `<failure type="${finding.rule}" message="${message}">${message}</failure>`,
    warning: `<system-out>${message}</system-out>`,
    known: `<skipped message="${message}"/>`,
  }[finding.severity];
  return `<testcase classname="${finding.rule}" name="${escape(formatLocation(finding))}: ${finding.rule}">${body}</testcase>`;
}

/** Each finding is a test. A report without errors also gets a passing test, so that the check shows in the Tests tab. */
export function junitReport(report: Report): string {
  const failures = withSeverity(report, "error").length;
  const title = escape(report.title);
  const cases = report.findings.map(testCase);
  if (failures === 0) cases.push(`<testcase classname="engsys" name="${title}"/>`);
  return `<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="${title}" tests="${cases.length}" failures="${failures}" errors="0" skipped="${withSeverity(report, "known").length}">
    ${cases.join("\n    ")}
  </testsuite>
</testsuites>
`;
}
