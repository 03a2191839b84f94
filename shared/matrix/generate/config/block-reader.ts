import { InputError, type Warnings } from "../../../base/diagnostics/index.ts";
import type { Document, Entry, Node } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";
import type { Block, Choice, Value, Variable } from "../model/types.ts";
import { valueText } from "../model/values.ts";

export function isImport({ key }: Entry): boolean {
  return key.toUpperCase() === "$IMPORT";
}

export function listEntries(node: Node | undefined): Entry[] {
  return node?.kind === "map" ? [...node.entries.values()] : [];
}

export function findEntry(node: Node | undefined, key: string): Entry | undefined {
  return node?.kind === "map" ? node.entries.get(key) : undefined;
}

export function readValue(node: Node): Value {
  if (node.kind === "list") return node.items.map(readValue);
  if (node.kind === "map") return new Map(listEntries(node).map(({ key, value }) => [key, readValue(value)]));
  // An unquoted 3.10 is a version, not the number 3.1.
  return node.spelling !== undefined && node.spelling !== String(node.value) ? node.spelling : node.value;
}

/** A parameter's alternatives: a group's members, a list's items under the parameter's name, or its one value. */
export function listAlternatives(parameter: Entry): Entry[] {
  const { key, value } = parameter;
  if (value.kind === "map") return listEntries(value);
  if (value.kind === "list") return value.items.map((item) => ({ key, offset: item.offset, value: item }));
  return [parameter];
}

export type ChoiceReader = (parameter: Entry, source: string) => Choice[];

/** Turns the nodes of one document into blocks and variables. `kind` is what a message calls a block, such as "include". */
export class BlockReader {
  constructor(
    readonly document: Document,
    readonly warnings: Warnings,
  ) {}

  /** As in PowerShell, a lone block stands for a list of one. */
  blocks(node: Node | undefined, kind: string, readChoices?: ChoiceReader): Block[] {
    if (!node) return [];
    const items = node.kind === "list" ? node.items : [node];
    return items.map((item) => {
      const misplaced = listEntries(item).find(isImport);
      if (misplaced)
        throw new InputError(
          '$IMPORT works only directly inside "matrix". Move it there.',
          this.document.locate(misplaced),
        );
      return this.block(listEntries(item), item, kind, readChoices);
    });
  }

  block(
    entries: readonly Entry[],
    place: { offset: number },
    kind: string,
    readChoices: ChoiceReader = (parameter, source) =>
      listAlternatives(parameter).map((each) => this.#choice(each, source)),
  ): Block {
    const location = this.document.locate(place);
    const source = this.source(kind, place);
    const parameters = entries.map((entry) => ({
      name: entry.key,
      choices: readChoices(entry, source),
      location: this.document.locate(entry),
    }));
    return { parameters, location };
  }

  /** Names a block for an explanation, as in `the include at m.json:9`. */
  source(kind: string, place: { offset: number }): string {
    const { path, line } = this.document.locate(place);
    return `the ${kind} at ${path}:${String(line)}`;
  }

  #choice(entry: Entry, source: string): Choice {
    if (entry.value.kind !== "map") return { source, variables: [this.variable(entry)] };
    return {
      memberName: entry.key,
      source,
      variables: listEntries(entry.value).map((member) => this.variable(member)),
    };
  }

  /** Reads a variable of a matrix that was pasted from a pipeline, where it may hold an expression. */
  pastedVariable(entry: Entry): Variable {
    const variable = this.variable(entry);
    if (variable.text.includes("${{"))
      this.warnings.add(
        `The value of ${quote(entry.key)} has an expression, which is not evaluated here and stays text.`,
        variable.location,
      );
    return variable;
  }

  variable(entry: Entry): Variable {
    const { key: name } = entry;
    const location = this.document.locate(entry);
    if (entry.value.kind !== "scalar") {
      const kind = entry.value.kind === "list" ? "a list" : "an object";
      this.warnings.add(
        `The variable ${quote(name)} holds ${kind}, which is passed on as it is, but pipeline variables are text. Write it as a string.`,
        location,
      );
    }
    const value = readValue(entry.value);
    return { name, key: name.toLowerCase(), value, text: valueText(value), location };
  }
}
