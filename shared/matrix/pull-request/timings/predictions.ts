import { count, type Passage } from "../../../base/text/index.ts";
import type { PlannedJob } from "../batch-jobs.ts";
import { predictSeconds, type Timings } from "./timings.ts";

const LONGEST_BAR = 30;
const MOST_JOBS_SHOWN = 256;

function formatDuration(seconds: number): string {
  return seconds < 90 ? `${Math.round(seconds)} s` : `${(seconds / 60).toFixed(1)} min`;
}

/** Each job's predicted time as a bar, and the time saved. `allKeys` has the repository's packages, where they are known. */
export function describePredictions(
  jobs: readonly PlannedJob[],
  timings: Timings,
  allKeys: readonly string[],
  targetMinutes?: number,
): Passage[] {
  const predicted = jobs
    .filter(({ packages }) => packages.length > 0)
    .map(({ name, platform, packages }) => ({
      name,
      seconds: predictSeconds(
        timings,
        platform,
        packages.map(({ key }) => key),
      ),
    }));
  const slowest = predicted.reduce((most, { seconds }) => Math.max(most, seconds), 0);
  const tested = new Set(jobs.flatMap(({ packages }) => packages.map(({ key }) => key)));
  const sum = (keys: Iterable<string>): number => [...keys].reduce((total, key) => total + timings.secondsFor(key), 0);
  const skipped = new Set(allKeys.filter((key) => !tested.has(key)));
  const share = Math.round((100 * sum(skipped)) / (sum(skipped) + sum(tested) || 1));

  const passages: Passage[] = [];
  const isOverTarget = targetMinutes !== undefined && slowest > 60 * targetMinutes;
  const overTarget = isOverTarget
    ? " That is over targetMinutes, because of maxJobs, one slow package or the set-up."
    : "";
  if (predicted.length > 0) passages.push(`The slowest job should take ${formatDuration(slowest)}.${overTarget}`);
  if (skipped.size > 0)
    passages.push(
      `Leaving out ${count(skipped.size, "package")} saves ${formatDuration(sum(skipped))} on each platform, which is ${share}% of testing everything.`,
    );
  const toBar = (seconds: number): string =>
    "\u2588".repeat(Math.max(1, Math.round((LONGEST_BAR * seconds) / (slowest || 1))));
  const rows = predicted
    .slice(0, MOST_JOBS_SHOWN)
    .map(({ name, seconds }) => [name, formatDuration(seconds), toBar(seconds)]);
  return [...passages, { header: ["Job", "Predicted", ""], rows }];
}
