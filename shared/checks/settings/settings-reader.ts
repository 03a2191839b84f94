import { type Diagnostic, didYouMean, InputError } from "../../base/diagnostics/index.ts";
import { type Document, type Entry, type Node, textOf } from "../../base/files/index.ts";
import { quote } from "../../base/text/index.ts";

/** A list gives its items, an empty value gives none, and any other value is a list of one. */
export function asList(node: Node | undefined): Node[] {
  if (node?.kind === "list") return node.items;
  return node && textOf(node) !== "" ? [node] : [];
}

/** Gives a path from the settings the form in which paths are compared; "" is the root. */
export function tidyPath(path: string): string {
  return path.replaceAll("\\", "/").replace(/^(\.(\/|$))+|\/+$/g, "");
}

/** Reads the top-level keys of the settings. It remembers the keys asked for, so that it can spot misspelt ones. */
export class SettingsReader {
  readonly #entries: ReadonlyMap<string, Entry>;
  readonly #keysRead = new Set<string>();

  constructor(private readonly document: Document) {
    this.#entries = document.root?.kind === "map" ? document.root.entries : new Map();
  }

  items(key: string): Node[] {
    this.#keysRead.add(key);
    return asList(this.#entries.get(key)?.value);
  }

  texts(key: string): string[] {
    return this.items(key).map(textOf);
  }

  text(key: string): string | undefined {
    return this.texts(key)[0];
  }

  /** doc-warden reads YAML 1.1, in which yes, no, on and off are booleans too. */
  boolean(key: string): boolean | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    if (/^(true|yes|on)$/i.test(text)) return true;
    if (/^(false|no|off)$/i.test(text)) return false;
    throw new InputError(`${quote(key)} must be true or false, but is ${quote(text)}.`, this.document.locateKeys(key));
  }

  /** Warns of each unknown key that is close to a known one. Call it after every known key has been read. */
  findMisspeltKeys(): Diagnostic[] {
    return [...this.#entries.values()].flatMap((entry) => {
      if (this.#keysRead.has(entry.key)) return [];
      const hint = didYouMean(entry.key, this.#keysRead);
      if (hint === "") return [];
      const message = `The key ${quote(entry.key)} is not known, and is ignored.${hint}`;
      return { message, location: this.document.locate(entry) };
    });
  }
}
