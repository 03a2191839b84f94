import { oneLine } from "./defuse.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "|": "&#124;" };

/** One line of Markdown that renders as exactly this text, also inside a table cell. */
export function escapeMarkdown(text: string): string {
  return oneLine(text).replace(/[&<>|\\`*_[\]#~$!]/g, (character) => ENTITIES[character] ?? `\\${character}`);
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
