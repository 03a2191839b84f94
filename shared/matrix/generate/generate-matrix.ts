import { type Diagnostic, InputError, type Location, Warnings } from "../../base/diagnostics/index.ts";
import { resolveUserPath } from "../../base/files/index.ts";
import type { Environment } from "../../base/command/index.ts";
import { UserRegex, withinRegexTimeLimit } from "../../base/regex/index.ts";
import { count, listOf, quote } from "../../base/text/index.ts";
import { Effort } from "../covering/index.ts";
import { warnOfSecrets, warnOfUnknownNonSparse } from "./diagnostics/config-warnings.ts";
import { type BudgetReport, fitMaxJobs } from "./selection/fit-max-jobs.ts";
import { type ConfigFiles, filesOnDisk } from "./config/config-source.ts";
import { loadConfig } from "./config/load-config.ts";
import { resolveEnvironment } from "./jobs/env-values.ts";
import { expand, type ExpandOptions } from "./selection/expand-config.ts";
import { DropList, explain, type Explanation, type Trace } from "./diagnostics/explain.ts";
import { Filter } from "./jobs/variable-filter.ts";
import type { Fields } from "./jobs/serialize.ts";
import { KeyUse } from "./diagnostics/unused-key-warnings.ts";
import { JOBS_IN_A_STAGE, refuseTooMuchText } from "./model/size-limits.ts";
import {
  allVariables,
  type Combination,
  type Config,
  type Job,
  type Selection,
  SELECTIONS,
  STRENGTHS,
  type Syntax,
} from "./model/types.ts";
import { applyNames, distinctNames, nameJobs, createNamer } from "./jobs/job-names.ts";
import { applyReplacements, Replacement } from "./jobs/replacements.ts";
import { parseRotation, rotate } from "./jobs/rotation.ts";
import type { CoveringReport } from "./selection/covering-selection.ts";
import { parseSyntax } from "./config/detect-syntax.ts";

export interface MatrixOptions {
  readonly configPath: string;
  /** Default: `all`. */
  readonly selection?: Selection;
  /** How the file is written, unless it says so itself. Default: `azure-sdk`. */
  readonly syntax?: Syntax;
  /** A covering selection covers what it can in this many jobs. For the others, more are an error. */
  readonly maxJobs?: number;
  /** Each `key=regex`. */
  readonly filters?: readonly string[];
  /** Each `keyRegex=valueRegex/replacement`. */
  readonly replace?: readonly string[];
  readonly nonSparseParameters?: readonly string[];
  readonly displayNameFilter?: string;
  readonly skipEnvironmentVariables?: boolean;
  /** Take only this many jobs, a different slice for each `runNumber`. */
  readonly jobsPerRun?: number;
  readonly runNumber?: number;
  readonly explain?: boolean;
  /** Where relative paths start. Default: the process's working folder. */
  readonly cwd?: string;
  /** What `env:` values read. Default: the process's environment. */
  readonly env?: Environment;
  /** Masks secrets in a text. What it masks has no part in a job's name. */
  readonly redact?: (text: string) => string;
}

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

