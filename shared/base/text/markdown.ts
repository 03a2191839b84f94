import { oneLine } from "./defuse.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "|": "&#124;" };

/** One line of Markdown that renders as exactly this text, also inside a table cell. */
export function escapeMarkdown(text: string): string {
  return oneLine(text).replace(/[&<>|\\`*_[\]#~$!]/g, (character) => ENTITIES[character] ?? `\\${character}`);
}

/** Text in code style, whatever backticks it holds. */
export function markdownCode(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
  const fence = "`".repeat(longestRun + 1);
  return fence.length === 1 ? `\`${oneLine(text)}\`` : `${fence} ${oneLine(text)} ${fence}`;
}

/** A path as a relative URL that is also safe as the target of a Markdown link. */
export function encodePath(path: string): string {
  const percent = (text: string): string => Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");
  return path.replace(/[^\w./@~+-]+/g, percent);
}

/** A plain pipe table, the richest kind that the run page is known to render. */
export function markdownTable(
  header: readonly string[],
  rows: readonly (readonly string[])[],
  toMarkdown: (cell: string) => string = escapeMarkdown,
): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |\n`;
  return [header.map(escapeMarkdown), header.map(() => "---"), ...rows.map((row) => row.map(toMarkdown))]
    .map(line)
    .join("");
}
