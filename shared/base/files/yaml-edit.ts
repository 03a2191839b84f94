import loadYaml from "./load-yaml.cts";

interface Cut {
  readonly start: number;
  readonly end: number;
}

/** How far back to look for the start of a line. It keeps many cuts in a long text quick. */
const LONGEST_INDENT = 200;

/** YAML text without the list items that start at these offsets. All else stays as it was written, comments included. */
export function withoutItems(text: string, offsets: ReadonlySet<number>): string {
  // The last cut is made first, so that the offsets of the others stay right.
  return findCuts(text, offsets)
    .sort((a, b) => b.start - a.start)
    .reduce(applyCut, text);
}

/** The text to remove for each item: with the comma after it in a `[a, b]` list, or the dash before it in a block list. */
function findCuts(text: string, offsets: ReadonlySet<number>): Cut[] {
  const { parseDocument, visit, isNode } = loadYaml();
  const cuts: Cut[] = [];
  visit(parseDocument(text, { uniqueKeys: false }), {
    Seq(_, { items, flow }) {
      for (const item of items) {
        if (!isNode(item) || !item.range || !offsets.has(item.range[0])) continue;
        const [start, end] = item.range;
        const valueEnd = start + text.slice(start, end).trimEnd().length;
        if (flow) {
          const [comma = ""] = /^\s*, */.exec(text.slice(valueEnd)) ?? [];
          cuts.push({ start, end: valueEnd + comma.length });
        } else {
          cuts.push({ start: text.lastIndexOf("-", start - 1), end: valueEnd });
        }
      }
    },
  });
  return cuts;
}

/** Removes a cut, and its line too if nothing else is on it. */
function applyCut(text: string, { start, end }: Cut): string {
  const before = text.slice(0, start);
  const after = text.slice(end).replace(/^[ \t]+/, "");
  const isWholeLine = /(^|\n)[ \t]*$/.test(before.slice(-LONGEST_INDENT)) && /^(\n|$)/.test(after);
  return isWholeLine ? before.replace(/[ \t]*$/, "") + after.slice(1) : before + after;
}

/** YAML text with more items, each written on one line, at the start of a top-level key's list. The key may be absent. */
export function withItems(text: string, key: string, items: readonly string[]): string {
  if (items.length === 0) return text;
  const { parseDocument, isMap, isScalar, isSeq } = loadYaml();
  const insert = (at: number, added: string, end = at): string => text.slice(0, at) + added + text.slice(end);
  const asLines = (indent: string): string => items.map((item) => `${indent}- ${item}\n`).join("");
  const root = parseDocument(text, { uniqueKeys: false }).contents;
  if (!isMap(root)) throw new Error("Items can only be added to a YAML map.");
  const pair = root.items.findLast((each) => isScalar(each.key) && each.key.value === key);
  const list = pair?.value;

  if (isSeq(list) && list.flow)
    return insert(list.range[0] + 1, items.join(", ") + (list.items.length > 0 ? ", " : ""));
  if (isSeq(list)) {
    const lineStart = text.lastIndexOf("\n", list.range[0]) + 1;
    return insert(lineStart, asLines(text.slice(lineStart, list.range[0])));
  }
  // The key has no value, or an explicit null.
  if (list)
    return insert(
      list.range[0],
      root.flow ? `[${items.join(", ")}]` : `\n${asLines("  ").trimEnd()}${text[list.range[1]] === "#" ? " " : ""}`,
      list.range[1],
    );
  if (root.flow) return insert(root.range[0] + 1, `"${key}": [${items.join(", ")}], `);
  return `${text.trimEnd()}\n\n${key}:\n${asLines("  ")}`;
}
