import { InputError } from "../../../base/diagnostics/index.ts";
import { type Job, valueText } from "../model/types.ts";

/** Spreading is quadratic, and beyond this many jobs a rotation is too slow for its order to matter. */
const MOST_SPREAD = 2000;

interface Rotation {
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
      return uses.get(key) ?? uses.set(key, { times: 0 }).get(key)!;
    }),
  }));
  return jobs.map(() => {
    const scores = waiting.map(({ values }) => values.reduce((sum, { times }) => sum + times, 0));
    const [next] = waiting.splice(scores.indexOf(Math.min(...scores)), 1);
    for (const value of next!.values) value.times++;
    return next!.index;
  });
}
