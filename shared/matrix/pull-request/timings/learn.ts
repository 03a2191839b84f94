// From earlier runs' jobs to timings.
import type { AffectedPackage } from "../affected-package.ts";
import { fitTimes } from "./fit.ts";
import { type KnownPackage, MOST_SECONDS, Numbering, type TimedRun } from "./stored-plan.ts";
import { median, type Timings } from "./timings.ts";

const MOST_RUNS = 40;
/** Packages summed over jobs. It bounds the fit's time and the attachment's size. */
const MOST_MENTIONS = 200_000;
const MOST_PACKAGES = 50_000;

export interface Knowledge {
  readonly packages: readonly KnownPackage[];
  /** The latest first. */
  readonly runs: readonly TimedRun[];
}

type Current = readonly Pick<AffectedPackage, "key" | "path">[];

/** Fits the times anew. There are no timings until some job has been timed. */
export function learn(earlier: Knowledge, current: Current): Knowledge & { readonly timings?: Timings } {
  const { packages, runs: allRuns } = followRenames(earlier, current);
  const runs = keepLatest(allRuns);
  // The affected packages go first, so that those which left the repository long ago are the ones forgotten.
  const known = new Map<string, KnownPackage>(current.map(({ key, path }) => [key, { key, path }]));
  for (const item of packages.slice(0, MOST_PACKAGES)) known.set(item.key, { ...item, ...known.get(item.key) });

  const keys = new Numbering(known.keys());
  const platforms = new Numbering();
  const observations = runs
    .filter(({ jobs }) => jobs.length > 0)
    .flatMap(({ jobs }, age) =>
      jobs.map((job) => ({
        platform: platforms.of(job.platform),
        packages: job.keys.map((key) => keys.of(key)),
        seconds: job.seconds,
        age,
      })),
    );
  if (observations.length === 0) return { packages: [...known.values()], runs };

  const last = keys.names.map((key) => known.get(key)?.seconds);
  const fit = fitTimes(observations, last, platforms.names.length);
  const isObserved = new Set(observations.flatMap((observation) => observation.packages));
  const estimated = keys.names.map((key, i) => {
    const isEstimated = isObserved.has(i) || last[i] !== undefined;
    return {
      key,
      path: known.get(key)?.path,
      seconds: isEstimated ? Number(Math.min(fit.seconds[i]!, MOST_SECONDS).toPrecision(4)) : undefined,
    };
  });
  const secondsByKey = new Map(estimated.map(({ key, seconds }) => [key, seconds]));
  const usual = median(estimated.flatMap(({ seconds }) => seconds ?? [])) ?? 1;
  const byPlatform = new Map(platforms.names.map((name, i) => [name, fit.platforms[i]!]));
  const newPlatform = { setUp: median(fit.platforms.map(({ setUp }) => setUp)) ?? 0, pace: 1 };
  return {
    packages: estimated,
    runs,
    timings: {
      secondsFor: (key) => secondsByKey.get(key) ?? usual,
      platform: (name) => byPlatform.get(name) ?? newPlatform,
    },
  };
}

/** A package with a new key in a known folder has been renamed, and keeps its history. */
function followRenames({ packages, runs }: Knowledge, current: Current): Knowledge {
  const knownKeys = new Set(packages.map(({ key }) => key));
  const currentKeys = new Set(current.map(({ key }) => key));
  const newKeyByPath = new Map(
    current.filter(({ key, path }) => path && !knownKeys.has(key)).map(({ key, path }) => [path, key]),
  );
  const renames = new Map(
    packages.filter(({ key }) => !currentKeys.has(key)).map(({ key, path }) => [key, newKeyByPath.get(path)]),
  );
  const rename = (key: string): string => renames.get(key) ?? key;
  return {
    packages: packages.map((item) => ({ ...item, key: rename(item.key) })),
    runs: runs.map(({ id, jobs }) => ({ id, jobs: jobs.map((job) => ({ ...job, keys: job.keys.map(rename) })) })),
  };
}

function keepLatest(runs: readonly TimedRun[]): TimedRun[] {
  const kept: TimedRun[] = [];
  let mentions = 0;
  for (const run of runs.slice(0, MOST_RUNS)) {
    mentions += run.jobs.reduce((sum, { keys }) => sum + keys.length, 0);
    if (mentions > MOST_MENTIONS) break;
    kept.push(run);
  }
  return kept;
}
