import { type Effort, ListedRows, type Target } from "../../covering/index.ts";
import type { Block, Combination } from "../model/types.ts";
import { fold } from "../model/values.ts";
import { JobIndex } from "../rules/job-index.ts";

/** Jobs that are given one by one, to choose among. Each variable is an axis, on which lacking it is one more value. */
export class JobTable {
  readonly rows: Int32Array[];
  readonly source: ListedRows;
  readonly #index: JobIndex;

  constructor(
    private readonly jobs: readonly Combination[],
    strength: number,
    effort: Effort,
  ) {
    const texts = jobs.map(
      (job) => new Map(job.flatMap(({ variables }) => variables.map((own) => [own.key, fold(own.text)]))),
    );
    const keys = [...new Set(texts.flatMap((own) => [...own.keys()]))];
    effort.spend(100 * keys.length * jobs.length);
    // Jobs without variables still need an axis.
    const axes = (keys.length > 0 ? keys : [""]).map((key) => ({ key, values: new Map<string | undefined, number>() }));
    this.rows = texts.map((own) =>
      Int32Array.from(axes, ({ key, values }) => {
        const text = own.get(key);
        const value = values.get(text) ?? values.size;
        values.set(text, value);
        return value;
      }),
    );
    this.source = new ListedRows(this.rows, { sizes: axes.map(({ values }) => values.size), strength, effort });
    this.#index = new JobIndex(jobs, effort);
  }

  /** The target of having a job that matches the block; undefined when none does. */
  target(block: Block): Target | undefined {
    return this.source.target(this.#index.matching(block).map((job) => this.rows[job]!));
  }

  /** The jobs of these rows, in the order in which the jobs were given. */
  toJobs(rows: readonly Int32Array[]): Combination[] {
    const chosen = new Set(rows);
    return this.jobs.filter((_, i) => chosen.has(this.rows[i]!));
  }
}
