import { groupBy } from "../../base/collections/index.ts";
import { formatLocation } from "../../base/diagnostics/index.ts";
import { count, escapeHtml as escape, htmlPage } from "../../base/text/index.ts";
import { headline, type Report, SEVERITIES, type Severity, SEVERITY_NOUNS, withSeverity } from "./report.ts";

const COLOURS: Record<Severity, string> = { error: "bad", warning: "warn", known: "soft" };

const TOTAL_HEADINGS: Record<Severity, string> = { error: "Errors", warning: "Warnings", known: "Known" };
const MOST_TOTALS = 20;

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

/** A table of how many findings of each severity the rules, or the files, have. Those with most errors come first. */
function totals(report: Report, key: "rule" | "path", heading: string): string {
  const severities = SEVERITIES.filter((severity) => withSeverity(report, severity).length > 0);
  const rows = Array.from(
    groupBy(report.findings, (finding) => finding[key]),
    ([name, findings]) => ({
      name,
      amounts: severities.map((severity) => findings.filter((finding) => finding.severity === severity).length),
    }),
  ).sort((a, b) => a.amounts.map((amount, i) => b.amounts[i]! - amount).find(Boolean) ?? 0);
  const cells = (tag: string, texts: readonly string[]): string =>
    `<tr>${texts.map((text) => `<${tag}>${text}</${tag}>`).join("")}</tr>`;
  const body = rows
    .slice(0, MOST_TOTALS)
    .map(({ name, amounts }) => cells("td", [`<code>${escape(name)}</code>`, ...amounts.map(String)]));
  const rest =
    rows.length > MOST_TOTALS
      ? `<p class="soft">And ${count(rows.length - MOST_TOTALS, `more ${heading.toLowerCase()}`)}.</p>`
      : "";
  return `<h2>By ${heading.toLowerCase()}</h2>
<table class="totals">
<thead>${cells("th", [heading, ...severities.map((severity) => TOTAL_HEADINGS[severity])])}</thead>
<tbody>
${body.join("\n")}
</tbody>
</table>${rest}`;
}

export function htmlReport(report: Report): string {
  const verdict =
    withSeverity(report, "error").length > 0
      ? '<strong class="bad">Failed.</strong>'
      : '<strong class="good">Passed.</strong>';
  const body = [
    `<p>${verdict} ${escape(headline(report))}</p>`,
    ...(report.findings.length > 0 ? [totals(report, "rule", "Rule"), totals(report, "path", "File")] : []),
    ...SEVERITIES.map((severity) => section(report, severity)),
  ];
  return htmlPage(
    report.title,
    body.join("\n"),
    "table { table-layout: fixed; } th:first-child { width: 34%; } th:last-child { width: 18%; } .totals th:first-child { width: 55%; }\n",
  );
}
