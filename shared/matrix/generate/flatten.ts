// A config and its imports seen as one list of parameters.
import { type Box, topUp } from "../covering/index.ts";
import { Exclusion, identityOf } from "./exclude.ts";
import { forbiddenBoxes, type Rules } from "./forbidden.ts";
import { chainOf, type Choice, type Combination, type Config, type Parameter } from "./model.ts";
import { productSize } from "./select.ts";

/** In the order of a job's variables. A matrix without jobs has no part in any. */
export function allParameters(
  config: Config,
  isNonSparse: (parameter: Parameter) => boolean = () => false,
): Parameter[] {
  return chainOf(config).flatMap(({ matrix: { parameters } }) =>
    productSize(parameters) === 0 ? [] : parameters.toSorted((a, b) => Number(isNonSparse(b)) - Number(isNonSparse(a))),
  );
}

export function forbiddenAcross(config: Config, parameters: readonly Parameter[], rules: Rules): Box[] {
  const exclusions = [
    ...rules.exclusions,
    ...chainOf(config).flatMap(({ exclude }) => exclude.map((block) => new Exclusion(block))),
  ];
  return forbiddenBoxes(
    parameters.map(({ choices }) => choices.map((choice) => [choice])),
    { ...rules, exclusions },
  );
}

/** More jobs for the tuples that were lost when rules that span an import forbade the imported jobs holding them. */
export function jobsForLostTuples(
  config: Config,
  parameters: readonly Parameter[],
  rules: Rules,
  strength: number,
  jobs: readonly Combination[],
): Combination[] {
  const problem = {
    sizes: parameters.map(({ choices }) => choices.length),
    strength,
    forbidden: forbiddenAcross(config, parameters, rules),
  };
  return topUp(
    problem,
    Array.from(rowsOf(parameters, jobs), (row) => row.slice()),
  ).map((row) => parameters.map(({ choices }, axis) => choices[row[axis]!]!));
}

/** Each job's value on each parameter, or -1. An included job has a value if it has that value's variables. The array is reused. */
export function* rowsOf(parameters: readonly Parameter[], jobs: readonly Combination[]): Generator<Int32Array> {
  const places = new Map<Choice, [number, number]>(
    parameters.flatMap(({ choices }, axis) => choices.map((choice, value) => [choice, [axis, value]])),
  );
  const row = new Int32Array(parameters.length);
  for (const job of jobs) {
    row.fill(-1);
    for (const choice of job) {
      const place = places.get(choice);
      if (place) row[place[0]] = place[1];
    }
    if (row.includes(-1)) {
      const has = new Set(job.flatMap(({ variables }) => variables.map(identityOf)));
      const matches = ({ variables }: Choice): boolean =>
        variables.length > 0 && variables.every((variable) => has.has(identityOf(variable)));
      for (const [axis, { choices }] of parameters.entries())
        if (row[axis] === -1) row[axis] = choices.findIndex(matches);
    }
    yield row;
  }
}
