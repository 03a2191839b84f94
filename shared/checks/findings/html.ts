import { formatLocation } from "../../base/diagnostics/index.ts";
import { count, escapeHtml as escape, htmlPage } from "../../base/text/index.ts";
import { headline, type Report, SEVERITIES, type Severity, SEVERITY_NOUNS, withSeverity } from "./report.ts";

const COLOURS: Record<Severity, string> = { error: "bad", warning: "warn", known: "soft" };

function section(report: Report, severity: Severity): string {
  const rows = withSeverity(report, severity).map(
    (finding) =>
      `<tr><td><code>${escape(formatLocation(finding))}</code></td><td>${escape(finding.message)}</td><td class="soft"><code>${finding.rule}</code></td></tr>`,
  );
  if (rows.length === 0) return "";
  return `<h2 class="${COLOURS[severity]}">${count(rows.length, SEVERITY_NOUNS[severity])}</h2>
<table>
<thead><tr><th>Where</th><th>Message</th><th>Rule</th></tr></thead>
<tbody>
${rows.join("\n")}
</tbody>
</table>`;
}

export function htmlReport(report: Report): string {
  const verdict =
    withSeverity(report, "error").length > 0
      ? '<strong class="bad">Failed.</strong>'
      : '<strong class="good">Passed.</strong>';
  const body = [
    `<p>${verdict} ${escape(headline(report))}</p>`,
    ...SEVERITIES.map((severity) => section(report, severity)),
  ];
  return htmlPage(
    report.title,
    body.join("\n"),
    "table { table-layout: fixed; } th:first-child { width: 34%; } th:last-child { width: 18%; }\n",
  );
}
