// A config and its imports seen as one list of parameters.
import { append } from "../../../base/collections/index.ts";
import { type Problem, topUp } from "../../covering/index.ts";
import { breaking, forbiddenBoxes, type Limits } from "./forbidden-regions.ts";
import {
  chainOf,
  type Choice,
  type Combination,
  type Config,
  identityOf,
  type Parameter,
  rulesOf,
} from "../model/types.ts";
import { axesOf, Regions } from "./regions.ts";
import { productSize } from "../model/combinations.ts";

/** In the order of a job's variables. A matrix without jobs has no part in any. */
export function allParameters(
  config: Config,
  isNonSparse: (parameter: Parameter) => boolean = () => false,
): Parameter[] {
  return chainOf(config).flatMap(({ matrix: { parameters } }) =>
    productSize(parameters) === 0 ? [] : parameters.toSorted((a, b) => Number(isNonSparse(b)) - Number(isNonSparse(a))),
  );
}

export interface Flat extends Omit<Problem, "strength"> {
  readonly regions: Regions;
  readonly jobOf: (row: Int32Array) => Combination;
}

/** `limits` are those from outside the config. */
export function flatten(config: Config, parameters: readonly Parameter[], limits: Limits): Flat {
  const { work } = limits;
  const axes = axesOf(parameters);
  const regions = new Regions(axes, work, config.extensions);
  // An import's rules know nothing of its importer's variables.
  const broken = chainOf(config).flatMap((each) => {
    const own = new Set(allParameters(each));
    const seen = axes.map((axis, a) => (own.has(parameters[a]!) ? axis : axis.map(() => [])));
    const scope = each === config ? regions : new Regions(seen, work);
    return rulesOf(each).flatMap((rule) => breaking(rule, scope));
  });
  return {
    sizes: axes.map(({ length }) => length),
    forbidden: [...forbiddenBoxes(regions, limits), ...broken],
    work,
    regions,
    jobOf: (row) => parameters.map(({ choices }, axis) => choices[row[axis]!]!),
  };
}

/** More jobs for the tuples that were lost when rules that span an import forbade the imported jobs holding them. */
export function jobsForLostTuples(
  config: Config,
  parameters: readonly Parameter[],
  limits: Limits,
  strength: number,
  jobs: readonly Combination[],
): Combination[] {
  const flat = flatten(config, parameters, limits);
  const rows = Array.from(rowsOf(parameters, jobs), (row) => row.slice());
  return topUp({ ...flat, strength }, rows).map(flat.jobOf);
}

/** Each job's value on each parameter, or -1. An included job has a value if it has that value's variables. The array is reused. */
export function* rowsOf(parameters: readonly Parameter[], jobs: readonly Combination[]): Generator<Int32Array> {
  const places = new Map<Choice, [number, number]>(
    parameters.flatMap(({ choices }, axis) => choices.map((choice, value) => [choice, [axis, value]])),
  );
  // Each choice is filed under its first variable, since a job that has it must have that.
  const filed = new Map<string, Choice[]>();
  const file = (): void => {
    for (const choice of places.keys()) {
      const first = choice.variables[0] && identityOf(choice.variables[0]);
      if (first) append(filed, first, choice);
    }
  };
  const row = new Int32Array(parameters.length);
  for (const job of jobs) {
    row.fill(-1);
    for (const choice of job) {
      const place = places.get(choice);
      if (place) row[place[0]] = place[1];
    }
    if (row.includes(-1)) {
      if (filed.size === 0) file();
      const has = new Set(job.flatMap(({ variables }) => variables.map(identityOf)));
      const own = row.slice();
      for (const choice of [...has].flatMap((identity) => filed.get(identity) ?? [])) {
        const [axis, value] = places.get(choice)!;
        const isEarlier = own[axis] === -1 && (row[axis] === -1 || value < row[axis]!);
        if (isEarlier && choice.variables.every((variable) => has.has(identityOf(variable)))) row[axis] = value;
      }
    }
    yield row;
  }
}
