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
        line: i + title.lines - 1,
        hasContent: false,
      });
      i += title.lines - 1;
      continue;
    }
    if (/^\S/.test(line)) inComment = COMMENT.test(line);
    if (line !== "" && !inComment && headings.length > 0) headings.at(-1)!.hasContent = true;
    mayStartTitle = line === "";
  }
  return headings;
}

function isAdornment(line: string): boolean {
  return /^[!-/:-@[-`{-~]/.test(line) && line === line[0]!.repeat(line.length);
}

function titleAt(lines: readonly string[], i: number): { text: string; style: string; lines: number } | undefined {
  const [first = "", second = "", third = ""] = lines.slice(i, i + 3);
  const fits = (adornment: string, title: string): boolean =>
    isAdornment(adornment) && adornment.length >= Math.min(4, title.trim().length);
  if (second !== "" && first === third && fits(first, second))
    return { text: second, style: `over${first[0]!}`, lines: 3 };
  const isText = /^\S/.test(first) && !isAdornment(first) && !first.startsWith(".. ");
  return isText && fits(second, first) ? { text: first, style: second[0]!, lines: 2 } : undefined;
}

function visibleText(title: string): string {
  const markup =
    /\\(.)|``(.+?)``|(?::[\w-]+:)?`([^`<]*)(?:<[^`>]*>)?`_{0,2}|(?<!\w)(\*{1,2})(\S.*?)\4|\|\S[^|]*\|_{0,2}|(?<=[^\W_])_{1,2}(?!\w)/g;
  const shown = (
    _: string,
    escaped?: string,
    literal?: string,
    interpreted?: string,
    _stars?: string,
    emphasised?: string,
  ): string => escaped ?? literal ?? interpreted?.trim() ?? emphasised ?? "";
  return collapseSpace(title.slice(0, LONGEST_HEADING).replace(markup, shown));
}
