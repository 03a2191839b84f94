import { InputError } from "../../../base/diagnostics/index.ts";
import { Effort, type Share, TupleSpace } from "../../covering/index.ts";
import { nameJobs, type Namer } from "../jobs/job-names.ts";
import type { Filter } from "../jobs/variable-filter.ts";
import { JOBS_IN_A_STAGE } from "../model/size-limits.ts";
import type { Combination, Config } from "../model/types.ts";
import { allParameters, flatten, toRows } from "../rules/flatten-imports.ts";

/** An explanation must cost little beside the matrix, so past these sizes it leaves the pairs out. */
const MOST_PAIRS = 200_000;
const MOST_PAIRS_IN_JOBS = 20_000_000;
/** Past these it leaves out the values too. */
const MOST_VALUES = 5000;
const MOST_STEPS = 300_000_000;

/** Both lists stop at 256 items. */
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

/** Counts the jobs that are dropped, and keeps the first few with the reason. */
export class DropList {
  count = 0;
  readonly #first: { combination: Combination; by: string }[] = [];

  constructor(private readonly toNamePart: Namer) {}

  /** `describeCause` is called only for a job that is listed. */
  add(combination: Combination, describeCause: () => string): void {
    if (this.count < JOBS_IN_A_STAGE) this.#first.push({ combination, by: describeCause() });
    this.count++;
  }

  list(): Explanation["dropped"] {
    return nameJobs(
      this.#first.map(({ combination }) => combination),
      this.toNamePart,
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
  return { jobs, dropped: dropped.list(), droppedCount: dropped.count, ...measureShares(config, filters, traces) };
}

function measureShares(
  config: Config,
  filters: readonly Filter[],
  traces: readonly Trace[],
): { values?: Share; pairs?: Share } {
  const parameters = allParameters(config);
  const sizes = parameters.map(({ choices }) => choices.length);
  const values = sizes.reduce((sum, size) => sum + size, 0);
  if (parameters.length === 0 || values > MOST_VALUES || config.syntax === "azure-pipelines") return {};
  const canCountPairs =
    sizes.length > 1 &&
    sizes.reduce((sum, size) => sum + size * (values - size), 0) / 2 <= MOST_PAIRS &&
    (traces.length * sizes.length ** 2) / 2 <= MOST_PAIRS_IN_JOBS;
  try {
    const flat = flatten(config, parameters, {
      rules: [],
      filters,
      openKeys: new Set(),
      effort: new Effort(MOST_STEPS),
    });
    const jobs = traces.map(({ asWritten }) => asWritten);
    const measure = (strength: number): Share =>
      new TupleSpace({ ...flat, strength }).measureShare(toRows(parameters, jobs));
    return { values: measure(1), pairs: canCountPairs ? measure(2) : undefined };
  } catch (error) {
    // The rules are too intricate to count with. The jobs are still right, so only the shares are left out.
    if (error instanceof InputError) return {};
    throw error;
  }
}
