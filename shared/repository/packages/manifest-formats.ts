import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { parse as parseToml, TomlError } from "smol-toml";
import { InputError } from "../../base/diagnostics/index.ts";
import { parseDocument } from "../../base/files/index.ts";
import type { Repository } from "./repository.ts";

const firstLine = ({ message }: Error): string =>
  message.split("\n")[0]!.replace(/ \(line \d+, column \d+\)$|^Invalid TOML document: /g, "");

export function readJson(repository: Repository, path: string): unknown {
  const text = repository.read(path);
  try {
    return JSON.parse(text);
  } catch {
    // Ten times slower, but it allows comments and can name the line.
    return parseDocument(text, path, { jsonOnly: true }).plain();
  }
}

export function readToml(repository: Repository, path: string): unknown {
  try {
    return parseToml(repository.read(path));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new InputError(`Invalid TOML: ${firstLine(error)}.`, { path, line: error.line, column: error.column });
  }
}

/** The root element. The parser expands no entities beyond XML's own five. */
export function readXml(repository: Repository, path: string): XmlElement {
  // MSBuild and Maven both forgive a declaration that is not at the very start.
  const text = repository.read(path).replace(/^(\s*)<\?xml\s[^>]*\?>/, "$1");
  try {
    return parseXml(text, { ignoreUndefinedEntities: true }).root!;
  } catch (error) {
    if (error instanceof RangeError) throw new InputError("Invalid XML: it is nested too deeply.", { path });
    if (!(error instanceof XmlError)) throw error;
    throw new InputError(`Invalid XML: ${firstLine(error)}.`, { path, line: error.line, column: error.column });
  }
}

/** The elements at a path of child names. Namespaces are ignored. */
export function elementsAt(root: XmlElement, ...names: string[]): XmlElement[] {
  const childrenNamed = (parent: XmlElement, name: string): XmlElement[] =>
    parent.children.filter(
      (child): child is XmlElement => child instanceof XmlElement && child.name.replace(/^.*:/, "") === name,
    );
  return names.reduce((parents, name) => parents.flatMap((parent) => childrenNamed(parent, name)), [root]);
}

export function xmlTextAt(root: XmlElement, ...names: string[]): string | undefined {
  return elementsAt(root, ...names)[0]?.text.trim() || undefined;
}
