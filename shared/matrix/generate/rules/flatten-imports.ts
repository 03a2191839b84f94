// A config and its imports seen as one list of parameters.
import { append } from "../../../base/collections/index.ts";
import { type Problem, topUp } from "../../covering/index.ts";
import { breaking, forbiddenBoxes, type Restrictions } from "./forbidden-regions.ts";
import {
  importChain,
  type Choice,
  type Combination,
  type Config,
  identifyVariable,
  type Parameter,
  listRules,
} from "../model/types.ts";
import { toAxes, Regions } from "./regions.ts";
import { productSize } from "../model/combinations.ts";

/** In the order of a job's variables. A matrix without jobs has no part in any. */
export function allParameters(
  config: Config,
  isNonSparse: (parameter: Parameter) => boolean = () => false,
): Parameter[] {
  return importChain(config).flatMap(({ matrix: { parameters } }) =>
    productSize(parameters) === 0 ? [] : parameters.toSorted((a, b) => Number(isNonSparse(b)) - Number(isNonSparse(a))),
  );
}

export interface Flat extends Omit<Problem, "strength"> {
  readonly regions: Regions;
  readonly toJob: (row: Int32Array) => Combination;
}

/** `limits` are those from outside the config. */
export function flatten(config: Config, parameters: readonly Parameter[], restrictions: Restrictions): Flat {
  const { effort } = restrictions;
  const axes = toAxes(parameters);
  const regions = new Regions(axes, effort, config.extensions);
  // An import's rules know nothing of its importer's variables.
  const broken = importChain(config).flatMap((each) => {
    const own = new Set(allParameters(each));
    const seen = axes.map((axis, a) => (own.has(parameters[a]!) ? axis : axis.map(() => [])));
    const scope = each === config ? regions : new Regions(seen, effort);
    return listRules(each).flatMap((rule) => breaking(rule, scope));
  });
  return {
    sizes: axes.map(({ length }) => length),
    forbidden: [...forbiddenBoxes(regions, restrictions), ...broken],
    effort,
    regions,
    toJob: (row) => parameters.map(({ choices }, axis) => choices[row[axis]!]!),
  };
}

/** More jobs for the tuples that were lost when rules that span an import forbade the imported jobs holding them. */
export function jobsForLostTuples(
  config: Config,
  parameters: readonly Parameter[],
  restrictions: Restrictions,
  strength: number,
  jobs: readonly Combination[],
): Combination[] {
  const flat = flatten(config, parameters, restrictions);
  const rows = Array.from(toRows(parameters, jobs), (row) => row.slice());
  return topUp({ ...flat, strength }, rows).map(flat.toJob);
}

/** Each job's value on each parameter, or -1. An included job has a value if it has that value's variables. The array is reused. */
export function* toRows(parameters: readonly Parameter[], jobs: readonly Combination[]): Generator<Int32Array> {
  const places = new Map<Choice, [number, number]>(
    parameters.flatMap(({ choices }, axis) => choices.map((choice, value) => [choice, [axis, value]])),
  );
  // Each choice is filed under its first variable, since a job that has it must have that.
  const filed = new Map<string, Choice[]>();
  const file = (): void => {
    for (const choice of places.keys()) {
      const first = choice.variables[0] && identifyVariable(choice.variables[0]);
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
      const has = new Set(job.flatMap(({ variables }) => variables.map(identifyVariable)));
      const own = row.slice();
      for (const choice of [...has].flatMap((identity) => filed.get(identity) ?? [])) {
        const [axis, value] = places.get(choice)!;
        const isEarlier = own[axis] === -1 && (row[axis] === -1 || value < row[axis]!);
        if (isEarlier && choice.variables.every((variable) => has.has(identifyVariable(variable)))) row[axis] = value;
      }
    }
    yield row;
  }
}
