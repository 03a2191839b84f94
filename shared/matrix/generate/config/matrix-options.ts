import type { Environment } from "../../../base/command/index.ts";
import { InputError, type Location } from "../../../base/diagnostics/index.ts";
import { UserRegex } from "../../../base/regex/index.ts";
import { listOf, quote } from "../../../base/text/index.ts";
import { LEAST_NAME_LENGTH } from "../jobs/job-names.ts";
import { Replacement } from "../jobs/replacements.ts";
import { parseRotation, type Rotation } from "../jobs/rotation.ts";
import { Filter } from "../jobs/variable-filter.ts";
import { type Selection, SELECTIONS, type Syntax } from "../model/types.ts";
import { parseSyntax } from "./detect-syntax.ts";

export interface MatrixOptions {
  readonly configPath: string;
  /** Default: `all`. */
  readonly selection?: Selection;
  /** How the file is written, unless it says so itself. Default: `azure-sdk`. */
  readonly syntax?: Syntax;
  /** A covering selection covers what it can in this many jobs. For the others, more are an error. */
  readonly maxJobs?: number;
  /** Cuts job names to this length, and ends those that are cut or that clash in a hash of the job's variables. */
  readonly maxNameLength?: number;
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

interface ParsedOptions {
  readonly selection: Selection;
  readonly filters: readonly Filter[];
  readonly replacements: readonly Replacement[];
  readonly nameFilter: UserRegex | undefined;
  readonly nonSparse: readonly string[];
  readonly rotation: Rotation | undefined;
  readonly syntax: Syntax | undefined;
}

/** Checks the options and compiles their regexes, before any file is read. */
export function parseOptions(options: MatrixOptions): ParsedOptions {
  const { displayNameFilter, maxJobs, maxNameLength } = options;
  const selection = parseSelection(options.selection ?? "all");
  const filters = withoutEmpty(options.filters).map((source) => new Filter(source));
  const replacements = withoutEmpty(options.replace).map((source) => new Replacement(source));
  const nameFilter = displayNameFilter
    ? new UserRegex(displayNameFilter, { dialect: "dotnet", ignoreCase: true, within: "the display name filter" })
    : undefined;
  const nonSparse = withoutEmpty(options.nonSparseParameters);
  const rotation = parseRotation(options);
  if (maxJobs !== undefined && !(Number.isSafeInteger(maxJobs) && maxJobs > 0))
    throw new InputError("maxJobs must be a whole number from 1.");
  if (maxNameLength !== undefined && !(Number.isSafeInteger(maxNameLength) && maxNameLength >= LEAST_NAME_LENGTH))
    throw new InputError(`maxNameLength must be a whole number from ${LEAST_NAME_LENGTH}.`);
  const syntax = options.syntax && parseSyntax(options.syntax);
  return { selection, filters, replacements, nameFilter, nonSparse, rotation, syntax };
}

function withoutEmpty(items: readonly string[] = []): string[] {
  return items.filter((item) => item !== "");
}

export function parseSelection(text: string, location?: Location): Selection {
  const selection = SELECTIONS.find((known) => known === text.toLowerCase());
  if (!selection)
    throw new InputError(`The selection must be ${listOf(SELECTIONS, "or")}, but is ${quote(text)}.`, location);
  return selection;
}
