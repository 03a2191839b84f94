import { collapseSpace, type Heading, LONGEST_HEADING } from "./heading.ts";

const TITLE = /^(={1,6}|#{1,6})[ \t]+(\S.*)/;
/** The first and last line of a block that holds no titles: a listing, a literal, a comment or a passthrough. */
const DELIMITER = /^(-{4,}|\.{4,}|\/{4,}|\+{4,}|`{3})(?:(?<=`)\w+)?$/;
/** A comment, a setting, or the attributes of the next block. */
const INVISIBLE = /^(\/\/|:[\w!-]+:|\[.*\]$|$)/;

/** The titles of an AsciiDoc document. The document's own title has level 1. */
export function asciidocHeadings(text: string): Heading[] {
  const headings: Heading[] = [];
  let openDelimiter: string | undefined;
  for (const [index, line] of text.split("\n").entries()) {
    const trimmed = line.trimEnd();
    const delimiter = DELIMITER.exec(trimmed)?.[1];
    if (openDelimiter) {
      if (delimiter === openDelimiter) openDelimiter = undefined;
      continue;
    }
    openDelimiter = delimiter;
    const [, marks, title] = TITLE.exec(trimmed) ?? [];
    const last = headings.at(-1);
    if (marks && title)
      headings.push({ level: marks.length, text: visibleText(title), line: index + 1, hasContent: false });
    else if (last && !INVISIBLE.test(trimmed)) last.hasContent = true;
  }
  return headings;
}

function visibleText(title: string): string {
  return collapseSpace(
    title
      .slice(0, LONGEST_HEADING)
      .replace(/\[\[[^\]]*\]\]|image:[^\s[]+\[[^\]]*\]| =+$/g, "")
      .replace(/(?:link:|https?:|xref:|\{)[^\s[]+\[([^\]]*)\]/g, "$1")
      .replace(/[*`]|(?<!\w)_|_(?!\w)/g, ""),
  );
}
