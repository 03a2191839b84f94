import { measureCoverage } from "../covering/index.ts";
import { InputError } from "../diagnostics/index.ts";
import { Exclusion, identityOf } from "./exclude.ts";
import type { Filter } from "./filter.ts";
import { forbiddenBoxes } from "./forbidden.ts";
import { JOBS_IN_A_STAGE } from "./limits.ts";
import { chainOf, type Choice, type Combination, type Config, type Parameter } from "./model.ts";
import { nameJobs } from "./names.ts";
import { productSize } from "./select.ts";

/** An explanation must cost little beside the matrix, so past these sizes it leaves the pairs out. */
const MOST_PAIRS = 200_000;
const MOST_PAIRS_IN_JOBS = 20_000_000;

export interface Share {
  readonly covered: number;
  /** Of those that the excludes and filters allow. */
  readonly total: number;
}

/** Both lists stop at 256 entries. */
export interface Explanation {
  readonly jobs: readonly {
    readonly name: string;
    readonly sources: readonly string[];
    readonly changes: readonly string[];
  }[];
  readonly dropped: readonly { readonly name: string; readonly by: string }[];
  readonly droppedCount: number;
  /** Over the parameters of the config and of its imports. Absent when there are too many to count. */
  readonly values?: Share;
  readonly pairs?: Share;
}

/** One job before and after its values were replaced and resolved. */
export interface Trace {
  readonly name: string;
  readonly asWritten: Combination;
  readonly final: Combination;
}

export class DropList {
  count = 0;
  readonly #first: { combination: Combination; by: string }[] = [];

  constructor(private readonly displayNames: Config["displayNames"]) {}

  /** Gives false, for use in a filter. */
  add(combination: Combination, by: string): false {
    if (this.count++ < JOBS_IN_A_STAGE) this.#first.push({ combination, by });
    return false;
  }

  list(): Explanation["dropped"] {
    return nameJobs(
      this.#first.map(({ combination }) => combination),
      this.displayNames,
    ).map(({ name }, i) => ({ name, by: this.#first[i]!.by }));
  }
}

export function explain(
  config: Config,
  filters: readonly Filter[],
  traces: readonly Trace[],
  dropped: DropList,
): Explanation {
  const jobs = traces.slice(0, JOBS_IN_A_STAGE).map(({ name, final }) => ({
    name,
    sources: [...new Set(final.map(({ source }) => source))],
    changes: final.flatMap(({ variables }) =>
      variables.flatMap((variable) => (variable.changedBy ?? []).map((rule) => `${variable.name} by ${rule}`)),
    ),
  }));
  return { jobs, dropped: dropped.list(), droppedCount: dropped.count, ...shares(config, filters, traces) };
}

function shares(
  config: Config,
  filters: readonly Filter[],
  traces: readonly Trace[],
): { values?: Share; pairs?: Share } {
  const chain = chainOf(config);
  const parameters = chain.flatMap(({ matrix }) => (productSize(matrix.parameters) === 0 ? [] : matrix.parameters));
  const sizes = parameters.map(({ choices }) => choices.length);
  const values = sizes.reduce((sum, size) => sum + size, 0);
  if (parameters.length === 0 || values > 5000) return {};
  const canCountPairs =
    sizes.length > 1 &&
    sizes.reduce((sum, size) => sum + size * (values - size), 0) / 2 <= MOST_PAIRS &&
    (traces.length * sizes.length ** 2) / 2 <= MOST_PAIRS_IN_JOBS;
  try {
    const exclusions = chain.flatMap(({ exclude }) => exclude.map((block) => new Exclusion(block)));
    const forbidden = forbiddenBoxes(
      parameters.map(({ choices }) => choices.map((choice) => [choice])),
      { exclusions, filters, openKeys: new Set() },
    );
    const measure = (strength: number): Share =>
      measureCoverage({ sizes, strength, forbidden }, rowsOf(parameters, traces));
    return { values: measure(1), pairs: canCountPairs ? measure(2) : undefined };
  } catch (error) {
    // The jobs are sound even when the rules are too intricate to count by.
    if (error instanceof InputError) return {};
    throw error;
  }
}

/** Each job's value on each parameter, or -1. An included job has a value if it has that value's variables. */
function* rowsOf(parameters: readonly Parameter[], traces: readonly Trace[]): Generator<Int32Array> {
  const places = new Map<Choice, [number, number]>(
    parameters.flatMap(({ choices }, axis) => choices.map((choice, value) => [choice, [axis, value]])),
  );
  const row = new Int32Array(parameters.length);
  for (const { asWritten } of traces) {
    row.fill(-1);
    for (const choice of asWritten) {
      const place = places.get(choice);
      if (place) row[place[0]] = place[1];
    }
    if (row.includes(-1)) {
      const has = new Set(asWritten.flatMap(({ variables }) => variables.map(identityOf)));
      const matches = ({ variables }: Choice): boolean =>
        variables.length > 0 && variables.every((variable) => has.has(identityOf(variable)));
      for (const [axis, { choices }] of parameters.entries())
        if (row[axis] === -1) row[axis] = choices.findIndex(matches);
    }
    yield row;
  }
}
