// GitHub Actions' matrix, translated into parameters, excludes, extensions and includes.
import { didYouMean, InputError } from "../../../base/diagnostics/index.ts";
import { type Entry, type Node, textOf } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";
import { Constraints, Effort } from "../../covering/index.ts";
import { namePart } from "../jobs/job-names.ts";
import type { Block, Choice, Config, Extension, Parameter, Variable } from "../model/types.ts";
import { Regions, toAxes } from "../rules/regions.ts";
import { type BlockReader, findEntry, listEntries } from "./block-reader.ts";

const STEPS_TO_READ = 500_000_000;

interface GitHubParameter extends Parameter {
  /** The value that each choice was written as. */
  readonly nodes: readonly Node[];
}

export function readGitHubMatrix(
  matrix: Entry,
  reader: BlockReader,
): Pick<Config, "matrix" | "exclude" | "include" | "extensions"> {
  const effort = new Effort(STEPS_TO_READ);
  const product = new Product(matrix, reader, effort);
  const { parameters } = product;
  const exclude = readRuleItems(matrix, "exclude", reader).map((item) => readExclude(item, product, reader));
  const matchesAJob = createJobTest(parameters, exclude, effort);

  // An include adds to the jobs that it matches. If the excludes leave it none, it is a job of its own.
  const include: Block[] = [];
  const extensions: Extension[] = [];
  for (const item of readRuleItems(matrix, "include", reader)) {
    const when = product.match(item);
    const matchedEntries = listEntries(item).filter(({ key }) => product.has(key));
    const addedEntries = listEntries(item).filter(({ key }) => !product.has(key));
    if (matchesAJob(when)) {
      const adds = new Map(addedEntries.map((entry) => [entry.key.toLowerCase(), variablesIn(entry, reader)]));
      extensions.push({ when, adds });
    } else {
      include.push(readSingleJob(item, [...matchedEntries, ...addedEntries], reader));
    }
  }
  return { matrix: { parameters, location: reader.document.locate(matrix) }, exclude, include, extensions };
}

/** The matrix's own parameters: all its keys but `include` and `exclude`. */
class Product {
  /** By lower-case name. */
  readonly #byKey = new Map<string, GitHubParameter>();

  constructor(
    matrix: Entry,
    private readonly reader: BlockReader,
    private readonly effort: Effort,
  ) {
    const source = reader.source("matrix", matrix);
    for (const entry of listEntries(matrix.value).filter(({ key }) => key !== "include" && key !== "exclude")) {
      const { key } = entry;
      const location = reader.document.locate(entry);
      const nodes = readList(entry, reader);
      if (nodes.length === 0) throw new InputError(`${quote(key)} has no values.`, location);
      if (this.has(key)) throw new InputError(`${quote(key)} is written twice.`, location);
      const choices = nodes.map((value, i) => ({
        ...readChoice({ key, offset: value.offset, value }, source, reader),
        id: `${this.#byKey.size}:${i}`,
      }));
      this.#byKey.set(key.toLowerCase(), { name: key, choices, nodes, location });
    }
  }

