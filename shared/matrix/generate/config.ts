import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import validate from "#validators/matrix";
import { InputError, type Location, type Warnings } from "../../base/diagnostics/index.ts";
import {
  displayPath,
  type Document,
  type Entry,
  isFile,
  type Node,
  readDocument,
  resolveUserPath,
} from "../../base/files/index.ts";
import { quote } from "../../base/text/index.ts";
import { type Block, type Choice, type Config, fold, type Value, valueText, type Variable } from "./model.ts";

const MAX_IMPORT_DEPTH = 32;

/** Reads a config and the chain of configs that it imports. */
export function loadConfig(path: string, cwd: string, warnings: Warnings, importers: readonly string[] = []): Config {
  const document = readDocument(path, { shownAs: displayPath(cwd, path) });
  document.ignoreCaseOf(["matrix", "include", "exclude", "displayNames"]).check(validate);
  warnings.addAll(document.warnings);
  const section = (key: string): Entry | undefined => entriesOf(document.root).find((entry) => entry.key === key);
  const reader = new BlockReader(document, warnings);

  const matrixEntries = entriesOf(section("matrix")?.value);
  const importEntry = matrixEntries.findLast(isImport);
  const target = importEntry ? valueText(valueOf(importEntry.value)) : "";
  const chain = [...importers, path];
  const imported = target
    ? loadConfig(findImport(target, chain, cwd, document.locate(importEntry!)), cwd, warnings, chain)
    : undefined;

  const ownNames = entriesOf(section("displayNames")?.value).map(
    ({ key, value }) => [fold(key), valueText(valueOf(value))] as const,
  );
  return {
    matrix: reader.block(
      matrixEntries.filter((entry) => !isImport(entry)),
      section("matrix") ?? { offset: 0 },
      "matrix",
    ),
    imported,
    exclude: reader.blocks(section("exclude")?.value, "exclude"),
    include: reader.blocks(section("include")?.value, "include"),
    displayNames: new Map([...(imported?.displayNames ?? []), ...ownNames]),
  };
}

function isImport({ key }: Entry): boolean {
  return key.toUpperCase() === "$IMPORT";
}

function findImport(target: string, chain: readonly string[], cwd: string, location: Location): string {
  const path = [cwd, dirname(chain.at(-1)!)].map((folder) => resolveUserPath(folder, target)).find(isFile);
  if (!path) {
    throw new InputError(
      `The import ${quote(target)} is not a file, from the working folder or beside this config. Correct the path.`,
      location,
    );
  }
  if (chain.some((importer) => realpathSync(importer) === realpathSync(path))) {
    const cycle = [...chain, path].map((file) => displayPath(cwd, file)).join(" -> ");
    throw new InputError(`The imports form a cycle: ${cycle}. Remove one of them.`, location);
  }
  if (chain.length > MAX_IMPORT_DEPTH)
    throw new InputError(`Imports are nested deeper than the limit of ${MAX_IMPORT_DEPTH}.`, location);
  return path;
}

function entriesOf(node: Node | undefined): Entry[] {
  return node?.kind === "map" ? [...node.entries.values()] : [];
}

function valueOf(node: Node): Value {
  if (node.kind === "list") return node.items.map(valueOf);
  if (node.kind === "map") return new Map(entriesOf(node).map(({ key, value }) => [key, valueOf(value)]));
  // An unquoted 3.10 is a version, not the number 3.1.
  return node.spelling !== undefined && node.spelling !== String(node.value) ? node.spelling : node.value;
}

class BlockReader {
  constructor(
    private readonly document: Document,
    private readonly warnings: Warnings,
  ) {}

  /** As in PowerShell, a lone block stands for a list of one. */
  blocks(node: Node | undefined, kind: string): Block[] {
    return (node?.kind === "list" ? node.items : node ? [node] : []).map((item) => {
      const misplaced = entriesOf(item).find(isImport);
      if (misplaced)
        throw new InputError(
          '$IMPORT works only directly inside "matrix". Move it there.',
          this.document.locate(misplaced),
        );
      return this.block(entriesOf(item), item, kind);
    });
  }

  block(entries: readonly Entry[], place: { offset: number }, kind: string): Block {
    const location = this.document.locate(place);
    const source = `the ${kind} at ${location.path}:${location.line!}`;
    const parameters = entries.map((entry) => {
      const { key, value } = entry;
      const alternatives =
        value.kind === "map"
          ? entriesOf(value)
          : value.kind === "list"
            ? value.items.map((item) => ({ key, offset: item.offset, value: item }))
            : [entry];
      return {
        name: key,
        choices: alternatives.map((item) => this.#choice(item, source)),
        location: this.document.locate(entry),
      };
    });
    return { parameters, location };
  }

  #choice(entry: Entry, source: string): Choice {
    if (entry.value.kind !== "map") return { source, variables: [this.#variable(entry)] };
    return { memberName: entry.key, source, variables: entriesOf(entry.value).map((member) => this.#variable(member)) };
  }

  #variable(entry: Entry): Variable {
    const { key: name } = entry;
    const location = this.document.locate(entry);
    if (entry.value.kind !== "scalar") {
      const kind = entry.value.kind === "list" ? "a list" : "an object";
      this.warnings.add(
        `The variable ${quote(name)} holds ${kind}, which is passed on as it is, but pipeline variables are text. Write it as a string.`,
        location,
      );
    }
    const value = valueOf(entry.value);
    return { name, key: name.toLowerCase(), value, text: valueText(value), location };
  }
}
