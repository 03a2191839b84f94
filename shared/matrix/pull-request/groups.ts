import { groupBy } from "../../base/collections/index.ts";
import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { isFile } from "../../base/files/index.ts";
import { listOf } from "../../base/text/index.ts";
import { generateJobs, type Job, KeyUse, type MatrixOptions, namePart } from "../generate/index.ts";
import { type AffectedPackage, identifyWorkspace } from "./affected-package.ts";
import { batchesOfSize, type Batching } from "./batches.ts";
import type { MatrixReference } from "./matrix-references.ts";

export const DEFAULT_BATCH_SIZE = 10;

export interface GroupOptions extends Pick<
  MatrixOptions,
  | "filters"
  | "replace"
  | "displayNameFilter"
  | "skipEnvironmentVariables"
  | "cwd"
  | "env"
  | "redact"
  | "syntax"
  | "maxNameLength"
> {
  /** Filters for indirect packages only. */
  readonly indirectFilters?: readonly string[];
  /** Give each indirect batch every job, and not just one. */
  readonly fullIndirect?: boolean;
  /** The most packages in a job, unless `maxJobs` needs more. Default: 10. */
  readonly batchSize?: number;
}

/** Preferences for grouping, which are dropped when they would exceed `maxJobs`. */
export interface Layout {
  /** No batch has packages of two workspaces. */
  readonly separatesWorkspaces: boolean;
  /** An indirect batch gets a job for each value of the non-sparse parameters. */
  readonly runsEverySlice: boolean;
}

/** The direct packages, or the indirect ones, that share a matrix and a workspace. Its batching may be changed. */
export interface Group extends Batching {
  readonly matrix: MatrixReference;
  readonly isDirect: boolean;
  /** Equal for groups that differ only in their workspace. */
  readonly series: number;
  readonly packagesByKey: ReadonlyMap<string, readonly AffectedPackage[]>;
  /** The matrix's jobs, before they are given batches. */
  readonly jobs: readonly Job[];
  /** When given, a batch gets one job of each of these lists, taken in turn, and not every job. */
  readonly slices?: readonly (readonly Job[])[];
  readonly nameSuffix: string;
}

/** A matrix with the filters and replacements of a ci.yml, and the packages that are tested on it. */
interface SharedMatrix {
  readonly matrix: MatrixReference;
  readonly filters: readonly string[];
  readonly replace: readonly string[];
  readonly packages: AffectedPackage[];
}

export const nameOfPlatform = ({ matrix }: Group, job: Job): string => `${matrix.name}/${job.name}`;

export function isBatched({ matrix, jobs }: Group): boolean {
  return matrix.isBatched && jobs.length > 0;
}

/** Groups the packages and generates each group's matrix. The direct groups come first. */
export function groupPackages(
  packages: readonly AffectedPackage[],
  options: GroupOptions,
  layout: Layout,
  warnings: Warnings,
): Group[] {
  const keyUse = new KeyUse();
  const generate = cachingGenerator(options, keyUse, warnings);
  const identify = (item: AffectedPackage): string => (layout.separatesWorkspaces ? identifyWorkspace(item) : "");
  // A key stands for every package of its workspace that has it, whichever group each is in.
  const namesakes = groupBy(packages, (item) => `${identify(item)}\0${item.key}`);
  const groups: Group[] = [];
  for (const isDirect of [true, false]) {
    const sharedMatrices = findSharedMatrices(packages.filter((item) => item.isDirect === isDirect));
    for (const shared of sharedMatrices) {
      const { matrix } = shared;
      const jobs = generate(shared, isDirect);
      if (jobs.length === 0) {
        const keys = [...new Set(shared.packages.map(({ key }) => key))];
        warnings.add(`After any filters, there is no job of the matrix ${matrix.name} for ${listOf(keys, "and", 10)}.`);
      }
      const common = {
        matrix,
        isDirect,
        jobs,
        series: groups.length,
        slices:
          isDirect || options.fullIndirect
            ? undefined
            : findSlices(jobs, layout.runsEverySlice ? matrix.nonSparseParameters : []),
        nameSuffix: sharedMatrices.length > 1 ? `_${namePart(options.redact?.(matrix.name) ?? matrix.name)}` : "",
      };
      for (const [workspace, own] of groupBy(shared.packages, matrix.isBatched ? identify : () => "")) {
        const packagesByKey = new Map(own.map(({ key }) => [key, namesakes.get(`${workspace}\0${key}`) ?? []]));
        groups.push({
          ...common,
          packagesByKey,
          ...batchesOfSize(packagesByKey.size, options.batchSize ?? DEFAULT_BATCH_SIZE),
        });
      }
    }
  }
  warnings.addAll(keyUse.warnings);
  return groups;
}

const findValue = ({ variables }: Job, parameter: string): unknown =>
  [...variables].find(([name]) => name.toLowerCase() === parameter.toLowerCase())?.[1];

/** The jobs, in a list for each combination of these parameters' values. */
function findSlices(jobs: readonly Job[], parameters: readonly string[]): Job[][] {
  return [...groupBy(jobs, (job) => JSON.stringify(parameters.map((name) => findValue(job, name)))).values()];
}

/** The non-sparse parameters of which an indirect batch may not get every value. */
export function listPartlyTested({ matrix, slices = [] }: Group): string[] {
  const isSplitBy = (name: string): boolean =>
    slices.every(
      (slice) =>
        slice.length === 1 ||
        slice.every((job) => findValue(job, name) !== undefined && findValue(job, name) === findValue(slice[0]!, name)),
    );
  return matrix.nonSparseParameters.filter((name) => !isSplitBy(name));
}

/** Returns the distinct matrices of the packages, in order of first appearance. */
function findSharedMatrices(packages: readonly AffectedPackage[]): SharedMatrix[] {
  const byIdentity = new Map<string, SharedMatrix>();
  for (const item of packages) {
    const { matrices, filters, replace } = item;
    for (const matrix of matrices) {
      const identity = JSON.stringify([matrix.identity, filters, replace]);
      const shared = byIdentity.get(identity) ?? { matrix, filters, replace, packages: [] };
      shared.packages.push(item);
      byIdentity.set(identity, shared);
    }
  }
  return [...byIdentity.values()];
}

/** Returns a function that gives a matrix's jobs. Groups that ask for the same jobs share one generation. */
function cachingGenerator(
  options: GroupOptions,
  keyUse: KeyUse,
  warnings: Warnings,
): (shared: SharedMatrix, isDirect: boolean) => readonly Job[] {
  const { filters = [], indirectFilters = [], replace = [] } = options;
  const { cwd, env, displayNameFilter, skipEnvironmentVariables, redact, syntax, maxNameLength } = options;
  const commonOptions = { cwd, env, displayNameFilter, skipEnvironmentVariables, redact, syntax, maxNameLength };
  const cache = new Map<string, readonly Job[]>();
  return (shared, isDirect) => {
    const { path, location, selection, nonSparseParameters } = shared.matrix;
    if (path === undefined) return [{ name: "packages", variables: new Map() }];
    if (!isFile(path)) throw new InputError(`The matrix config ${path} is not a file. Correct the path.`, location);

    const request = {
      configPath: path,
      selection,
      nonSparseParameters,
      filters: [...shared.filters, ...filters, ...(isDirect ? [] : indirectFilters)],
      replace: [...shared.replace, ...replace],
    };
    const cacheKey = JSON.stringify(request);
    const jobs = cache.get(cacheKey) ?? generateJobs({ ...request, ...commonOptions }, warnings, { keyUse }).jobs;
    cache.set(cacheKey, jobs);
    return jobs;
  };
}
