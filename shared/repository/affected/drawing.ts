// The affected part of the graph as an SVG tree: each change at the left, and to its right what it reaches.
import { append } from "../../base/collections/index.ts";
import { escapeHtml as escape, htmlPage, toText } from "../../base/text/index.ts";
import { nameOfPackage, type Package } from "../packages/index.ts";
import type { Selection } from "./affected.ts";
import { reasonFor } from "./reasons.ts";
import { describeSelection } from "./report.ts";
import type { Reach } from "./spread.ts";

const [ROW, BOX, GAP, CHARACTER, PADDING] = [26, 20, 44, 7.3, 8];
const LONGEST_LABEL = 44;
/** Past this, the edges that are not a package's reason would only hide those that are. */
const MOST_OTHER_EDGES = 80;

interface Box {
  readonly label: string;
  readonly title: string;
  readonly kind: "cause" | "direct" | "indirect" | "auxiliary";
  readonly reach?: Reach;
  readonly children: Box[];
  column: number;
  y: number;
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
const widthOf = ({ label }: Box): number => Math.ceil(label.length * CHARACTER) + 2 * PADDING;

function boxesOf({ selected }: Selection): { causes: Box[]; byNode: Map<Package, Box> } {
  const [causes, byNode] = [new Map<string, Box>(), new Map<Package, Box>()];
  const box = (label: string, title: string, kind: Box["kind"], reach?: Reach): Box => ({
    label: shorten(label),
    title,
    kind,
    reach,
    children: [],
    column: 0,
    y: 0,
  });
  for (const { item, reach, isDirect } of selected)
    byNode.set(item, box(nameOfPackage(item), reasonFor(reach), isDirect ? "direct" : "indirect", reach));
  // The loop also reaches the conduits that it adds.
  for (const child of byNode.values()) {
    const { via, cause } = child.reach!;
    if (via && !byNode.has(via.node))
      byNode.set(
        via.node,
        box(
          via.node.role === "auxiliary" ? via.node.manifest : nameOfPackage(via.node),
          reasonFor(via),
          "auxiliary",
          via,
        ),
      );
    if (!via && !causes.has(cause)) causes.set(cause, box(cause.replace(/ changed(,.*)?$/, ""), cause, "cause"));
    (via ? byNode.get(via.node)! : causes.get(cause)!).children.push(child);
  }
  return { causes: [...causes.values()], byNode };
}

function draw(selection: Selection): string {
  const { causes, byNode } = boxesOf(selection);
  // Depth first. A box sits level with its first child, so that the top of a long list shows what it hangs from.
  const boxes: Box[] = [];
  let rows = 0;
  for (const pending = causes.toReversed(); pending.length > 0;) {
    const box = pending.pop()!;
    boxes.push(Object.assign(box, { y: rows * ROW + ROW / 2 }));
    if (box.children.length === 0) rows++;
    for (const child of box.children.toReversed()) pending.push(Object.assign(child, { column: box.column + 1 }));
  }
  const widths = new Map<number, number[]>();
  for (const box of boxes) append(widths, box.column, widthOf(box));
  const lefts = [2];
  for (let column = 0; widths.has(column); column++)
    lefts.push(lefts[column]! + widths.get(column)!.reduce((a, b) => Math.max(a, b)) + GAP);

  const start = (from: Box): string => `M${lefts[from.column]! + widthOf(from)} ${from.y}`;
  const tree = boxes.flatMap((from) =>
    from.children.map((to) => {
      const kind = to.reach!.how === "assumed" ? "assumed" : to.reach!.isTestOnly ? "tests" : "needs";
      return `<path class="${kind}" d="${start(from)}H${lefts[to.column]! - GAP / 2}V${to.y}H${lefts[to.column]!}"/>`;
    }),
  );
  const others = [...byNode].flatMap(([node, from]) =>
    (selection.links.usersOf.get(node) ?? []).flatMap(({ user }) => {
      const to = byNode.get(user);
      if (!to || to.column <= from.column || to.reach!.via?.node === node) return [];
      const x = lefts[to.column]!;
      return `<path class="other" d="${start(from)}C${x - GAP} ${from.y} ${x - GAP} ${to.y} ${x} ${to.y}"/>`;
    }),
  );
  const shapes = boxes.map((box) => {
    const x = lefts[box.column]!;
    return `<g class="${box.kind}"><title>${escape(box.title)}</title><rect x="${x}" y="${box.y - BOX / 2}" width="${widthOf(box)}" height="${BOX}" rx="4"/><text x="${x + PADDING}" y="${box.y + 4}">${escape(box.label)}</text></g>`;
  });
  const parts = [...(others.length <= MOST_OTHER_EDGES ? others : []), ...tree, ...shapes];
  return `<svg role="img" aria-label="How the change spreads" width="${lefts.at(-1)! - GAP + 2}" height="${rows * ROW}">\n${parts.join("\n")}\n</svg>`;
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
