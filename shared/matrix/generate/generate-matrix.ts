import { type Diagnostic, InputError, type Location, Warnings } from "../../base/diagnostics/index.ts";
import { resolveUserPath } from "../../base/files/index.ts";
import { withinRegexTimeLimit } from "../../base/regex/index.ts";
import { count, quote } from "../../base/text/index.ts";
import { Effort } from "../covering/index.ts";
import { type ConfigFiles, filesOnDisk } from "./config/config-source.ts";
import { loadConfig } from "./config/load-config.ts";
import { type MatrixOptions, parseOptions } from "./config/matrix-options.ts";
import { warnOfSecrets, warnOfUnknownNonSparse } from "./diagnostics/config-warnings.ts";
import { DropList, explain, type Explanation, type Trace } from "./diagnostics/explain.ts";
import { KeyUse } from "./diagnostics/unused-key-warnings.ts";
import { resolveEnvironment } from "./jobs/env-values.ts";
import { createNamer } from "./jobs/job-names.ts";
import { applyReplacements } from "./jobs/replacements.ts";
import { countRuns, rotate } from "./jobs/rotation.ts";
import type { Fields } from "./jobs/serialize.ts";
import type { Filter } from "./jobs/variable-filter.ts";
import { allVariables } from "./model/config-parts.ts";
import { JOBS_IN_A_STAGE, refuseTooMuchText } from "./model/size-limits.ts";
import { type Combination, type Config, type Job, type Selection, STRENGTHS } from "./model/types.ts";
import type { CoveringReport } from "./selection/covering-selection.ts";
import { expand, type ExpandOptions } from "./selection/expand-config.ts";
import { type BudgetReport, fitMaxJobs } from "./selection/fit-max-jobs.ts";
import { nameAndFilter } from "./selection/name-and-filter.ts";

export interface Matrix {
  readonly jobs: readonly Job[];
  readonly warnings: readonly Diagnostic[];
  /** For a covering selection: how the config's own selection, before includes, compares with the least possible. */
  readonly covering?: CoveringReport;
  /** In place of `covering`, when `maxJobs` is too few for the whole selection. */
  readonly budget?: BudgetReport;
  /** In the `github` syntax: the variables that are fields of an object. */
  readonly fields?: Fields;
  /** With `jobsPerRun`. Any `runs` successive runs hold all `of` jobs. */
  readonly rotation?: { readonly runs: number; readonly of: number };
  /** With `explain`. */
  readonly explanation?: Explanation;
}

/** Generates the jobs of a matrix config. Throws an InputError when the config or an option is bad. */
export function generateMatrix(options: MatrixOptions): Matrix {
  const warnings = new Warnings();
  const keyUse = new KeyUse();
  const matrix = generateJobs(options, warnings, { keyUse });
  warnings.addAll(keyUse.warnings);
  warnOfJobCount(matrix.jobs.length, warnings);
  return { ...matrix, warnings: warnings.list() };
}

/**
 * As `generateMatrix`, for a caller that generates several matrices and collects their warnings.
 * `files` is where configs are read from, by default the disk.
 */
