// GitHub Actions' matrix, translated into parameters, excludes, extensions and includes.
import { didYouMean, InputError } from "../../../base/diagnostics/index.ts";
import { type Entry, type Node, textOf } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";
import { Constraints, Effort } from "../../covering/index.ts";
import { type BlockReader, listEntries } from "./block-reader.ts";
import type { Block, Choice, Config, Extension, Parameter, Variable } from "../model/types.ts";
import { namePart } from "../jobs/job-names.ts";
import { toAxes, Regions } from "../rules/regions.ts";

const STEPS_TO_READ = 500_000_000;

interface Vector extends Parameter {
  /** The value that each choice was written as. */
  readonly nodes: readonly Node[];
}

export function readGitHubMatrix(
  matrix: Entry,
  reader: BlockReader,
): Pick<Config, "matrix" | "exclude" | "include" | "extensions"> {
  const { document, warnings } = reader;
  const effort = new Effort(STEPS_TO_READ);
  const refuse = (message: string, place: { offset: number }): never => {
    throw new InputError(message, document.locate(place));
  };
  const listIn = (entry: Entry): Node[] =>
    entry.value.kind === "list"
      ? entry.value.items
      : refuse(
          `${quote(entry.key)} must be a list${entry.value.kind === "map" ? ". For named legs, set syntax (--syntax) to azure-pipelines" : " that is written out"}.`,
          entry,
        );
  const itemsOf = (key: string): Node[] =>
    listEntries(matrix.value)
      .filter((entry) => entry.key === key)
      .flatMap(listIn)
      .map((item) =>
        listEntries(item).length > 0 ? item : refuse(`Each item of "${key}" must have keys and values.`, item),
      );

  const vectors = new Map<string, Vector>();
  for (const entry of listEntries(matrix.value).filter(({ key }) => key !== "include" && key !== "exclude")) {
    const nodes = listIn(entry);
    if (nodes.length === 0) refuse(`${quote(entry.key)} has no values.`, entry);
    if (vectors.has(entry.key.toLowerCase())) refuse(`${quote(entry.key)} is written twice.`, entry);
    const source = reader.source("matrix", matrix);
    const choices = nodes.map((value, i) => ({
      ...readChoice({ key: entry.key, offset: value.offset, value }, source, reader),
      id: `${vectors.size}:${i}`,
    }));
    vectors.set(entry.key.toLowerCase(), { name: entry.key, choices, nodes, location: document.locate(entry) });
  }
  const isOwn = ({ key }: Entry): boolean => vectors.has(key.toLowerCase());
  /** The jobs of the product that an item's values match. */
  const matched = (item: Node): Block => ({
    location: document.locate(item),
    parameters: listEntries(item)
      .filter(isOwn)
      .map((entry) => {
        const vector = vectors.get(entry.key.toLowerCase())!;
        effort.spend(30 * vector.nodes.length);
        return { ...vector, choices: vector.choices.filter((_, i) => matches(vector.nodes[i], entry.value)) };
      }),
  });

  const parameters = [...vectors.values()];
  const exclude = itemsOf("exclude").map((item) => {
    const block = matched(item);
    for (const [i, entry] of listEntries(item).entries()) {
      if (!isOwn(entry))
        refuse(`The matrix has no ${quote(entry.key)} to exclude by.${didYouMean(entry.key, vectors.keys())}`, entry);
      if (block.parameters[i]!.choices.length === 0)
        warnings.add(`This exclude can never match: ${quote(entry.key)} never has this value.`, document.locate(entry));
    }
    return block;
  });
  const regions = new Regions(toAxes(parameters), effort);
  const remaining = new Constraints(
    parameters.map(({ choices }) => choices.length),
    exclude.flatMap((block) => regions.matching(block)),
    effort,
  );
  const reachesAJob = (when: Block): boolean =>
    when.parameters.length === 0
      ? parameters.length > 0 && remaining.isSatisfiable
      : regions.matching(when).some((box) => remaining.rowIn(box));

  const [include, extensions]: [Block[], Extension[]] = [[], []];
  for (const item of itemsOf("include")) {
    const when = matched(item);
    const others = listEntries(item).filter((entry) => !isOwn(entry));
    if (reachesAJob(when)) {
      extensions.push({
        when,
        adds: new Map(others.map((entry) => [entry.key.toLowerCase(), variablesIn(entry, reader)])),
      });
      continue;
    }
    const own = [...listEntries(item).filter(isOwn), ...others].map((entry) => ({
      name: entry.key,
      choices: [readChoice(entry, reader.source("include", item), reader)],
      location: document.locate(entry),
    }));
    include.push({ parameters: own, location: when.location });
  }
  return { matrix: { parameters, location: document.locate(matrix) }, exclude, include, extensions };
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
  const [a, b] = [node?.value ?? null, pattern.value];
  // To GitHub 1.20 is 1.2, but here it stays a version of its own.
  if (typeof a === "number" && typeof b === "number") return textOf(node!) === textOf(pattern);
  return typeof a === "string" && typeof b === "string" ? a.toUpperCase() === b.toUpperCase() : Number(a) === Number(b);
}
