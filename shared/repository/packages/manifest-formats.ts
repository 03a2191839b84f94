import type { XmlElement } from "@rgrove/parse-xml";
import { InputError } from "../../base/diagnostics/index.ts";
import { parseDocument } from "../../base/files/index.ts";
import load from "./load-parsers.cts";

/** Lockfiles are far larger than anything that a person writes. */
export const LARGEST_LOCKFILE_MEBIBYTES = 128;

const firstLine = ({ message }: Error): string =>
  message.split("\n")[0]!.replace(/ \(line \d+, column \d+\)$|^Invalid TOML document: /g, "");

export function json(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Ten times slower, but it allows comments and can name the line.
    return parseDocument(text, path, { jsonOnly: true }).plain();
  }
}

/** With the library that pnpm and Yarn use, which keeps no positions and so reads a lockfile many times faster. */
export function yaml(text: string, path: string): unknown[] {
  const { loadAll, FAILSAFE_SCHEMA, YAMLException } = load.yaml();
  try {
    return loadAll(text, null, { schema: FAILSAFE_SCHEMA });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const { line, column } = (error.mark as Partial<typeof error.mark> | undefined) ?? {};
    throw new InputError(`Invalid YAML: ${error.reason}.`, { path, line: (line ?? 0) + 1, column: (column ?? 0) + 1 });
  }
}

export function toml(text: string, path: string): unknown {
  const { parse, TomlError } = load.toml();
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new InputError(`Invalid TOML: ${firstLine(error)}.`, { path, line: error.line, column: error.column });
  }
}

/** The root element. The parser expands no entities beyond XML's own five. */
export function xml(text: string, path: string): XmlElement {
  const { parseXml, XmlError } = load.xml();
  try {
    // MSBuild and Maven both forgive a declaration that is not at the very start.
    const { root } = parseXml(text.replace(/^(\s*)<\?xml\s[^>]*\?>/, "$1"), { ignoreUndefinedEntities: true });
    if (!root) throw new InputError("Invalid XML: it has no element.", { path });
    return root;
  } catch (error) {
    if (error instanceof RangeError) throw new InputError("Invalid XML: it is nested too deeply.", { path });
    if (!(error instanceof XmlError)) throw error;
    throw new InputError(`Invalid XML: ${firstLine(error)}.`, { path, line: error.line, column: error.column });
  }
}

export function childElements(parent: XmlElement): XmlElement[] {
  return parent.children.filter((child): child is XmlElement => child.type === "element");
}

/** The elements at a path of child names. Namespaces are ignored. */
export function elementsAt(root: XmlElement, ...names: string[]): XmlElement[] {
  const childrenNamed = (parent: XmlElement, name: string): XmlElement[] =>
    childElements(parent).filter((child) => child.name === name || child.name.endsWith(`:${name}`));
  return names.reduce((parents, name) => parents.flatMap((parent) => childrenNamed(parent, name)), [root]);
}

export function xmlTextAt(root: XmlElement, ...names: string[]): string | undefined {
  return elementsAt(root, ...names)[0]?.text.trim() || undefined;
}

/** An element as plain data, without its comments and layout. */
export function summarizeXml(element: XmlElement): unknown {
  const children = childElements(element);
  return [element.name, element.attributes, children.length > 0 ? children.map(summarizeXml) : element.text.trim()];
}
