// The affected part of the graph as an SVG tree: each change at the left, and to its right what it reaches.

import { groupBy } from "../../base/collections/index.ts";
import { escapeHtml as escape, htmlPage, listOf, toText } from "../../base/text/index.ts";
import { nameOfPackage, type Package } from "../packages/index.ts";
import type { Selection } from "./affected.ts";
import { labelNode, reasonFor } from "./reasons.ts";
import { describeSelection } from "./report.ts";
import type { Reach } from "./spread.ts";

/** In pixels. */
const SIZE = { row: 26, box: 20, gap: 44, character: 7.3, padding: 8 };
const LONGEST_LABEL = 44;
/** Past this many causes of one kind, they share a box. */
const MOST_CAUSES = 12;
/** Past this, the edges that are not a package's reason would only hide those that are. */
const MOST_OTHER_EDGES = 80;

interface Box {
  readonly label: string;
  readonly title: string;
  readonly kind: "cause" | "direct" | "indirect" | "auxiliary";
  readonly reach?: Reach;
  readonly children: Box[];
}

interface Placed {
  readonly box: Box;
  readonly parent?: Placed;
  readonly column: number;
  readonly y: number;
}

const STYLE = `
body { max-width: none; margin: 2rem; } figure { margin: 1rem 0; overflow-x: auto; }
svg text { font: 12px ui-monospace, Consolas, monospace; fill: var(--ink); }
svg rect { fill: var(--tint); stroke: var(--rule); } svg path { fill: none; stroke: var(--soft); }
.cause rect { stroke: var(--warn); fill: var(--paper); } .direct rect { stroke: var(--accent); stroke-width: 2; }
.auxiliary rect { fill: none; stroke-dasharray: 3 3; } .auxiliary text { fill: var(--soft); }
path.tests { stroke-dasharray: 5 4; } path.assumed { stroke: var(--warn); stroke-dasharray: 1 3; } path.other { opacity: .18; }
td:not(:last-child) { white-space: nowrap; }
`;

const shorten = (text: string): string =>
  text.length > LONGEST_LABEL ? `${text.slice(0, 12)}...${text.slice(15 - LONGEST_LABEL)}` : text;
const measure = ({ label }: Box): number => Math.ceil(label.length * SIZE.character) + 2 * SIZE.padding;

const makeBox = (label: string, title: string, kind: Box["kind"], reach?: Reach): Box => ({
  label: shorten(label),
  title,
  kind,
  reach,
  children: [],
});

/** Words for the box that a change starts from. Many causes would fill the first column with one box for each row. */
function causeLabeller(reaches: readonly Reach[]): (reach: Reach) => string {
  const causes = new Set(reaches.map(({ cause }) => cause));
  if (causes.size <= MOST_CAUSES) return ({ cause }) => cause.replace(/ changed(,.*)?$/, "");
  const inputs = new Set(reaches.filter(({ how }) => how === "uses").map(({ file }) => file));
  return ({ how, file = "" }) => {
    if (how !== "uses") return "their own files";
    return inputs.size <= MOST_CAUSES ? file : "shared files";
  };
}

/** The boxes of the causes, with all others below them. */
function buildTree({ selected }: Selection): Box[] {
  const byNode = new Map<Package, Box>();
  for (const { item, reach, isDirect } of selected)
    byNode.set(item, makeBox(nameOfPackage(item), reasonFor(reach), isDirect ? "direct" : "indirect", reach));
  const starts: { box: Box; reach: Reach }[] = [];
  // The loop also reaches the auxiliary nodes that it adds.
  for (const box of byNode.values()) {
    const via = box.reach?.via;
    if (via) {
      const parent = byNode.get(via.node) ?? makeBox(labelNode(via.node), reasonFor(via), "auxiliary", via);
      byNode.set(via.node, parent);
      parent.children.push(box);
    } else if (box.reach) starts.push({ box, reach: box.reach });
  }
  const label = causeLabeller(starts.map(({ reach }) => reach));
  return Array.from(
    groupBy(starts, ({ reach }) => label(reach)),
    ([text, group]) => ({
      ...makeBox(text, listOf([...new Set(group.map(({ reach }) => reach.cause))], "and", 5), "cause"),
      children: group.map(({ box }) => box),
    }),
  );
}