export function generateJobs(
  options: MatrixOptions,
  warnings: Warnings,
  { files, keyUse }: { files?: ConfigFiles; keyUse?: KeyUse },
): Omit<Matrix, "warnings"> {
  const { cwd = process.cwd(), env = process.env, redact, maxNameLength } = options;
  const { selection, filters, replacements, nameFilter, nonSparse, rotation, syntax } = parseOptions(options);

  const loading = { cwd, files: files ?? filesOnDisk(cwd), warnings, syntax };
  const config = loadConfig(resolveUserPath(cwd, options.configPath), loading);
  const maxJobs = options.maxJobs ?? config.maxJobs;
  keyUse?.note(config, filters, replacements);
  warnOfUnknownNonSparse(nonSparse, config, warnings);

  const toNamePart = createNamer(config.displayNames, redact);
  const dropped = new DropList(toNamePart);
  const nonSparseKeys = new Set(nonSparse.map((name) => name.toLowerCase()));
  const selected = withDefaultLocation(config.matrix.location, () =>
    selectJobs(config, maxJobs, {
      selection,
      filters,
      warnings,
      dropped,
      effort: new Effort(),
      isNonSparse: ({ name }) => nonSparseKeys.has(name.toLowerCase()),
    }),
  );

  const replaced = applyReplacements(selected.jobs, replacements);
  const resolved = options.skipEnvironmentVariables ? replaced : resolveEnvironment(replaced, env);
  refuseTooMuchText(resolved, config.matrix.location);
  if (redact) warnOfSecrets(resolved, redact, warnings);

  const named = nameAndFilter(resolved, { toNamePart, nameFilter, maxNameLength, dropped, warnings });
  refuseMoreThanMaxJobs(named.jobs.length, maxJobs, selection, config.matrix.location);

  const inThisRun = rotation ? rotate(named.jobs, rotation) : [...named.jobs.keys()];
  const trace = (i: number): Trace => {
    const origin = named.origins[i]!;
    return { name: named.jobs[i]!.name, asWritten: selected.jobs[origin]!, final: resolved[origin]! };
  };
  // Once the display name filter has dropped a job, the selection's claims of coverage no longer hold.
  const { covering, budget } = named.isFiltered ? {} : selected;
  const fields = findObjectFields(config);
  return {
    jobs: inThisRun.map((i) => named.jobs[i]!),
    covering,
    ...(budget && { budget }),
    ...(fields.size > 0 && { fields }),
    rotation: rotation && { runs: countRuns(named.jobs.length, rotation), of: named.jobs.length },
    explanation: options.explain ? explain(config, filters, inThisRun.map(trace), dropped) : undefined,
  };
}

/** Returns the jobs with their values as written, after the filters. A covering selection is cut down to `maxJobs`. */
function selectJobs(
  config: Config,
  maxJobs: number | undefined,
  options: ExpandOptions,
): { jobs: readonly Combination[] } & Pick<Matrix, "covering" | "budget"> {
  const { selection, filters, dropped } = options;
  const { jobs: all, covering, legs } = expand(config, options);
  let jobs: readonly Combination[] = all;
  for (const filter of filters) jobs = applyFilter(jobs, filter, dropped);
  if (maxJobs === undefined || jobs.length <= maxJobs || selection === "all" || selection === "sparse")
    return { jobs, covering };
  return fitMaxJobs(config, { jobs, legs }, { maxJobs, strength: STRENGTHS[selection] }, options);
}

function applyFilter(jobs: readonly Combination[], filter: Filter, dropped: DropList): Combination[] {
  const isAccepted = withinRegexTimeLimit(jobs, (job) => filter.accepts(job));
  const kept: Combination[] = [];
  for (const [i, job] of jobs.entries()) {
    if (isAccepted[i]) kept.push(job);
    else dropped.add(job, () => `the filter ${quote(filter.source)}`);
  }
  return kept;
}

/** Gives a location to an InputError that has none, as those of the covering code do not. */
function withDefaultLocation<T>(location: Location, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError && !error.diagnostic.location ? new InputError(error.message, location) : error;
  }
}

function refuseMoreThanMaxJobs(
  jobs: number,
  maxJobs: number | undefined,
  selection: Selection,
  location: Location,
): void {
  if (maxJobs === undefined || jobs <= maxJobs) return;
  throw new InputError(
    `The ${selection} selection makes ${count(jobs, "job")}, and maxJobs is ${maxJobs}. Raise it, or use pairwise, which covers what it can in that many.`,
    location,
  );
}

function findObjectFields(config: Config): Fields {
  return new Map(allVariables(config).flatMap(({ name, fields }) => (fields ? [[name, fields]] : [])));
}

export function warnOfJobCount(jobs: number, warnings: Warnings): void {
  if (jobs === 0) {
    warnings.add(
      "The matrix has no jobs. Azure Pipelines still runs one job for an empty matrix, unless a condition compares it with '{}'.",
    );
  } else if (jobs > JOBS_IN_A_STAGE) {
    warnings.add(
      `The matrix has ${count(jobs, "job")}, but a stage holds at most ${JOBS_IN_A_STAGE}. Select fewer, or spread them over stages with filters.`,
    );
  }
}
