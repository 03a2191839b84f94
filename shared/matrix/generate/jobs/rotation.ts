import { InputError } from "../../../base/diagnostics/index.ts";
import type { Job } from "../model/types.ts";
import { valueText } from "../model/values.ts";

/** Spreading is quadratic, and beyond this many jobs a rotation is too slow for its order to matter. */
const MOST_SPREAD = 2000;

export interface Rotation {
  readonly jobsPerRun: number;
  readonly runNumber: number;
}

export function parseRotation({ jobsPerRun, runNumber }: Partial<Rotation>): Rotation | undefined {
  if (jobsPerRun === undefined) return undefined;
  if (runNumber === undefined)
    throw new InputError(
      "jobsPerRun (--jobs-per-run) needs runNumber (--run-number): a number that grows by one with each run, such as a counter().",
    );
  if (!(Number.isSafeInteger(jobsPerRun) && jobsPerRun > 0 && Number.isSafeInteger(runNumber) && runNumber >= 0)) {
    throw new InputError("jobsPerRun must be a whole number from 1, and runNumber one from 0.");
  }
  return { jobsPerRun, runNumber };
}

/** The number of successive runs that it takes to run every job. */
export function countRuns(jobCount: number, { jobsPerRun }: Rotation): number {
  return Math.max(1, Math.ceil(jobCount / jobsPerRun));
}

/** The indexes of one run's jobs. Run 1 takes the first slice, and the slices wrap round, so that each is full. */
export function rotate(jobs: readonly Job[], { jobsPerRun, runNumber }: Rotation): number[] {
  if (jobs.length <= jobsPerRun) return [...jobs.keys()];
  const order = jobs.length > MOST_SPREAD ? [...jobs.keys()] : spread(jobs);
  const start = ((runNumber + jobs.length - 1) % jobs.length) * jobsPerRun;
  return Array.from({ length: jobsPerRun }, (_, i) => order[(start + i) % jobs.length]!).sort((a, b) => a - b);
}

/** An order in which neighbours differ, so that one run is not all Linux and the next all Windows. */
function spread(jobs: readonly Job[]): number[] {
  const uses = new Map<string, { times: number }>();
  const waiting = jobs.map(({ variables }, index) => ({
    index,
    values: Array.from(variables, ([name, value]) => {
      const key = `${name}=${valueText(value)}`;
      const use = uses.get(key) ?? { times: 0 };
      uses.set(key, use);
      return use;
    }),
  }));
  const order: number[] = [];
  while (waiting.length > 0) {
    // Take next the job whose values have been used least so far.
    const scores = waiting.map(({ values }) => values.reduce((sum, { times }) => sum + times, 0));
    const next = waiting.splice(scores.indexOf(Math.min(...scores)), 1)[0]!;
    for (const value of next.values) value.times++;
    order.push(next.index);
  }
  return order;
}
