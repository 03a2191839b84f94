import { commonMark, forEachBlock } from "./blocks.ts";
import { collapseSpace, type Heading, LONGEST_HEADING } from "./heading.ts";

const HIDDEN = /<!--[^]*?(?:-->|$)|<(script|style)\b[^]*?(?:<\/\1>|$)/gi;
const HEADING_TAG = /(<\/?h[1-6](?:\s(?:"[^"<]*"|[^<>"]){0,2000})?>)/i;
const INLINE_MARKUP = /[\\`*_[<&]/;

/** CommonMark's headings and HTML's <h1> to <h6>, in order. */
export function markdownHeadings(text: string): Heading[] {
  const headings: Heading[] = [];
  const sources = new Map<Heading, string>();
  let underway: Heading | undefined;
  let htmlHeading: Heading | undefined;

  const begin = (level: number, line: number): Heading =>
    headings[headings.push({ level, line, text: "", hasContent: false }) - 1]!;
  const markContent = (): void => {
    if (headings.length > 0) headings.at(-1)!.hasContent = true;
  };
  // An HTML heading may span several blocks, when it has blank lines in it.
  const readHtml = (html: string, firstLine: number): void => {
    let line = firstLine;
    for (const [i, part] of html
      .replace(HIDDEN, (hidden) => hidden.replace(/[^\n]+/g, ""))
      .split(HEADING_TAG)
      .entries()) {
      if (i % 2 === 1) htmlHeading = part[1] === "/" ? undefined : begin(Number(part[2]), line);
      else if (htmlHeading)
        htmlHeading.text = (htmlHeading.text + visibleText(part.slice(0, LONGEST_HEADING))).slice(0, LONGEST_HEADING);
      else if (part.trim()) markContent();
      line += part.split("\n").length - 1;
    }
  };

  const env = forEachBlock(withoutFrontMatter(text), ({ type, tag, map, content, nesting }) => {
    const line = (map?.[0] ?? 0) + 1;
    if (type === "heading_open") {
      [underway, htmlHeading] = [begin(Number(tag[1]), line), undefined];
    } else if (underway) {
      sources.set(underway, content.slice(0, LONGEST_HEADING));
      underway = undefined;
    } else if (type === "html_block") {
      readHtml(content, line);
    } else if (type === "inline" && (htmlHeading || HEADING_TAG.test(content))) {
      readHtml(`${commonMark().renderInline(content.slice(0, LONGEST_HEADING))}\n`, line);
    } else if (nesting >= 0 && type !== "paragraph_open" && type !== "reference_definition") {
      markContent();
    }
  });

  // Only now are all link definitions known.
  for (const [heading, source] of sources)
    heading.text = INLINE_MARKUP.test(source) ? visibleText(commonMark().renderInline(source, env)) : source;
  for (const heading of headings) heading.text = collapseSpace(heading.text);
  return headings;
}

/** Keeps the line numbers. Two rules with no setting between them are not front matter. */
function withoutFrontMatter(text: string): string {
  const [block] = /^(?:---[ \t]*\n[^]*?\n(?:---|\.\.\.)|\+\+\+[ \t]*\n[^]*?\n\+\+\+)[ \t]*(?=\n|$)/.exec(text) ?? [];
  const isSettings = block && /^.*\n([ \t]*#.*\n|[ \t]*\n)*["']?[\w.-]+["']? *[:=]/.test(block);
  return isSettings ? block.replace(/[^\n]+/g, "") + text.slice(block.length) : text;
}

function visibleText(html: string): string {
  return html
    .replace(HIDDEN, "")
    .replace(/<br\b[^<>]*>/gi, " ")
    .replace(/<\/?[A-Za-z](?:"[^"]*"|'[^']*'|[^<>"'])*>/g, "")
    .replace(/&#?\w+;/g, (entity) => commonMark().utils.unescapeAll(entity));
}
