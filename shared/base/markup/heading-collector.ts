import type { Env } from "markdown-it";
import { type Block, commonMark } from "./blocks.ts";
import { type Heading, LONGEST_HEADING } from "./heading.ts";

export const HIDDEN = /<!--[^]*?(?:-->|$)|<(script|style)\b[^]*?(?:<\/\1>|$)/gi;
const HEADING_TAG = /(<\/?h[1-6](?:\s(?:"[^"<]*"|[^<>"]){0,2000})?>)/i;
const INLINE_MARKUP = /[\\`*_[<&]/;

export class HeadingCollector {
  readonly #headings: Heading[] = [];
  /** The inline Markdown of each CommonMark heading. It is rendered last, when all link definitions are known. */
  readonly #sources = new Map<Heading, string>();
  /** The CommonMark heading whose text is the next block. */
  #awaitingText: Heading | undefined;
  /** The HTML heading that is not closed yet. It spans several blocks when it has blank lines in it. */
  #openHtmlHeading: Heading | undefined;

  readBlock({ type, tag, map, content, nesting }: Block): void {
    const line = (map?.[0] ?? 0) + 1;
    if (type === "heading_open") {
      this.#awaitingText = this.#addHeading(Number(tag[1]), line);
      this.#openHtmlHeading = undefined;
    } else if (this.#awaitingText) {
      this.#sources.set(this.#awaitingText, content.slice(0, LONGEST_HEADING));
      this.#awaitingText = undefined;
    } else if (type === "html_block") {
      this.#readHtml(content, line);
    } else if (type === "inline" && (this.#openHtmlHeading || HEADING_TAG.test(content))) {
      this.#readHtml(`${commonMark().renderInline(content.slice(0, LONGEST_HEADING))}\n`, line);
    } else if (nesting >= 0 && type !== "paragraph_open" && type !== "reference_definition") {
      this.#markContent();
    }
  }

  /** The headings' white space is as it is rendered: neither collapsed nor trimmed. */
  finish(linkDefinitions: Env): Heading[] {
    for (const [heading, source] of this.#sources)
      heading.text = INLINE_MARKUP.test(source)
        ? visibleText(commonMark().renderInline(source, linkDefinitions))
        : source;

    return this.#headings;
  }

  #readHtml(html: string, firstLine: number): void {
    // Split at a capturing group, the parts are text and heading tags by turns.
    const parts = html.replace(HIDDEN, keepLineBreaks).split(HEADING_TAG);
    let line = firstLine;
    for (const [i, part] of parts.entries()) {
      if (i % 2 === 0) this.#readHtmlText(part);
      else if (part.startsWith("</")) this.#openHtmlHeading = undefined;
      else this.#openHtmlHeading = this.#addHeading(Number(part[2]), line);
      line += part.split("\n").length - 1;
    }
  }

  #readHtmlText(html: string): void {
    const heading = this.#openHtmlHeading;
    if (heading) heading.text = (heading.text + visibleText(html.slice(0, LONGEST_HEADING))).slice(0, LONGEST_HEADING);
    else if (html.trim()) this.#markContent();
  }

  #addHeading(level: number, line: number): Heading {
    const heading = { level, line, text: "", hasContent: false };
    this.#headings.push(heading);
    return heading;
  }

  #markContent(): void {
    const last = this.#headings.at(-1);
    if (last) last.hasContent = true;
  }
}

/** Blanks text out, so that the lines after it keep their numbers. */
export function keepLineBreaks(text: string): string {
  return text.replace(/[^\n]+/g, "");
}

/** Blanks out YAML or TOML front matter. Two `---` lines with no setting between them are horizontal rules, and stay. */
export function withoutFrontMatter(text: string): string {
  const [block] = /^(?:---[ \t]*\n[^]*?\n(?:---|\.\.\.)|\+\+\+[ \t]*\n[^]*?\n\+\+\+)[ \t]*(?=\n|$)/.exec(text) ?? [];
  const isSettings = block && /^.*\n([ \t]*#.*\n|[ \t]*\n)*["']?[\w.-]+["']? *[:=]/.test(block);
  return isSettings ? keepLineBreaks(block) + text.slice(block.length) : text;
}

function visibleText(html: string): string {
  return html
    .replace(HIDDEN, "")
    .replace(/<br\b[^<>]*>/gi, " ")
    .replace(/<\/?[A-Za-z](?:"[^"]*"|'[^']*'|[^<>"'])*>/g, "")
    .replace(/&#?\w+;/g, (entity) => commonMark().utils.unescapeAll(entity));
}
