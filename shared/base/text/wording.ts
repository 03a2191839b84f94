import { oneLine } from "./defuse.ts";

const LONGEST_QUOTE = 200;
const WIDEST_PADDING = 100;

/** "1 job", "50,000 jobs". Intl would do the separators, but costs a task a tenth of its run to load. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${String(amount).replace(/(?<=^\d+)(?=(\d{3})+$)/g, ",")} ${amount === 1 ? noun : plural}`;
}

/** Someone's text inside a message: on one line, and cut if long. Backslashes stay as they were written. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return `"${shown.replaceAll("\n", "\\n").replaceAll("\r", "\\r")}"`;
}

/** "a, b and c", ending in "and 5 more" past `most` items. */
export function listOf(items: readonly string[], conjunction: "and" | "or" = "and", most = Infinity): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)!}`;
}

/** Aligned columns for a terminal or a log. `style` may add colour codes to a cell, but nothing that has width. */
export function textTable(
  header: readonly string[],
  rows: readonly (readonly string[])[],
  style: (cell: string, column: number) => string = (cell) => cell,
): string {
  const headerCells = header.map(oneLine);
  const bodyRows = rows.map((row) => row.map(oneLine));
  const widths = headerCells.map((heading, column) => {
    const widest = bodyRows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), heading.length);
    return Math.min(WIDEST_PADDING, widest);
  });
  const rule = widths.map((width) => "-".repeat(width));
  const pad = (cell: string, column: number): string =>
    style(cell, column) + " ".repeat(Math.max(0, widths[column]! - cell.length));
  return [headerCells, rule, ...bodyRows].map((row) => `${row.map(pad).join("  ").trimEnd()}\n`).join("");
}
