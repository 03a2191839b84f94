import { InputError } from "../../base/diagnostics/index.ts";
import { count } from "../../base/text/index.ts";
import { MAX_JOBS } from "../generate/index.ts";
import { batchesOfSize } from "./batches.ts";
import { type Group, isBatched } from "./groups.ts";

export function countJobs(groups: readonly Group[], countBatches = (group: Group): number => group.batchCount): number {
  let batchedJobs = 0;
  // The direct and the indirect group of an unbatched matrix emit the same jobs, which count once.
  const unbatchedJobs = new Set<string>();
  for (const group of groups) {
    if (isBatched(group)) batchedJobs += countBatches(group) * (group.slices ?? group.jobs).length;
    else for (const { name, variables } of group.jobs) unbatchedJobs.add(JSON.stringify([name, ...variables]));
  }
  return batchedJobs + unbatchedJobs.size;
}

/**
 * Takes batches away until there are at most `maxJobs` jobs.
 * Each round takes one from the group whose remaining batches would then be the quickest.
 */
export function growBatchesToFit(
  groups: readonly Group[],
  maxJobs: number | undefined,
  secondsFor: (key: string) => number = () => 1,
): void {
  if (maxJobs === undefined) {
    if (countJobs(groups) > MAX_JOBS)
      throw new InputError(
        `This would make more than the limit of ${count(MAX_JOBS, "job")}. Set maxJobs (--max-jobs).`,
      );
    return;
  }
  const timedGroups = groups.filter(isBatched).map((group) => ({
    group,
    seconds: [...group.packagesByKey.keys()].reduce((sum, key) => sum + secondsFor(key), 0),
  }));
  while (countJobs(groups) > maxJobs) {
    const [quickest] = timedGroups
      .map(({ group, seconds }) => ({ group, seconds, batchesLeft: group.batchCount - 1 }))
      .filter(({ batchesLeft }) => batchesLeft > 0)
      .sort((a, b) => a.seconds / a.batchesLeft - b.seconds / b.batchesLeft);
    if (!quickest) {
      throw new InputError(
        `Even with one batch for each matrix there are ${count(countJobs(groups), "job")}, and maxJobs is ${maxJobs}. Raise it, or select fewer jobs; no package is dropped to meet it.`,
      );
    }
    const { group, batchesLeft } = quickest;
    const packages = group.packagesByKey.size;
    // Batches that are cut by time have no size to raise.
    if (group.batchSize === Infinity) group.batchCount = batchesLeft;
    else Object.assign(group, batchesOfSize(packages, Math.ceil(packages / batchesLeft)));
  }
}
