// Constraints and requirements. Their blocks are written like excludes, but a value may also be a test.
import { InputError } from "../../../base/diagnostics/index.ts";
import type { Entry, Node } from "../../../base/files/index.ts";
import { productSize } from "../model/combinations.ts";
import type { JobSources } from "../model/config-parts.ts";
import type { Block, Choice, Rule } from "../model/types.ts";
import { valueJson } from "../model/values.ts";
import { type BlockReader, findEntry, listAlternatives, listEntries, readValue } from "./block-reader.ts";
import { combine, ValueTests } from "./value-tests.ts";

class ConditionReader {
  readonly #tests: ValueTests;

  constructor(
    sources: JobSources,
    private readonly reader: BlockReader,
  ) {
    this.#tests = new ValueTests(sources, reader);
  }

  blocks(node: Node | undefined, kind: string): Block[] {
    return this.reader.blocks(node, kind, (parameter, source) => {
      const alternatives = this.#isOneValue(parameter) ? [parameter] : listAlternatives(parameter);
      return alternatives.flatMap((alternative) => this.#readAlternative(alternative, source));
    });
  }

  /** False for the objects that are groups and their members. */
  #isOneValue({ key, value }: Entry): boolean {
    return value.kind === "map" && (this.#tests.isTest(value) || this.#tests.isObject(key));
  }

  #readAlternative(entry: Entry, source: string): Choice[] {
    const isMember = entry.value.kind === "map" && !this.#isOneValue(entry);
    const choices = isMember ? this.#allOf(listEntries(entry.value), source) : this.#readVariable(entry, source);
    const test = `${entry.key}=${valueJson(readValue(entry.value)).replaceAll('"', "")}`;
    return choices.map((choice) => ({
      ...choice,
      ...(isMember && { memberName: entry.key }),
      ...((choice.lacks || !isMember) && entry.value.kind === "map" && { test }),
    }));
  }

  /** The choices that give a variable the entry's value, pass its test, or have the fields of its object. */
  #readVariable(entry: Entry, source: string): Choice[] {
    if (!this.#isOneValue(entry)) return [{ source, variables: [this.reader.variable(entry)] }];
    if (!this.#tests.isTest(entry.value)) {
      const fields = listEntries(entry.value).map((field) => ({ ...field, key: `${entry.key}.${field.key}` }));
      return this.#allOf(fields, source);
    }
    return this.#tests.listPassing(entry).map((assignment) => ({
      source,
      variables: [...assignment.values()].filter((variable) => variable !== undefined),
      lacks: [...assignment.keys()].filter((key) => !assignment.get(key)),
    }));
  }

  #allOf(entries: readonly Entry[], source: string): Choice[] {
    let choices: Choice[] = [{ source, variables: [] }];
    for (const entry of entries)
      choices = combine(choices, this.#readVariable(entry, source), this.reader.document.locate(entry), merge);
    return choices;
  }
}

function merge(a: Choice, b: Choice): Choice {
  const lacks = (a.lacks ?? b.lacks) && [...(a.lacks ?? []), ...(b.lacks ?? [])];
  return { ...a, variables: [...a.variables, ...b.variables], lacks };
}

export function readRequire(sources: JobSources, reader: BlockReader): Block[] {
  const section = findEntry(reader.document.root, "require");
  const blocks = section ? new ConditionReader(sources, reader).blocks(section.value, "requirement") : [];
  for (const { parameters, location } of blocks)
    if (parameters.length === 0 || productSize(parameters) === 0)
      reader.warnings.add("This requirement is empty or has an empty list, so it requires nothing.", location);
  return blocks;
}

export function readConstraints(sources: JobSources, reader: BlockReader): Rule[] {
  const items = reader.document.at("constraints").items();
  if (items.length === 0) return [];
  // Constraints do not apply to the config's own includes.
  const conditions = new ConditionReader({ ...sources, include: [] }, reader);
  return items.flatMap((item): Rule[] => {
    const readSide = (key: string): Block[] => conditions.blocks(item.at(key).root, "constraint");
    const location = item.locateKeys();
    const when = readSide("if");
    const rule = { when, isNegated: when.length === 0, unless: readSide("then"), location };
    const otherwise = readSide("else");
    if (otherwise.length === 0) return [rule];
    if (when.length === 0) throw new InputError('A constraint with "else" needs an "if".', location);
    return [rule, { when, isNegated: true, unless: otherwise, location }];
  });
}
