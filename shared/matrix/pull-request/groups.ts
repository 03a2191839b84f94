import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { isFile } from "../../base/files/index.ts";
import {
  generateJobs,
  type Job,
  KeyUse,
  type MatrixOptions,
  MAX_JOBS,
  namePart,
  withSuffix,
} from "../generate/index.ts";
import { count, listOf } from "../../base/text/index.ts";
import { cutIntoBatches, type Timings } from "./batches.ts";
import type { Affected, MatrixEntry } from "./entries.ts";

export interface GroupOptions extends Pick<
  MatrixOptions,
  "filters" | "replace" | "displayNameFilter" | "skipEnvironmentVariables" | "cwd" | "env" | "redact"
> {
  /** Filters for indirect packages only. */
  readonly indirectFilters?: readonly string[];
  /** Give each indirect batch every job, and not just one. */
  readonly fullIndirect?: boolean;
  /** The most packages in a job, unless `maxJobs` needs more. Default: 10. */
  readonly batchSize?: number;
}

/** The packages of one kind that share a matrix. */
export interface Group {
  readonly entry: MatrixEntry;
  readonly isDirect: boolean;
  readonly keys: readonly string[];
  readonly jobs: readonly Job[];
  readonly takesEveryJob: boolean;
  readonly nameSuffix: string;
  batchSize: number;
}

/** Direct groups first, each kind in order of first appearance. */
export function groupPackages(packages: readonly Affected[], options: GroupOptions, warnings: Warnings): Group[] {
  const keyUse = new KeyUse();
  const generated = new Map<string, readonly Job[]>();
  const groups = [true, false].flatMap((isDirect) => {
    const members = new Map<string, { entry: MatrixEntry; first: Affected; keys: Set<string> }>();
    for (const item of packages.filter((candidate) => candidate.isDirect === isDirect)) {
      for (const entry of item.entries) {
        const identity = JSON.stringify([entry.identity, item.filters, item.replace]);
        if (!members.get(identity)?.keys.add(item.key))
          members.set(identity, { entry, first: item, keys: new Set([item.key]) });
      }
    }
    return Array.from(members.values(), ({ entry, first, keys }): Group => {
      const filters = [
        ...first.filters,
        ...(options.filters ?? []),
        ...(isDirect ? [] : (options.indirectFilters ?? [])),
      ];
      const request = {
        configPath: entry.path ?? "",
        selection: entry.selection,
        nonSparseParameters: entry.nonSparseParameters,
        filters,
        replace: [...first.replace, ...(options.replace ?? [])],
      };
      const { cwd, env, displayNameFilter, skipEnvironmentVariables, redact } = options;
      if (entry.path !== undefined && !isFile(entry.path))
        throw new InputError(`The matrix config ${entry.path} is not a file. Correct the path.`, entry.location);
      const jobs =
        entry.path === undefined
          ? [{ name: "packages", variables: new Map() }]
          : (generated.get(JSON.stringify(request)) ??
            generateJobs({ ...request, cwd, env, displayNameFilter, skipEnvironmentVariables, redact }, warnings, {
              keyUse,
            }).jobs);
      generated.set(JSON.stringify(request), jobs);
      if (jobs.length === 0)
        warnings.add(
          `After any filters, there is no job of the matrix ${entry.name} for ${listOf([...keys], "and", 10)}.`,
        );
      const nameSuffix = members.size > 1 ? `_${namePart(redact?.(entry.name) ?? entry.name)}` : "";
      return {
        entry,
        isDirect,
        keys: [...keys],
        jobs,
        takesEveryJob: isDirect || options.fullIndirect === true,
        nameSuffix,
        batchSize: options.batchSize ?? 10,
      };
    });
  });
  warnings.addAll(keyUse.warnings);
  return groups;
}

const batchCount = ({ keys, batchSize }: Group): number => Math.ceil(keys.length / batchSize);
const isBatched = ({ entry, jobs }: Group): boolean => entry.isBatched && jobs.length > 0;

function jobCount(groups: readonly Group[]): number {
  // The direct and the indirect group of an unbatched matrix emit the same jobs.
  const unbatched = new Set(
    groups
      .filter((group) => !isBatched(group))
      .flatMap(({ jobs }) => jobs.map(({ name, variables }) => JSON.stringify([name, ...variables]))),
  );
  return groups
    .filter(isBatched)
    .reduce((sum, group) => sum + batchCount(group) * (group.takesEveryJob ? group.jobs.length : 1), unbatched.size);
}

/** Grows batches until the jobs are few enough, always in the group whose batches that leaves the lightest. */
export function fitWithin(groups: readonly Group[], maxJobs: number | undefined, timings: Timings = () => 1): void {
  if (maxJobs === undefined) {
    if (jobCount(groups) > MAX_JOBS)
      throw new InputError(
        `This would make more than the limit of ${count(MAX_JOBS, "job")}. Set maxJobs (--max-jobs).`,
      );
    return;
  }
  const work = new Map(groups.map((group) => [group, group.keys.reduce((sum, key) => sum + timings(key), 0)]));
  const loadIfGrown = (group: Group): number => work.get(group)! / (batchCount(group) - 1);
  while (jobCount(groups) > maxJobs) {
    const [next] = groups
      .filter((group) => isBatched(group) && batchCount(group) > 1)
      .sort((a, b) => loadIfGrown(a) - loadIfGrown(b));
    if (!next) {
      throw new InputError(
        `Even with one batch for each matrix there are ${count(jobCount(groups), "job")}, and maxJobs is ${maxJobs}. Raise it, or select fewer jobs; no package is dropped to meet it.`,
      );
    }
    next.batchSize = Math.ceil(next.keys.length / (batchCount(next) - 1));
  }
}

/** The variables that a job gets, each with what it lists for one key of the job's batch. */
export type Settings = ReadonlyMap<string, (key: string) => readonly string[]>;

function withBatch(variables: Job["variables"], settings: Settings, batch: readonly string[]): Job["variables"] {
  const all = new Map(variables);
  for (const [setting, valuesOf] of settings) {
    const name = [...variables.keys()].find((own) => own.toLowerCase() === setting.toLowerCase()) ?? setting;
    all.set(name, [...new Set(batch.flatMap(valuesOf))].join(","));
  }
  return all;
}

/** A group's jobs, each with its batch in the variables of `settings`. Their names may not yet be distinct. */
export function batchedJobs(group: Group, settings: Settings, timings?: Timings): readonly Job[] {
  const { jobs, keys, isDirect, takesEveryJob, nameSuffix, batchSize } = group;
  if (!isBatched(group)) return jobs;
  const batches = cutIntoBatches(keys, batchCount(group), batchSize, timings);
  return batches.flatMap((batch, i) =>
    (takesEveryJob ? jobs : [jobs[i % jobs.length]!]).map(({ name, variables }) => ({
      name: withSuffix(name, nameSuffix + (!isDirect ? `_ib${i + 1}` : batches.length > 1 ? `_b${i + 1}` : "")),
      variables: withBatch(variables, settings, batch),
    })),
  );
}