export function generateJobs(
  options: MatrixOptions,
  warnings: Warnings,
  { files, keyUse }: { files?: ConfigFiles; keyUse?: KeyUse },
): Omit<Matrix, "warnings"> {
  const { cwd = process.cwd(), env = process.env, displayNameFilter } = options;
  const given = (items: readonly string[] = []): string[] => items.filter((item) => item !== "");
  const selection = parseSelection(options.selection ?? "all");
  const filters = given(options.filters).map((source) => new Filter(source));
  const replacements = given(options.replace).map((source) => new Replacement(source));
  const nameFilter = displayNameFilter
    ? new UserRegex(displayNameFilter, { dialect: "dotnet", ignoreCase: true, within: "the display name filter" })
    : undefined;
  const nonSparse = given(options.nonSparseParameters);
  const rotation = parseRotation(options);

  if (options.maxJobs !== undefined && !(Number.isSafeInteger(options.maxJobs) && options.maxJobs > 0))
    throw new InputError("maxJobs must be a whole number from 1.");

  const syntax = options.syntax && parseSyntax(options.syntax);
  const loading = { cwd, files: files ?? filesOnDisk(cwd), warnings, syntax };
  const config = loadConfig(resolveUserPath(cwd, options.configPath), loading);
  const maxJobs = options.maxJobs ?? config.maxJobs;
  keyUse?.note(config, filters, replacements);
  warnOfUnknownNonSparse(nonSparse, config, warnings);
  const nonSparseKeys = new Set(nonSparse.map((name) => name.toLowerCase()));
  const toNamePart = createNamer(config.displayNames, options.redact);
  const dropped = new DropList(toNamePart);
  const expanding: ExpandOptions = {
    selection,
    filters,
    warnings,
    dropped,
    effort: new Effort(),
    isNonSparse: ({ name }) => nonSparseKeys.has(name.toLowerCase()),
  };
  const {
    jobs: asWritten,
    covering,
    budget,
  } = locatedAt(config.matrix.location, () => selectJobs(config, maxJobs, expanding));
  const replaced = applyReplacements(asWritten, replacements);
  const combinations = options.skipEnvironmentVariables ? replaced : resolveEnvironment(replaced, env);
  refuseTooMuchText(combinations, config.matrix.location);
  if (options.redact) warnOfSecrets(combinations, options.redact, warnings);

  const unnamed = nameJobs(combinations, toNamePart);
  const distinct = distinctNames(unnamed);
  const names = nameFilter ? filterNames(unnamed, distinct, nameFilter) : distinct;
  const named = applyNames(unnamed, names, warnings);
  const indexes = [...names.keys()].filter(
    (i) =>
      names[i] !== undefined ||
      dropped.add(combinations[i]!, () =>
        distinct[i] === undefined ? "an earlier job with the same name and variables" : "the display name filter",
      ),
  );
  if (named.length > (maxJobs ?? Infinity))
    throw new InputError(
      `The ${selection} selection makes ${count(named.length, "job")}, and maxJobs is ${maxJobs!}. Raise it, or use pairwise, which covers what it can in that many.`,
      config.matrix.location,
    );
  const fields = new Map(allVariables(config).flatMap((each) => (each.fields ? [[each.name, each.fields]] : [])));
  const isWhole = names.every((name, i) => name === distinct[i]);
  const slice = rotation ? rotate(named, rotation) : [...named.keys()];
  const jobs = slice.map((i) => named[i]!);
  const traces = (): Trace[] =>
    slice.map((i) => ({ name: named[i]!.name, asWritten: asWritten[indexes[i]!]!, final: combinations[indexes[i]!]! }));
  return {
    jobs,
    // What the display name filter leaves covers nothing in particular.
    covering: isWhole ? covering : undefined,
    ...(isWhole && budget && { budget }),
    ...(fields.size > 0 && { fields }),
    rotation: rotation && { runs: Math.max(1, Math.ceil(named.length / rotation.jobsPerRun)), of: named.length },
    explanation: options.explain ? explain(config, filters, traces(), dropped) : undefined,
  };
}

/** The jobs as they are written, after the filters and within the budget. */
function selectJobs(
  config: Config,
  maxJobs: number | undefined,
  options: ExpandOptions,
): { jobs: readonly Combination[] } & Pick<Matrix, "covering" | "budget"> {
  const { selection, filters, dropped } = options;
  const { jobs: all, covering, legs } = expand(config, options);
  const jobs = filters.reduce((kept: readonly Combination[], filter) => {
    const verdicts = withinRegexTimeLimit(kept, (job) => filter.accepts(job));
    return kept.filter((job, i) => verdicts[i] || dropped.add(job, () => `the filter ${quote(filter.source)}`));
  }, all);
  if (maxJobs === undefined || jobs.length <= maxJobs || selection === "all" || selection === "sparse")
    return { jobs, covering };
  return fitMaxJobs(config, { jobs, legs }, { maxJobs, strength: STRENGTHS[selection] }, options);
}

/** The covering code knows no files. */
function locatedAt<T>(location: Location, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError && !error.diagnostic.location ? new InputError(error.message, location) : error;
  }
}

/** A job that got a suffix answers to both its names, so `_x64$` keeps it and its final name selects it alone. */
function filterNames(
  jobs: readonly Job[],
  names: readonly (string | undefined)[],
  regex: UserRegex,
): (string | undefined)[] {
  return withinRegexTimeLimit([...names.entries()], ([i, name]) =>
    name !== undefined && (regex.test(name) || (name !== jobs[i]!.name && regex.test(jobs[i]!.name)))
      ? name
      : undefined,
  );
}

export function parseSelection(text: string, location?: Location): Selection {
  const selection = SELECTIONS.find((known) => known === text.toLowerCase());
  if (!selection)
    throw new InputError(`The selection must be ${listOf(SELECTIONS, "or")}, but is ${quote(text)}.`, location);
  return selection;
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
