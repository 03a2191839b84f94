import { asciidocHeadings } from "./asciidoc.ts";
import type { Heading } from "./heading.ts";
import { markdownHeadings } from "./markdown.ts";
import { rstHeadings } from "./rst.ts";

export type Markup = "markdown" | "rst" | "asciidoc";

const READERS = { markdown: markdownHeadings, rst: rstHeadings, asciidoc: asciidocHeadings };

/** Goes by the file's extension. Any other than those of reStructuredText and AsciiDoc is taken for Markdown. */
export function detectMarkup(path: string): Markup {
  if (/\.rst$/i.test(path)) return "rst";
  return /\.(adoc|asciidoc)$/i.test(path) ? "asciidoc" : "markdown";
}

export function readHeadings(text: string, markup: Markup): Heading[] {
  return READERS[markup](text);
}
