// A config and its imports seen as one list of parameters.
import { append } from "../../../base/collections/index.ts";
import { FREE, type Problem, topUp } from "../../covering/index.ts";
import { identifyVariable } from "../model/choices.ts";
import { productSize } from "../model/combinations.ts";
import { importChain, listRules } from "../model/config-parts.ts";
import type { Choice, Combination, Config, Parameter } from "../model/types.ts";
import { forbiddenBoxes, regionBreaking, type Restrictions } from "./forbidden-regions.ts";
import { Regions, toAxes } from "./regions.ts";

/** The parameters of a config and its imports, in the order of a job's variables. A matrix without jobs adds none. */
export function allParameters(
  config: Config,
  isNonSparse: (parameter: Parameter) => boolean = () => false,
): Parameter[] {
  return importChain(config).flatMap(({ matrix: { parameters } }) =>
    productSize(parameters) === 0 ? [] : parameters.toSorted((a, b) => Number(isNonSparse(b)) - Number(isNonSparse(a))),
  );
}

export interface FlatProblem extends Omit<Problem, "strength"> {
  readonly regions: Regions;
  readonly toJob: (row: Int32Array) => Combination;
}

/** Makes a covering problem with an axis for each parameter. `restrictions` are those from outside the config. */
export function flatten(config: Config, parameters: readonly Parameter[], restrictions: Restrictions): FlatProblem {
  const { effort } = restrictions;
  const axes = toAxes(parameters);
  const regions = new Regions(axes, effort, config.extensions);
  // An import's rules know nothing of its importer's variables.
  const broken = importChain(config).flatMap((each) => {
    const own = new Set(allParameters(each));
    const visibleAxes = axes.map((axis, a) => (own.has(parameters[a]!) ? axis : axis.map(() => [])));
    const scope = each === config ? regions : new Regions(visibleAxes, effort);
    return listRules(each).flatMap((rule) => regionBreaking(rule, scope));
  });
  return {
    sizes: axes.map(({ length }) => length),
    forbidden: [...forbiddenBoxes(regions, restrictions), ...broken],
    effort,
    regions,
    toJob: (row) => parameters.map(({ choices }, axis) => choices[row[axis]!]!),
  };
}

/** A rule that spans an import can forbid the only imported job that holds some tuple. Returns jobs for those tuples. */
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

/** A choice, with its place in a row. */
interface Cell {
  readonly choice: Choice;
  readonly axis: number;
  readonly value: number;
}

/** Yields each job's value on each parameter, or FREE where it has none. The array is reused for the next job. */
export function* toRows(parameters: readonly Parameter[], jobs: readonly Combination[]): Generator<Int32Array> {
  const cells = parameters.flatMap(({ choices }, axis) => choices.map((choice, value) => ({ choice, axis, value })));
  const cellByChoice = new Map(cells.map((cell) => [cell.choice, cell]));
  let cellsByFirstVariable: Map<string, Cell[]> | undefined;
  const row = new Int32Array(parameters.length);
  for (const job of jobs) {
    row.fill(FREE);
    for (const choice of job) {
      const cell = cellByChoice.get(choice);
      if (cell) row[cell.axis] = cell.value;
    }
    if (row.includes(FREE)) {
      cellsByFirstVariable ??= indexByFirstVariable(cells);
      fillFromVariables(row, job, cellsByFirstVariable);
    }
    yield row;
  }
}

/** One variable is enough to find a choice by, since a job that has the choice has all its variables. */
function indexByFirstVariable(cells: readonly Cell[]): Map<string, Cell[]> {
  const index = new Map<string, Cell[]>();
  for (const cell of cells) {
    const [first] = cell.choice.variables;
    if (first) append(index, identifyVariable(first), cell);
  }
  return index;
}

/** An included job has choices of its own. On each free axis it counts as the first value whose variables it has. */
function fillFromVariables(row: Int32Array, job: Combination, cellsByFirstVariable: ReadonlyMap<string, Cell[]>): void {
  const held = new Set(job.flatMap(({ variables }) => variables.map(identifyVariable)));
  const candidates = [...held]
    .flatMap((identity) => cellsByFirstVariable.get(identity) ?? [])
    .filter(({ axis }) => row[axis] === FREE);
  for (const { choice, axis, value } of candidates) {
    const isFirst = row[axis] === FREE || value < row[axis]!;
    if (isFirst && choice.variables.every((variable) => held.has(identifyVariable(variable)))) row[axis] = value;
  }
}
