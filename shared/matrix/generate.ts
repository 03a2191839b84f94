import { type Diagnostic, InputError, Warnings } from "../diagnostics/index.ts";
import { resolveUserPath } from "../files/index.ts";
import type { Environment } from "../host/index.ts";
import { UserRegex, withinRegexTimeLimit } from "../regex/index.ts";
import { count, listOf, quote } from "../text/index.ts";
import { warnOfUnknownNonSparse } from "./advice.ts";
import { loadConfig } from "./config.ts";
import { resolveEnvironment } from "./environment.ts";
import { expand } from "./expand.ts";
import { Filter } from "./filter.ts";
import { JOBS_IN_A_STAGE, refuseTooMuchText } from "./limits.ts";
import { type Combination, type Job, type Selection, SELECTIONS } from "./model.ts";
import { applyNames, distinctNames, nameJobs } from "./names.ts";
import { applyReplacements, Replacement } from "./replace.ts";

export interface MatrixOptions {
  readonly configPath: string;
  /** Default: `all`. */
  readonly selection?: Selection;
  /** Each `key=regex`. */
  readonly filters?: readonly string[];
  /** Each `keyRegex=valueRegex/replacement`. */
  readonly replace?: readonly string[];
  readonly nonSparseParameters?: readonly string[];
  readonly displayNameFilter?: string;
  readonly skipEnvironmentVariables?: boolean;
  /** Where relative paths start. Default: the process's working folder. */
  readonly cwd?: string;
  /** What `env:` values read. Default: the process's environment. */
  readonly env?: Environment;
}

export interface Matrix {
  readonly jobs: readonly Job[];
  readonly warnings: readonly Diagnostic[];
}

/** Generates the jobs of a matrix config. Throws an InputError when the config or an option is bad. */
export function generateMatrix(options: MatrixOptions): Matrix {
  const warnings = new Warnings();
  const jobs = generateJobs(options, warnings);
  warnOfJobCount(jobs.length, warnings);
  return { jobs, warnings: warnings.list() };
}

export function generateJobs(options: MatrixOptions, warnings: Warnings): Job[] {
  const { cwd = process.cwd(), env = process.env, displayNameFilter } = options;
  const given = (items: readonly string[] = []): string[] => items.filter((item) => item !== "");
  const selection = parseSelection(options.selection ?? "all");
  const filters = given(options.filters).map((source) => new Filter(source));
  const replacements = given(options.replace).map((source) => new Replacement(source));
  const nameFilter = displayNameFilter
    ? new UserRegex(displayNameFilter, { dialect: "dotnet", ignoreCase: true, within: "the display name filter" })
    : undefined;
  const nonSparse = given(options.nonSparseParameters);

  const config = loadConfig(resolveUserPath(cwd, options.configPath), cwd, warnings);
  warnOfUnknownNonSparse(nonSparse, config, warnings);
  const nonSparseKeys = new Set(nonSparse.map((name) => name.toLowerCase()));
  let combinations: readonly Combination[] = expand(config, {
    selection,
    warnings,
    isNonSparse: ({ name }) => nonSparseKeys.has(name.toLowerCase()),
  });

  for (const filter of filters) {
    const verdicts = withinRegexTimeLimit(combinations, (combination) => filter.accepts(combination));
    combinations = combinations.filter((_, i) => verdicts[i]);
  }
  combinations = applyReplacements(combinations, replacements);
  if (!options.skipEnvironmentVariables) combinations = resolveEnvironment(combinations, env);
  refuseTooMuchText(combinations, config.matrix.location);

  const jobs = nameJobs(combinations, config.displayNames);
  const names = distinctNames(jobs);
  return applyNames(jobs, nameFilter ? filterNames(jobs, names, nameFilter) : names, warnings);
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

function parseSelection(text: string): Selection {
  const selection = SELECTIONS.find((known) => known === text.toLowerCase());
  if (!selection) throw new InputError(`The selection must be ${listOf(SELECTIONS, "or")}, but is ${quote(text)}.`);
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
