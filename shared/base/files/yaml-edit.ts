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