  get parameters(): Parameter[] {
    return [...this.#byKey.values()];
  }

  get keys(): Iterable<string> {
    return this.#byKey.keys();
  }

  has(key: string): boolean {
    return this.#byKey.has(key.toLowerCase());
  }

  /** Returns the jobs that an item of `include` or `exclude` matches. Keys that are not parameters are ignored. */
  match(item: Node): Block {
    const parameters = listEntries(item).flatMap(({ key, value }) => {
      const parameter = this.#byKey.get(key.toLowerCase());
      if (!parameter) return [];
      this.effort.spend(30 * parameter.nodes.length);
      return { ...parameter, choices: parameter.choices.filter((_, i) => matches(parameter.nodes[i], value)) };
    });
    return { parameters, location: this.reader.document.locate(item) };
  }
}

function readList(entry: Entry, { document }: BlockReader): Node[] {
  if (entry.value.kind === "list") return entry.value.items;
  const advice =
    entry.value.kind === "map" ? ". For named legs, set syntax (--syntax) to azure-pipelines" : " that is written out";
  throw new InputError(`${quote(entry.key)} must be a list${advice}.`, document.locate(entry));
}

function readRuleItems(matrix: Entry, key: "include" | "exclude", reader: BlockReader): Node[] {
  const entry = findEntry(matrix.value, key);
  const items = entry ? readList(entry, reader) : [];
  const empty = items.find((item) => listEntries(item).length === 0);
  if (empty) throw new InputError(`Each item of "${key}" must have keys and values.`, reader.document.locate(empty));
  return items;
}

function readExclude(item: Node, product: Product, { document, warnings }: BlockReader): Block {
  const block = product.match(item);
  for (const [i, entry] of listEntries(item).entries()) {
    if (!product.has(entry.key))
      throw new InputError(
        `The matrix has no ${quote(entry.key)} to exclude by.${didYouMean(entry.key, product.keys)}`,
        document.locate(entry),
      );
    if (block.parameters[i]!.choices.length === 0)
      warnings.add(`This exclude can never match: ${quote(entry.key)} never has this value.`, document.locate(entry));
  }
  return block;
}

/** Returns a test of whether a block matches any job that the excludes leave. One with no parameters matches all. */
function createJobTest(
  parameters: readonly Parameter[],
  exclude: readonly Block[],
  effort: Effort,
): (block: Block) => boolean {
  const regions = new Regions(toAxes(parameters), effort);
  const sizes = parameters.map(({ choices }) => choices.length);
  const excluded = exclude.flatMap((block) => regions.matching(block));
  const remaining = new Constraints(sizes, excluded, effort);
  return (block) =>
    block.parameters.length === 0
      ? parameters.length > 0 && remaining.isSatisfiable
      : regions.matching(block).some((box) => remaining.rowIn(box));
}

function readSingleJob(item: Node, entries: readonly Entry[], reader: BlockReader): Block {
  const source = reader.source("include", item);
  const parameters = entries.map((entry) => ({
    name: entry.key,
    choices: [readChoice(entry, source, reader)],
    location: reader.document.locate(entry),
  }));
  return { parameters, location: reader.document.locate(item) };
}

/** An object is named after its fields' values. */
function readChoice(entry: Entry, source: string, reader: BlockReader): Choice {
  const variables = variablesIn(entry, reader);
  if (entry.value.kind === "scalar") return { source, variables };
  // The punctuation stays until the job is named, or a secret among the values would not be recognised.
  const texts = variables.map(({ text }) => text).filter((text) => namePart(text) !== "");
  return { source, variables, memberName: texts.join("_") };
}

function variablesIn(entry: Entry, reader: BlockReader, parents: readonly string[] = []): Variable[] {
  const fields = [...parents, entry.key];
  if (entry.value.kind === "map")
    return listEntries(entry.value).flatMap((field) => variablesIn(field, reader, fields));
  const variable = reader.pastedVariable({ ...entry, key: fields.join(".") });
  return [parents.length > 0 ? { ...variable, fields } : variable];
}

/** Each plain value of the pattern must equal the one at its place, as by `==` in GitHub's expressions. */
function matches(node: Node | undefined, pattern: Node): boolean {
  if (pattern.kind === "list")
    return pattern.items.every((item, i) => matches(node?.kind === "list" ? node.items[i] : undefined, item));
  if (pattern.kind === "map") {
    const field = (key: string): Entry | undefined =>
      listEntries(node).find((own) => own.key.toLowerCase() === key.toLowerCase());
    return listEntries(pattern).every(({ key, value }) => matches(field(key)?.value, value));
  }
  if (node && node.kind !== "scalar") return false;
  const actual = node?.value ?? null;
  const wanted = pattern.value;
  // To GitHub 1.20 is 1.2, but here it stays a version of its own.
  if (node && typeof actual === "number" && typeof wanted === "number") return textOf(node) === textOf(pattern);
  if (typeof actual === "string" && typeof wanted === "string") return actual.toUpperCase() === wanted.toUpperCase();
  return Number(actual) === Number(wanted);
}
