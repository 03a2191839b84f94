import loadYaml from "./load-yaml.cts";

/** YAML text without the list items that start at these offsets. All else stays as it was written, comments included. */
export function withoutItems(text: string, offsets: ReadonlySet<number>): string {
  const { parseDocument, visit, isNode } = loadYaml();
  const cuts: [start: number, end: number][] = [];
  visit(parseDocument(text, { uniqueKeys: false }), {
    Seq(_, { items, flow }) {
      for (const [start, end] of items.flatMap((item) =>
        isNode(item) && item.range && offsets.has(item.range[0]) ? [item.range] : [],
      )) {
        const valueEnd = start + text.slice(start, end).trimEnd().length;
        cuts.push(
          flow
            ? [start, valueEnd + (/^\s*, */.exec(text.slice(valueEnd))?.[0].length ?? 0)]
            : [text.lastIndexOf("-", start - 1), valueEnd],
        );
      }
    },
  });
  return cuts
    .sort(([a], [b]) => b - a)
    .reduce((edited, [start, end]) => {
      const [before, after] = [edited.slice(0, start), edited.slice(end).replace(/^[ \t]+/, "")];
      const isWholeLine = /(^|\n)[ \t]*$/.test(before.slice(-200)) && /^(\n|$)/.test(after);
      return isWholeLine ? before.replace(/[ \t]*$/, "") + after.slice(1) : before + after;
    }, text);
}
