import { groupBy } from "../../base/collections/index.ts";
import { type Job, withSuffix } from "../generate/index.ts";
import type { AffectedPackage } from "./affected-package.ts";
import { type BatchVariable, withBatch } from "./batch-variables.ts";
import { cutIntoBatches } from "./batches.ts";
import { type Group, isBatched, nameOfPlatform } from "./groups.ts";
import type { Timings } from "./timings/timings.ts";

/** A job, with what its time is made of. */
export interface PlannedJob extends Job {
  readonly group: Group;
  /** The matrix's job that it is a copy of. */
  readonly platform: string;
  /** Empty for a job of a matrix that is not batched. */
  readonly packages: readonly AffectedPackage[];
}

/** Returns the groups' jobs, each with its batch in `batchVariables`. Their names may not yet be distinct, nor within `maxNameLength`. */
export function makeBatchJobs(
  groups: readonly Group[],
  batchVariables: readonly BatchVariable[],
  { timings, planSuffix = "", maxNameLength }: { timings?: Timings; planSuffix?: string; maxNameLength?: number } = {},
): PlannedJob[] {
  // The workspaces of one matrix are groups of their own, whose batches are numbered together.
  return [...groupBy(groups, ({ series }) => series).values()].flatMap((series) => {
    const unbatched = series.filter((group) => !isBatched(group));
    if (unbatched.length > 0)
      return unbatched.flatMap((group) =>
        group.jobs.map((job) => ({ ...job, group, platform: nameOfPlatform(group, job), packages: [] })),
      );

    const batches = series.flatMap((group) =>
      cutIntoBatches([...group.packagesByKey.keys()], group, timings?.secondsFor).map((keys) => ({ group, keys })),
    );
    return batches.flatMap(({ group, keys }, i) => {
      const suffix = group.nameSuffix + batchSuffix(group, i + 1, batches.length) + planSuffix;
      const packages = keys.flatMap((key) => group.packagesByKey.get(key) ?? []);
      const jobs = group.slices?.map((slice) => slice[i % slice.length]!) ?? group.jobs;
      return jobs.map((job) => ({
        name: maxNameLength ? job.name + suffix : withSuffix(job.name, suffix),
        variables: withBatch(job.variables, batchVariables, packages),
        group,
        platform: nameOfPlatform(group, job),
        packages,
      }));
    });
  });
}

function batchSuffix({ isDirect }: Group, batchNumber: number, batchCount: number): string {
  if (!isDirect) return `_ib${batchNumber}`;
  return batchCount > 1 ? `_b${batchNumber}` : "";
}
