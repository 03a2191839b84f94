import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { isFile } from "../../base/files/index.ts";
import { listOf } from "../../base/text/index.ts";
import { generateJobs, type Job, KeyUse, type MatrixOptions, namePart } from "../generate/index.ts";
import type { AffectedPackage } from "./affected-package.ts";
import type { MatrixReference } from "./matrix-references.ts";

export const DEFAULT_BATCH_SIZE = 10;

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

/** The direct packages, or the indirect ones, that share a matrix. */
export interface Group {
  readonly matrix: MatrixReference;
  readonly isDirect: boolean;
  readonly keys: readonly string[];
  /** The matrix's jobs, before they are given batches. */
  readonly jobs: readonly Job[];
  /** Whether each batch gets all of `jobs`, or just one. */
  readonly takesEveryJob: boolean;
  readonly nameSuffix: string;
  /** Raised when `maxJobs` needs fewer batches. */
  batchSize: number;
}

/** A matrix with the filters and replacements of a ci.yml, and the packages that are tested on it. */
interface SharedMatrix {
  readonly matrix: MatrixReference;
  readonly filters: readonly string[];
  readonly replace: readonly string[];
  readonly keys: Set<string>;
}

export function countBatches({ keys, batchSize }: Group): number {
  return Math.ceil(keys.length / batchSize);
}

export function isBatched({ matrix, jobs }: Group): boolean {
  return matrix.isBatched && jobs.length > 0;
}

/** Groups the packages and generates each group's matrix. The direct groups come first. */
export function groupPackages(
  packages: readonly AffectedPackage[],
  options: GroupOptions,
  warnings: Warnings,
): Group[] {
  const keyUse = new KeyUse();
  const generate = cachingGenerator(options, keyUse, warnings);
  const groups: Group[] = [];
  for (const isDirect of [true, false]) {
    const sharedMatrices = findSharedMatrices(packages.filter((item) => item.isDirect === isDirect));
    for (const shared of sharedMatrices) {
      const { matrix } = shared;
      const keys = [...shared.keys];
      const jobs = generate(shared, isDirect);
      if (jobs.length === 0)
        warnings.add(`After any filters, there is no job of the matrix ${matrix.name} for ${listOf(keys, "and", 10)}.`);
      groups.push({
        matrix,
        isDirect,
        keys,
        jobs,
        takesEveryJob: isDirect || options.fullIndirect === true,
        nameSuffix: sharedMatrices.length > 1 ? `_${namePart(options.redact?.(matrix.name) ?? matrix.name)}` : "",
        batchSize: options.batchSize ?? DEFAULT_BATCH_SIZE,
      });
    }
  }
  warnings.addAll(keyUse.warnings);
  return groups;
}

/** Returns the distinct matrices of the packages, in order of first appearance. */
function findSharedMatrices(packages: readonly AffectedPackage[]): SharedMatrix[] {
  const byIdentity = new Map<string, SharedMatrix>();
  for (const { key, matrices, filters, replace } of packages) {
    for (const matrix of matrices) {
      const identity = JSON.stringify([matrix.identity, filters, replace]);
      const shared = byIdentity.get(identity) ?? { matrix, filters, replace, keys: new Set<string>() };
      shared.keys.add(key);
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
  const { cwd, env, displayNameFilter, skipEnvironmentVariables, redact } = options;
  const commonOptions = { cwd, env, displayNameFilter, skipEnvironmentVariables, redact };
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
