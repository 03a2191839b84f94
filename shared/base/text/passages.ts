import { oneLine } from "./defuse.ts";
import { escapeMarkdown, markdownTable } from "./markdown.ts";
import { textTable } from "./wording.ts";

/** A paragraph or a table of plain text, which can be shown both in a log and as Markdown. A table without rows is left out. */
export type Passage = string | { readonly header: readonly string[]; readonly rows: readonly (readonly string[])[] };

const isShown = (passage: Passage): boolean => typeof passage === "string" || passage.rows.length > 0;

export function toText(passages: readonly Passage[]): string {
  return passages
    .filter(isShown)
    .map((passage, i) =>
      typeof passage === "string"
        ? `${oneLine(passage)}\n`
        : `${i > 0 ? "\n" : ""}${textTable(passage.header, passage.rows)}`,
    )
    .join("");
}

export function toMarkdown(passages: readonly Passage[]): string {
  return passages
    .filter(isShown)
    .map((passage) =>
      typeof passage === "string" ? `${escapeMarkdown(passage)}\n` : markdownTable(passage.header, passage.rows),
    )
    .join("\n");
}
