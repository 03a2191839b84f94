import { escapeHtml as escape, htmlPage } from "../../base/text/index.ts";
import { drawChart } from "./chart.ts";
import { explain, headline, listColumns, tableRow, VERDICT_COLOURS } from "./describe.ts";
import type { PerfResults, TestResult } from "./results.ts";

const STYLE = `svg { width: 100%; } svg text { fill: currentColor; font-size: 14px; } circle { fill: currentColor; opacity: .6; } rect { fill: currentColor; opacity: .25; } line { stroke: currentColor; }
.grid { color: var(--rule); } .own { color: var(--accent); } td:not(:first-child), th:not(:first-child) { text-align: right; white-space: nowrap; }\n`;

export function htmlReport(results: PerfResults): string {
  const { verdict, tests } = results;
  const capitalized = verdict.charAt(0).toUpperCase() + verdict.slice(1);
  const header = listColumns(results)
    .map((column) => `<th>${column}</th>`)
    .join("");
  const body = [
    `<p><strong class="${VERDICT_COLOURS[verdict]}">${capitalized}.</strong> ${escape(headline(results))}</p>`,
    `<table><thead><tr>${header}</tr></thead>\n<tbody>${tests.map((test) => htmlRow(test, results)).join("\n")}</tbody></table>`,
    ...tests.flatMap((test) => explain(test, results) ?? []).map((reason) => `<p>${escape(reason)}</p>`),
    drawChart(results),
  ];
  return htmlPage("Performance tests", body.join("\n"), STYLE);
}

function htmlRow(test: TestResult, results: PerfResults): string {
  const columns = listColumns(results);
  const cells = tableRow(test, results).map((cell, i) => {
    const colour = columns[i] === "Verdict" ? ` class="${VERDICT_COLOURS[test.verdict]}"` : "";
    return `<td${colour}>${escape(cell)}</td>`;
  });
  return `<tr>${cells.join("")}</tr>`;
}