/** Depth first. A box sits level with its first child, so that the top of a long list shows what it hangs from. */
function layOut(causes: readonly Box[]): { placed: Placed[]; rows: number } {
  const placed: Placed[] = [];
  const pending: { box: Box; parent?: Placed }[] = causes.map((box) => ({ box })).reverse();
  let rows = 0;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const parent = { ...next, column: (next.parent?.column ?? -1) + 1, y: (rows + 0.5) * SIZE.row };
    placed.push(parent);
    if (next.box.children.length === 0) rows++;
    for (const box of next.box.children.toReversed()) pending.push({ box, parent });
  }
  return { placed, rows };
}

function classifyEdge(reach: Reach | undefined): string {
  if (reach?.how === "assumed") return "assumed";
  return reach?.isTestOnly ? "tests" : "needs";
}

function draw(selection: Selection): string {
  const { placed, rows } = layOut(buildTree(selection));
  const lefts = [2];
  for (const inColumn of groupBy(placed, ({ column }) => column).values())
    lefts.push(lefts.at(-1)! + inColumn.reduce((widest, { box }) => Math.max(widest, measure(box)), 0) + SIZE.gap);
  const leave = ({ box, column, y }: Placed): string => `M${lefts[column]! + measure(box)} ${y}`;

  const reasons = placed.flatMap(({ box, parent, column, y }) => {
    const x = lefts[column]!;
    return parent
      ? `<path class="${classifyEdge(box.reach)}" d="${leave(parent)}H${x - SIZE.gap / 2}V${y}H${x}"/>`
      : [];
  });
  const byNode = new Map(placed.flatMap((each) => (each.box.reach ? [[each.box.reach.node, each] as const] : [])));
  const others = [...byNode].flatMap(([node, from]) =>
    (selection.links.usersOf.get(node) ?? []).flatMap(({ user }) => {
      const to = byNode.get(user);
      if (!to || to.column <= from.column || to.parent === from) return [];
      const x = lefts[to.column]!;
      return `<path class="other" d="${leave(from)}C${x - SIZE.gap} ${from.y} ${x - SIZE.gap} ${to.y} ${x} ${to.y}"/>`;
    }),
  );
  const shapes = placed.map(({ box, column, y }) => {
    const x = lefts[column]!;
    return `<g class="${box.kind}"><title>${escape(box.title)}</title><rect x="${x}" y="${y - SIZE.box / 2}" width="${measure(box)}" height="${SIZE.box}" rx="4"/><text x="${x + SIZE.padding}" y="${y + 4}">${escape(box.label)}</text></g>`;
  });
  const parts = [...(others.length <= MOST_OTHER_EDGES ? others : []), ...reasons, ...shapes];
  return `<svg role="img" aria-label="How the change spreads" width="${lefts.at(-1)! - SIZE.gap + 2}" height="${rows * SIZE.row}">\n${parts.join("\n")}\n</svg>`;
}

export function affectedPage(selection: Selection): string {
  const notes = describeSelection(selection).map((passage) => `<p>${escape(toText([passage]))}</p>`);
  if (selection.selected.length === 0) return htmlPage("Affected packages", notes.join("\n"));
  const rows = selection.selected
    .toSorted((a, b) => a.reach.distance - b.reach.distance)
    .map(
      ({ item, reach }) =>
        `<tr><td>${escape(nameOfPackage(item))}</td><td><code>${escape(item.folder || ".")}</code></td><td>${escape(reasonFor(reach))}</td></tr>`,
    );
  const body = `${notes.join("\n")}
<p class="soft">A change spreads from left to right. Packages that it touches directly have a heavy border. A dashed line reaches only tests, a dotted one is assumed, and a faint one is a further dependency.</p>
<figure>${draw(selection)}</figure>
<table>
<thead><tr><th>Package</th><th>Path</th><th>Why</th></tr></thead>
<tbody>
${rows.join("\n")}
</tbody>
</table>`;
  return htmlPage("Affected packages", body, STYLE);
}
