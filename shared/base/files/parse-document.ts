// Reads text, bytes or a file into a Document, as JSON or as YAML, whichever it turns out to be.
import { InputError } from "../diagnostics/index.ts";
import { checkCodePage } from "./code-page.ts";
import { decodeText } from "./decode.ts";
import { Document } from "./document.ts";
import { parseJson } from "./json.ts";
import { LineIndex } from "./line-index.ts";
import { displayPath, resolveUserPath } from "./paths.ts";
import { readBytes, type ReadOptions } from "./read.ts";
import { type Node, type Parsed, ParseFailure } from "./tree.ts";
import { type FreeText, parseYaml } from "./yaml.ts";

interface ParseOptions {
  readonly jsonOnly?: boolean;
  /** When the text is a part of a file, the number of lines above it, so that messages give the file's lines. */
  readonly linesBefore?: number;
  /** Picks the values in which a no-break space is not a mistake. */
  readonly isFreeText?: FreeText;
}

/** Parses text as JSON with comments and, failing that, as YAML. `path` names it in messages. */
export function parseDocument(content: string, path: string, options: ParseOptions = {}): Document {
  const { text, parsed } = parseOrThrow(content, path, options);
  return new Document(path, text, parsed);
}

export function decodeDocument(bytes: Buffer, path: string, options: ParseOptions = {}): Document {
  const { text, parsed } = parseOrThrow(decodeText(bytes), path, options);
  return new Document(path, text, parsed, checkCodePage(bytes, path));
}

export function readDocument(path: string, options: ReadOptions & ParseOptions = {}): Document {
  return decodeDocument(readBytes(path, options), options.shownAs ?? path, options);
}

/** Reads the file at a path that someone wrote, and names it from `cwd` in messages. */
export function readUserDocument(cwd: string, path: string): Document {
  const file = resolveUserPath(cwd, path);
  return readDocument(file, { shownAs: displayPath(cwd, file) });
}

function parseOrThrow(content: string, path: string, options: ParseOptions): { text: string; parsed: Parsed } {
  const text = "\n".repeat(options.linesBefore ?? 0) + content;
  const parsed = parseJsonOrYaml(text, path, options);
  if (parsed instanceof ParseFailure)
    throw new InputError(parsed.message, { path, ...new LineIndex(text).position(parsed.offset) });
  return { text, parsed };
}

/** When both parsers fail, returns the failure of the format that the author seems to have meant. */
function parseJsonOrYaml(text: string, path: string, { jsonOnly, isFreeText }: ParseOptions): Parsed | ParseFailure {
  const json = catchParseFailure(() => parseJson(text));
  if (!(json instanceof ParseFailure) || json.isLimit || jsonOnly) return json;

  const yaml = catchParseFailure(() => parseYaml(text, isFreeText));
  if (!isMeantAsJson(text, path)) return yaml;
  if (yaml instanceof ParseFailure) return yaml.isLimit ? yaml : json;
  return isBrokenJson(yaml.root, text) ? json : yaml;
}

function catchParseFailure(parse: () => Parsed): Parsed | ParseFailure {
  try {
    return parse();
  } catch (error) {
    if (error instanceof ParseFailure) return error;
    throw error;
  }
}

/** The extension decides; with neither format's extension, the first character does. */
function isMeantAsJson(text: string, path: string): boolean {
  if (/\.jsonc?$/i.test(path)) return true;
  return !/\.ya?ml$/i.test(path) && /^\s*[{[]/.test(text);
}

/** YAML accepts much broken JSON by taking a comment, curly quotes or the whole file for unquoted text. */
function isBrokenJson(yamlRoot: Node | undefined, text: string): boolean {
  const startsWithCommentOrCurlyQuote = ({ offset }: { offset: number }): boolean =>
    /^(\/[/*]|[\u201c\u201d\u2018\u2019])/.test(text.slice(offset, offset + 2));
  const isMisread = (node: Node): boolean => {
    if (node.kind === "scalar") return startsWithCommentOrCurlyQuote(node);
    if (node.kind === "list") return node.items.some(isMisread);
    return [...node.entries.values()].some((entry) => startsWithCommentOrCurlyQuote(entry) || isMisread(entry.value));
  };
  return !yamlRoot || yamlRoot.kind === "scalar" || isMisread(yamlRoot);
}
