import { escapeHtml as escape, htmlPage } from "../../base/text/index.ts";
import { COLUMNS, explain, formatInterval, formatRate, headline, rowOf } from "./describe.ts";
import type { PerfResults, Samples, TestResult } from "./results.ts";
import { geometricMean } from "./statistics.ts";
import { labelOf } from "./test-list.ts";

const COLOURS: Record<TestResult["verdict"], string> = {
  passed: "good",
  inconclusive: "warn",
  failed: "bad",
  "no-baseline": "soft",
};
const [WIDTH, LABEL_WIDTH, ROW_HEIGHT, MARGIN] = [1000, 300, 46, 30];
const STYLE = `svg { width: 100%; } svg text { fill: currentColor; font-size: 14px; } circle { fill: currentColor; opacity: .6; } rect { fill: currentColor; opacity: .25; } line { stroke: currentColor; }
.grid { color: var(--rule); } .own { color: var(--accent); } td:not(:first-child), th:not(:first-child) { text-align: right; white-space: nowrap; }\n`;

/** Every sample as a dot, in percent of the baseline's mean, so that a reader can see the noise beside the change. */
function chart({ tests, threshold }: PerfResults): string {
  const measured = tests.filter(({ median }) => median !== undefined);
  if (measured.length === 0) return "";
  const offset = (test: TestResult, rate: number): number =>
    (rate / geometricMean((test.baseline ?? test).samples)! - 1) * 100;
  const offsets = measured.flatMap((test) => [
    ...[...test.samples, ...(test.baseline?.samples ?? [])].map((rate) => offset(test, rate)),
    ...(test.interval ?? []),
  ]);
  const [least, most] = [
    offsets.reduce((a, b) => Math.min(a, b), -threshold),
    offsets.reduce((a, b) => Math.max(a, b), 1),
  ];
  const magnitude = 10 ** Math.floor(Math.log10((most - least) / 8));
  const step = [1, 2, 5, 10].map((factor) => factor * magnitude).find((size) => (most - least) / size <= 8)!;
  const [first, last] = [Math.floor(least / step - 0.01), Math.ceil(most / step + 0.01)];
  const x = (percent: number): string =>
    (LABEL_WIDTH + ((percent / step - first) / (last - first)) * (WIDTH - LABEL_WIDTH - MARGIN)).toFixed(1);
  const bottom = MARGIN + measured.length * ROW_HEIGHT;

  const rule = (percent: number, attributes: string): string =>
    `<line ${attributes} x1="${x(percent)}" x2="${x(percent)}" y1="${MARGIN - 6}" y2="${bottom}"/>`;
  const ticks = Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(6))).map(
    (percent) =>
      `${rule(percent, `class="${percent === 0 ? "soft" : "grid"}"`)}<text class="soft" text-anchor="middle" x="${x(percent)}" y="${bottom + 18}">${percent > 0 ? "+" : ""}${percent}%</text>`,
  );
  const rows = measured.map((test, i) => {
    const y = MARGIN + (i + 0.5) * ROW_HEIGHT;
    const series = ({ samples }: Samples, colour: string, at: number): string => {
      const mean = x(offset(test, geometricMean(samples)!));
      const dots = samples.map(
        (rate) =>
          `<circle cx="${x(offset(test, rate))}" cy="${at}" r="5"><title>${formatRate(rate)} ops/s</title></circle>`,
      );
      return `<g class="${colour}">${dots.join("")}<line stroke-width="2" x1="${mean}" x2="${mean}" y1="${at - 8}" y2="${at + 8}"/></g>`;
    };
    const [low, high] = (test.interval ?? []).map((percent) => Number(x(percent)));
    const band =
      low === undefined
        ? ""
        : `<rect class="${COLOURS[test.verdict]}" x="${low}" y="${y - 1}" width="${(high! - low).toFixed(1)}" height="18" rx="3"><title>${formatInterval(test)}</title></rect>`;
    const label = labelOf(test);
    return `<text x="0" y="${y + 5}">${escape(label.length > 38 ? `${label.slice(0, 12)}...${label.slice(-23)}` : label)}</text>${band}${test.baseline ? series(test.baseline, "soft", y - 8) : ""}${series(test, "own", y + (test.baseline ? 8 : 0))}`;
  });
  const limit = measured.some(({ baseline }) => baseline)
    ? `${rule(-threshold, 'class="bad" stroke-dasharray="5 4"')}<text class="bad" text-anchor="middle" x="${x(-threshold)}" y="16">threshold</text>`
    : "";
  return `<h2>Samples</h2>
<p class="soft"><span class="own">&#9679;</span> This run and &#9679; the baseline, against the baseline's mean if there is one. Left is slower. A bar marks a mean, and a band the 95% interval of the change.</p>
<svg role="img" aria-label="Each test's samples" viewBox="0 0 ${WIDTH} ${bottom + MARGIN}">${[...ticks, limit, ...rows].join("\n")}</svg>`;
}

export function htmlReport(results: PerfResults): string {
  const { verdict, tests, threshold } = results;
  const row = (test: TestResult): string =>
    `<tr>${rowOf(test)
      .map(
        (cell, i) => `<td${i === COLUMNS.length - 1 ? ` class="${COLOURS[test.verdict]}"` : ""}>${escape(cell)}</td>`,
      )
      .join("")}</tr>`;
  const body = [
    `<p><strong class="${COLOURS[verdict]}">${verdict.charAt(0).toUpperCase()}${verdict.slice(1)}.</strong> ${escape(headline(results))}</p>`,
    `<table><thead><tr>${COLUMNS.map((column) => `<th>${column}</th>`).join("")}</tr></thead>\n<tbody>${tests.map(row).join("\n")}</tbody></table>`,
    ...tests.flatMap((test) => explain(test, threshold) ?? []).map((reason) => `<p>${escape(reason)}</p>`),
    chart(results),
  ];
  return htmlPage("Performance tests", body.join("\n"), STYLE);
}
