// The links of a Markdown page, and what a link to it may point at.
import type { Env, Token } from "markdown-it";
import { commonMark, forEachBlock } from "./blocks.ts";
import { HeadingCollector, HIDDEN, keepLineBreaks, withoutFrontMatter } from "./heading-collector.ts";

export interface Link {
  /** As written, less escapes and entities. */
  readonly href: string;
  /** For a link by reference, the place of its definition. */
  readonly line: number;
  readonly column: number;
  readonly isImage: boolean;
}

export interface Page {
  readonly links: readonly Link[];
  /** The text of each heading, as it is rendered. */
  readonly headings: readonly string[];
  /** The `id` and `name` attributes of its HTML. */
  readonly ids: readonly string[];
}

const MAY_HOLD_LINK = /[[<]|:\/\//;
const TAG = /<([a-z][\w-]*)\s((?:"[^"]*"|'[^']*'|[^<>"']){1,10000})>/gi;
const ATTRIBUTE = /([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))|[\w:-]+/g;
const IMAGE_ATTRIBUTE = /^(img|source|video|audio) (src|srcset|poster)$/;
const BARE_URL = /\bhttps?:\/\/[^\s<>]+/g;
/** Azure Repos lets an image end with its size. */
const IMAGE_SIZE = / =\d*x\d*(?=\))/g;
/** How far along a line a link's column is looked for. */
const LONGEST_LINE = 2000;

export function readMarkdownPage(text: string): Page {
  const body = withoutFrontMatter(text);
  const headings = new HeadingCollector();
  const collector = new LinkCollector(body.split("\n"));
  const paragraphs: { content: string; line: number }[] = [];
  const env = forEachBlock(body, (block) => {
    headings.readBlock(block);
    const { type, content, map, meta } = block;
    const line = (map?.[0] ?? 0) + 1;
    if (type === "html_block") collector.readHtml(content, line);
    else if (type === "inline" && MAY_HOLD_LINK.test(content)) paragraphs.push({ content, line });
    else if (type === "reference_definition") collector.addDefinition(String(meta?.label), line);
  });
  // A link may come before its definition, so paragraphs are read last.
  collector.resolveDefinitions(env);
  for (const { content, line } of paragraphs) collector.readInline(content, line, env);
  return {
    links: collector.links.sort((a, b) => a.line - b.line),
    headings: headings.finish(env).map((heading) => heading.text),
    ids: collector.ids,
  };
}

class LinkCollector {
  readonly links: Link[] = [];
  readonly ids: string[] = [];
  readonly #lineByLabel = new Map<string, number>();
  readonly #lineByDefinedHref = new Map<string, number>();

  constructor(private readonly lines: readonly string[]) {}

  addDefinition(label: string, line: number): void {
    if (!this.#lineByLabel.has(label)) this.#lineByLabel.set(label, line);
  }

  resolveDefinitions({ references = {} }: Env): void {
    for (const [label, line] of this.#lineByLabel) {
      // CommonMark reads a footnote of one word as a link's definition.
      if (label.startsWith("^")) Reflect.deleteProperty(references, label);
      else this.#lineByDefinedHref.set(references[label]?.href ?? "", line);
    }
  }

  readHtml(html: string, firstLine: number): void {
    const visible = html.replace(HIDDEN, keepLineBreaks);
    const lineAt = lineCounter(visible, firstLine);
    for (const { 1: tag = "", 2: attributes = "", index } of visible.matchAll(TAG)) {
      for (const match of attributes.matchAll(ATTRIBUTE)) {
        const value = decodeEntities(match[2] ?? match[3] ?? match[4] ?? "").trim();
        const line = lineAt(index + tag.length + 2 + match.index);
        if (value !== "") this.#readAttribute(`${tag} ${match[1] ?? ""}`.toLowerCase(), value, line);
      }
    }
  }

  readInline(written: string, firstLine: number, env: Env): void {
    const content = written.replace(IMAGE_SIZE, (size) => " ".repeat(size.length));
    const lineAt = lineCounter(content, firstLine);
    const prose: string[] = [];
    let isInLink = false;
    for (const { token, offset } of tokenize(content, env)) {
      const { type } = token;
      if (type === "link_open" || type === "image") {
        const href = String(token.attrGet(type === "image" ? "src" : "href") ?? "");
        const definedAt = content.includes(href, offset) ? undefined : this.#lineByDefinedHref.get(href);
        this.#add(href, definedAt ?? lineAt(offset), type === "image");
      } else if (type === "html_inline") {
        this.readHtml(token.content, lineAt(offset));
      }
      if (type === "link_open" || type === "link_close") isInLink = type === "link_open";
      if (type === "html_inline" && /^<\/?a\b/i.test(token.content)) isInLink = !token.content.startsWith("</");
      prose.push(type.startsWith("text") && !isInLink ? token.content : " ");
    }
    if (content.includes("://")) this.#readBareUrls(prose.join(""), content, firstLine);
  }

  /** GitHub and Azure Repos make a link of any web address in prose. */
  #readBareUrls(prose: string, content: string, firstLine: number): void {
    const lineAt = lineCounter(content, firstLine);
    let offset = 0;
    for (const [written] of prose.matchAll(BARE_URL)) {
      const url = withoutPunctuation(written);
      offset = Math.max(offset, content.indexOf(url, offset));
      this.#add(url, lineAt(offset), false);
      offset++;
    }
  }

  #readAttribute(tagAndName: string, value: string, line: number): void {
    if (/ (id|name)$/.test(tagAndName)) this.ids.push(value);
    else if (tagAndName === "a href") this.#add(value, line, false);
    else if (IMAGE_ATTRIBUTE.test(tagAndName)) {
      // Each item of a srcset is an address, and perhaps a size.
      const hrefs = tagAndName.endsWith("srcset") ? value.split(/,\s+/).map((item) => item.split(/\s/)[0]!) : [value];
      for (const href of hrefs) this.#add(href, line, true);
    }
  }

  #add(href: string, line: number, isImage: boolean): void {
    const column = (this.lines[line - 1] ?? "").slice(0, LONGEST_LINE).indexOf(href) + 1;
    this.links.push({ href, line, column: Math.max(column, 1), isImage });
  }
}

