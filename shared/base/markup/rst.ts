import { collapseSpace, type Heading, LONGEST_HEADING } from "./heading.ts";

const COMMENT = /^\.\.(?:$|\s(?!.*::|\[))/;

/** The titles of a reStructuredText document. Each style of underline takes the next level when first seen. */
export function rstHeadings(text: string): Heading[] {
  const lines = text.split("\n").map((line) => line.trimEnd());
  const headings: Heading[] = [];
  const styles: string[] = [];
  let mayStartTitle = true;
  let inComment = false;

  for (let i = 0; i < lines.length; i++) {
    const line = lines[i]!;
    const title = mayStartTitle ? titleAt(lines, i) : undefined;
    if (title) {
      if (!styles.includes(title.style)) styles.push(title.style);
      headings.push({
        level: styles.indexOf(title.style) + 1,
        text: visibleText(title.text),
        // The text is on the line above the underline.
        line: i + title.lineCount - 1,
        hasContent: false,
      });
      i += title.lineCount - 1;
      continue;
    }
    if (/^\S/.test(line)) inComment = COMMENT.test(line);
    if (line !== "" && !inComment && headings.length > 0) headings.at(-1)!.hasContent = true;
    mayStartTitle = line === "";
  }
  return headings;
}

/** An underline or overline: one punctuation character, repeated. */
function isAdornment(line: string): boolean {
  return /^[!-/:-@[-`{-~]/.test(line) && line === line[0]!.repeat(line.length);
}

interface Title {
  readonly text: string;
  /** The adornment's character, and whether there is an overline. */
  readonly style: string;
  readonly lineCount: number;
}

function titleAt(lines: readonly string[], i: number): Title | undefined {
  const [first = "", second = "", third = ""] = lines.slice(i, i + 3);
  const fits = (adornment: string, title: string): boolean =>
    isAdornment(adornment) && adornment.length >= Math.min(4, title.trim().length);
  if (second !== "" && first === third && fits(first, second))
    return { text: second, style: `over${first[0]!}`, lineCount: 3 };
  const isText = /^\S/.test(first) && !isAdornment(first) && !first.startsWith(".. ");
  return isText && fits(second, first) ? { text: first, style: second[0]!, lineCount: 2 } : undefined;
}

const INLINE_MARKUP = new RegExp(
  [
    /\\(.)/, // an escaped character
    /``(.+?)``/, // a literal
    /(?::[\w-]+:)?`([^`<]*)(?:<[^`>]*>)?`_{0,2}/, // interpreted text, with a role or as a link
    /(?<!\w)(?:\*\*(\S.*?)\*\*|\*(\S.*?)\*)/, // strong or plain emphasis
    /\|\S[^|]*\|_{0,2}/, // a substitution
    /(?<=[^\W_])_{1,2}(?!\w)/, // the underscores that make a word a link
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

function visibleText(title: string): string {
  const shown = (
    _: string,
    escaped?: string,
    literal?: string,
    interpreted?: string,
    strong?: string,
    emphasised?: string,
  ): string => escaped ?? literal ?? interpreted?.trim() ?? strong ?? emphasised ?? "";
  return collapseSpace(title.slice(0, LONGEST_HEADING).replace(INLINE_MARKUP, shown));
}
