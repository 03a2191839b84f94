import { type Diagnostic, InputError, type Location } from "../diagnostics/index.ts";
import { quote } from "../text/index.ts";
import { doubtCodePage } from "./code-page.ts";
import { decodeText } from "./decode.ts";
import { parseJson } from "./json.ts";
import { LineIndex } from "./line-index.ts";
import { displayPath, resolveUserPath } from "./paths.ts";
import { readBytes, type ReadOptions } from "./read.ts";
import { explainSchemaError, type Validator } from "./schema-errors.ts";
import { addEntry, type Entry, type Node, type Parsed, ParseFailure, textOf, toPlain } from "./tree.ts";
import { type FreeText, parseYaml } from "./yaml.ts";

const MOST_REPEATS_LISTED = 100;

/** A parsed JSON or YAML file that can say where each of its values stands. */
export class Document {
  /** Undefined when the file holds nothing but space and comments. */
  readonly root: Node | undefined;
  /** Set when the file's bytes were probably misread. */
  misreading: Diagnostic | undefined;
  readonly #repeatedKeys: Entry[];
  #lines: LineIndex | undefined;

  constructor(
    readonly path: string,
    private readonly source: string,
    { root, repeatedKeys }: Parsed,
  ) {
    this.root = root;
    this.#repeatedKeys = repeatedKeys;
  }

  get warnings(): Diagnostic[] {
    return [...(this.misreading ? [this.misreading] : []), ...this.repeatedKeys];
  }

  get repeatedKeys(): Diagnostic[] {
    return this.#repeatedKeys.slice(0, MOST_REPEATS_LISTED).map((entry) => ({
      message: `The key ${quote(entry.key)} is written twice; this last one counts.`,
      location: this.locate(entry),
    }));
  }

  locate({ offset }: { readonly offset: number }): Location {
    this.#lines ??= new LineIndex(this.source);
    return { path: this.path, ...this.#lines.position(offset) };
  }

  /** Where the value under these keys and list indexes stands; failing that, its nearest parent. */
  locateKeys(...keys: readonly (string | number)[]): Location {
    let node = this.root;
    let place: { offset: number } = node ?? { offset: 0 };
    for (const key of keys) {
      const entry = node?.kind === "map" ? node.entries.get(String(key)) : undefined;
      node = node?.kind === "list" ? node.items[Number(key)] : entry?.value;
      place = entry ?? node ?? place;
    }
    return this.locate(place);
  }

  /** The part under these keys, as a document of its own. It has no root when there is no such part. */
  at(...keys: readonly string[]): Document {
    return this.#part(
      keys.reduce(
        (node: Node | undefined, key) => (node?.kind === "map" ? node.entries.get(key)?.value : undefined),
        this.root,
      ),
    );
  }

  /** A list's items. As in PowerShell, a lone value stands for a list of one, and an empty one for none. */
  items(): Document[] {
    const { root } = this;
    const isEmpty =
      !root || (root.kind === "map" ? root.entries.size === 0 : root.kind === "scalar" && textOf(root) === "");
    return root?.kind === "list" ? root.items.map((item) => this.#part(item)) : isEmpty ? [] : [this];
  }

  /** A scalar as it was written; empty for anything else. */
  text(): string {
    return this.root ? textOf(this.root) : "";
  }

  /** The content as plain data, unchecked. */
  plain(): unknown {
    return this.root && toPlain(this.root);
  }

  #part(root: Node | undefined): Document {
    return new Document(this.path, this.source, { root, repeatedKeys: [] });
  }

  /** Respells the top-level keys that equal one of `keys` but for letter case. */
  ignoreCaseOf(keys: readonly string[]): this {
    if (this.root?.kind !== "map") return this;
    const entries = [...this.root.entries.values()];
    this.root.entries.clear();
    for (const entry of entries) {
      const key = keys.find((known) => known.toLowerCase() === entry.key.toLowerCase()) ?? entry.key;
      addEntry(this.root, { ...entry, key }, this.#repeatedKeys);
    }
    return this;
  }

  /** The content as plain data, once it has passed the schema. The caller knows the type that the schema stands for. */
  check(validate: Validator): unknown {
    if (!this.root) throw new InputError("The file is empty.", { path: this.path });
    const data = toPlain(this.root);
    if (validate(data)) return data;
    const { message, keys } = explainSchemaError(validate.errors![0]!);
    throw new InputError(message, this.locateKeys(...keys));
  }
}

interface ParseOptions {
  readonly jsonOnly?: boolean;
  /** For a part of a file. */
  readonly linesBefore?: number;
  /** Where a no-break space is no mistake. */
  readonly isFreeText?: FreeText;
}

/** Parses text as JSON with comments and, failing that, as YAML. `path` names it in messages. */
export function parseDocument(
  content: string,
  path: string,
  { jsonOnly = false, linesBefore = 0, isFreeText }: ParseOptions = {},
): Document {
  const text = "\n".repeat(linesBefore) + content;
  const json = attempt(parseJson, text);
  if (!(json instanceof ParseFailure)) return new Document(path, text, json);
  const yaml = json.isLimit || jsonOnly ? json : attempt((source) => parseYaml(source, isFreeText), text);

  const meantAsJson = /\.jsonc?$/i.test(path) || (!/\.ya?ml$/i.test(path) && /^\s*[{[]/.test(text));
  if (!(yaml instanceof ParseFailure) && !(meantAsJson && misreadsJson(yaml.root, text)))
    return new Document(path, text, yaml);
  const failure = yaml instanceof ParseFailure && (yaml.isLimit || !meantAsJson) ? yaml : json;
  throw new InputError(failure.message, { path, ...new LineIndex(text).position(failure.offset) });
}

export function readDocument(path: string, options: ReadOptions & ParseOptions = {}): Document {
  return decodeDocument(readBytes(path, options), options.shownAs ?? path, options);
}

export function decodeDocument(bytes: Buffer, path: string, options?: ParseOptions): Document {
  const document = parseDocument(decodeText(bytes), path, options);
  document.misreading = doubtCodePage(bytes, path);
  return document;
}

/** Reads the file at a path that someone wrote, and names it from `cwd` in messages. */
export function readUserDocument(cwd: string, path: string): Document {
  const file = resolveUserPath(cwd, path);
  return readDocument(file, { shownAs: displayPath(cwd, file) });
}

function attempt(parse: (text: string) => Parsed, text: string): Parsed | ParseFailure {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof ParseFailure) return error;
    throw error;
  }
}

/** YAML accepts much broken JSON by taking a comment, curly quotes or the whole file for unquoted text. */
function misreadsJson(root: Node | undefined, text: string): boolean {
  const startsBadly = ({ offset }: { offset: number }): boolean =>
    /^(\/[/*]|[\u201c\u201d\u2018\u2019])/.test(text.slice(offset, offset + 2));
  const suspect = (node: Node): boolean => {
    if (node.kind === "scalar") return startsBadly(node);
    if (node.kind === "list") return node.items.some(suspect);
    return [...node.entries.values()].some((entry) => startsBadly(entry) || suspect(entry.value));
  };
  return !root || root.kind === "scalar" || suspect(root);
}
