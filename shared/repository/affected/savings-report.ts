import { count, defuse, escapeHtml, htmlPage, listOf, type Passage, toText } from "../../base/text/index.ts";
import { isSourceCode } from "../packages/index.ts";
import type { CommitSavings, Culprit, Savings } from "./savings.ts";

const percent = (share: number): string => `${Math.round(100 * share)}%`;
const selectsAll = ({ selected, total }: CommitSavings): boolean => total > 0 && selected === total;

function summarize({ commits, share }: Savings): string {
  const all = commits.filter(selectsAll).length;
  const none = commits.filter(({ selected }) => selected === 0).length;
  return `On the last ${count(commits.length, "commit")}, ${percent(share)} of packages would have been selected. ${count(all, "commit")} selected all of them, and ${none} selected none.`;
}

function explain({ why, namedBy }: Culprit): string {
  if (why === "graph") return "Its change spreads to every package";
  if (why === "selectAllOn") return "selectAllOn names it";
  const readers = namedBy.map((folder) => (folder === "." ? "the root package" : folder));
  return readers.length > 0 ? `In no package; may be read by ${listOf(readers, "and", 3)}` : "In no package";
}

const tabulate = ({ culprits }: Savings): { header: string[]; rows: string[][] } => ({
  header: ["File that selects all", "Commits", "Why"],
  rows: culprits.map((culprit) => [culprit.path, String(culprit.commits), explain(culprit)]),
});

/** A glob for exactly one path. Its backslashes would be read as Windows' separators, so brackets do the escaping. */
const toGlob = (path: string): string => (path === "." ? path : `/${path.replace(/[*?[{(]/g, "[$&]")}`);

/** Inputs of the task that explain the unowned files, as lines of YAML. Source code is never offered for ignoring. */
function suggestInputs({ culprits }: Savings): string[] {
  const unowned = culprits.filter(({ why }) => why === "unowned");
  const inputs = {
    dependencies: unowned.flatMap(({ path, namedBy }) => namedBy.map((folder) => `${toGlob(folder)}=${toGlob(path)}`)),
    ignoreChanges: unowned
      .filter(({ path, namedBy }) => namedBy.length === 0 && !isSourceCode(path))
      .map(({ path }) => toGlob(path)),
  };
  return Object.entries(inputs).flatMap(([name, items]) =>
    items.length > 0 ? [`${name}: |`, ...items.map((item) => `  ${item}`)] : [],
  );
}

const ADVICE =
  "These inputs would explain the files that are in no package. Keep a line only if no other package's build or tests read its file.";

export function savingsText(savings: Savings): string {
  const lines = suggestInputs(savings);
  const passages: Passage[] = [summarize(savings), tabulate(savings)];
  const advice = lines.length > 0 ? `\n${toText([ADVICE])}\n${lines.map((line) => `${defuse(line)}\n`).join("")}` : "";
  return toText(passages) + advice;
}

const CHART = { width: 960, height: 200, left: 44, top: 10, bottom: 24 };
const STYLE = `
svg { width: 100%; height: auto; } svg text { font: 12px system-ui, sans-serif; fill: var(--soft); }
svg line { stroke: var(--rule); } svg line.mean { stroke: var(--ink); stroke-dasharray: 5 4; }
svg rect { fill: var(--accent); } svg rect.all { fill: var(--warn); } pre { background: var(--tint); padding: .75rem; overflow-x: auto; }
`;

/** A bar for each commit, the oldest at the left. */
function drawChart({ commits, share }: Savings): string {
  const { width, height, left, top, bottom } = CHART;
  const slot = (width - left) / Math.max(1, commits.length);
  const toY = (value: number): number => top + height * (1 - value);
  const rule = (value: number, kind = ""): string =>
    `<line class="${kind}" x1="${left}" x2="${width}" y1="${toY(value)}" y2="${toY(value)}"/>`;
  const axis = [0, 0.5, 1].map(
    (value) => `${rule(value)}<text x="${left - 6}" y="${toY(value) + 4}" text-anchor="end">${percent(value)}</text>`,
  );
  const bars = commits.toReversed().map((each, i) => {
    const { commit, subject, selected, total } = each;
    // A commit that selects nothing still gets a sliver, for its tooltip.
    const size = Math.max(1, (height * selected) / Math.max(1, total));
    const title = escapeHtml(`${commit.slice(0, 8)} ${subject}: ${selected} of ${total}`);
    const place = `x="${(left + i * slot).toFixed(1)}" y="${(toY(0) - size).toFixed(1)}" width="${(0.8 * slot).toFixed(2)}" height="${size.toFixed(1)}"`;
    return `<rect class="${selectsAll(each) ? "all" : ""}" ${place}><title>${title}</title></rect>`;
  });
  const ends = `<text x="${left}" y="${toY(0) + 18}">oldest</text><text x="${width}" y="${toY(0) + 18}" text-anchor="end">newest</text>`;
  const parts = [...axis, ...bars, rule(share, "mean"), ends];
  return `<svg role="img" aria-label="The share of packages that each commit selects" viewBox="0 0 ${width} ${top + height + bottom}">\n${parts.join("\n")}\n</svg>`;
}

export function savingsPage(savings: Savings): string {
  const { header, rows } = tabulate(savings);
  const row = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join("")}</tr>`;
  const lines = suggestInputs(savings);
  const body = [
    `<p>${escapeHtml(summarize(savings))}</p>`,
    drawChart(savings),
    `<p class="soft">Each bar is a commit, and the dashed line is the mean. A commit that selects every package has another colour.</p>`,
    rows.length > 0
      ? `<table>\n${[row(header, "th"), ...rows.map((cells) => row(cells, "td"))].join("\n")}\n</table>`
      : "",
    lines.length > 0 ? `<p>${escapeHtml(ADVICE)}</p>\n<pre><code>${lines.map(escapeHtml).join("\n")}</code></pre>` : "",
  ];
  return htmlPage("What selecting packages would have saved", body.join("\n"), STYLE);
}
