import { oneLine } from "./defuse.ts";
import { escapeMarkdown, markdownTable } from "./markdown.ts";
import { type Paint, PLAIN } from "./paint.ts";
import { textTable } from "./wording.ts";

interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** The heading of the column that holds verdicts. */
  readonly verdicts?: string;
}

/** A part of a report, for a log or for Markdown: a paragraph, a verdict, or a table. A table with no rows is left out. */
export type Passage = string | { readonly text: string; readonly verdict: string } | Table;

const isTable = (passage: Passage): passage is Table => typeof passage !== "string" && "rows" in passage;
const isShown = (passage: Passage): boolean => !isTable(passage) || passage.rows.length > 0;

export function toText(passages: readonly Passage[], paint: Paint = PLAIN): string {
  return passages
    .filter(isShown)
    .map((passage, i) => {
      if (typeof passage === "string") return `${oneLine(passage)}\n`;
      if (!isTable(passage)) return `${paint(oneLine(passage.text), passage.verdict)}\n`;
      const { header, rows, verdicts } = passage;
      const style = (cell: string, column: number): string => (header[column] === verdicts ? paint(cell, cell) : cell);
      return `${i > 0 ? "\n" : ""}${textTable(header, rows, style)}`;
    })
    .join("");
}

export function toMarkdown(passages: readonly Passage[]): string {
  return passages
    .filter(isShown)
    .map((passage) => {
      if (isTable(passage)) return markdownTable(passage.header, passage.rows);
      return `${escapeMarkdown(typeof passage === "string" ? passage : passage.text)}\n`;
    })
    .join("\n");
}