/** markdown-it's inline tokens carry no position, so this notes where the parser stands as each is made. */
function tokenize(content: string, env: Env): { token: Token; offset: number }[] {
  const { inline } = commonMark();
  const tokens: Token[] = [];
  const offsets = new Map<Token, number>();
  const state = new inline.State(content, commonMark(), env, tokens);
  const push = state.push.bind(state);
  state.push = (type, tag, nesting) => {
    const token = push(type, tag, nesting);
    offsets.set(token, state.pos);
    return token;
  };
  inline.tokenize(state);
  return tokens.map((token) => ({ token, offset: offsets.get(token) ?? 0 }));
}

/** Gives the line of each offset in a text. The offsets must not fall. */
function lineCounter(text: string, firstLine: number): (offset: number) => number {
  let line = firstLine;
  let nextBreak = text.indexOf("\n");
  return (offset) => {
    for (; nextBreak !== -1 && nextBreak < offset; line++) nextBreak = text.indexOf("\n", nextBreak + 1);
    return line;
  };
}

function decodeEntities(text: string): string {
  return text.replace(/&#?\w+;/g, (entity) => commonMark().utils.unescapeAll(entity));
}

/** Drops the punctuation that ends a sentence, and a closing bracket that the address did not open. */
function withoutPunctuation(url: string): string {
  let end = url.length;
  let unopened = url.split(")").length - url.split("(").length;
  for (; /[?!.,:;*_~'"|\]]/.test(url[end - 1]!) || (url[end - 1] === ")" && unopened > 0); end--)
    if (url[end - 1] === ")") unopened--;
  return url.slice(0, end);
}
