import { type Diagnostic, InputError, type Location } from "../diagnostics/index.ts";
import { quote } from "../text/index.ts";
import { LineIndex } from "./line-index.ts";
import { explainSchemaError, type Validator } from "./schema-errors.ts";
import { addEntry, type Entry, type Node, type Parsed, type ScalarNode, textOf, toPlain } from "./tree.ts";

const MOST_REPEATS_LISTED = 100;

/** A parsed JSON or YAML file that can say where each of its values stands. */
export class Document {
  /** Undefined when the file holds nothing but space and comments. */
  readonly root: Node | undefined;
  readonly #repeatedKeys: Entry[];
  #lines: LineIndex | undefined;

  constructor(
    readonly path: string,
    private readonly source: string,
    { root, repeatedKeys }: Parsed,
    /** Given when the file's bytes were probably decoded with the wrong code page. */
    private readonly encodingWarning?: Diagnostic,
  ) {
    this.root = root;
    this.#repeatedKeys = repeatedKeys;
  }

  get warnings(): Diagnostic[] {
    return this.encodingWarning ? [this.encodingWarning, ...this.repeatedKeys] : this.repeatedKeys;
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

  /** A boolean in the letter case that it was written in. */
  spellBoolean({ offset, value }: ScalarNode): string {
    const written = this.source.slice(offset, offset + String(value).length);
    return written.toLowerCase() === String(value) ? written : String(value);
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
    let node = this.root;
    for (const key of keys) node = node?.kind === "map" ? node.entries.get(key)?.value : undefined;
    return this.#part(node);
  }

  /** A list's items. As in PowerShell, a lone value stands for a list of one, and an empty one for none. */
  items(): Document[] {
    const { root } = this;
    if (!root) return [];
    if (root.kind === "list") return root.items.map((item) => this.#part(item));
    const isEmpty = root.kind === "map" ? root.entries.size === 0 : textOf(root) === "";
    return isEmpty ? [] : [this];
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
    const error = validate.errors?.[0];
    if (!error) throw new Error("A validator refused a document without giving an error.");
    const { message, keys } = explainSchemaError(error);
    throw new InputError(message, this.locateKeys(...keys));
  }
}
