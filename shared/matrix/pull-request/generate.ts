import { type Diagnostic, InputError, Warnings } from "../../base/diagnostics/index.ts";
import { type Host, libraryHost } from "../../base/command/index.ts";
import { type Job, warnOfJobCount, withDistinctNames } from "../generate/index.ts";
import { quote, variableText } from "../../base/text/index.ts";
import { readTimings } from "./batches.ts";
import { type Affected, readDefaultEntries } from "./entries.ts";
import { affectedFromGit, type GitOptions } from "./from-git.ts";
import { affectedFromProperties } from "./from-properties.ts";
import { batchedJobs, fitWithin, type GroupOptions, groupPackages } from "./groups.ts";

export interface PrMatrixOptions extends GitOptions, GroupOptions {
  /** In place of `base`: a folder with a JSON file for each affected package. */
  readonly packagePropertiesFolder?: string;
  /** A file, or JSON text, that lists the matrices for packages that name none. */
  readonly matrixConfigs?: string;
  /** The variable that gets a batch's keys. */
  readonly setting: string;
  /** The package's field that is its key. Default: `ArtifactName`. */
  readonly key?: string;
  /** A JSON file of seconds by key. */
  readonly timings?: string;
  readonly maxJobs?: number;
}

export interface PrMatrix {
  readonly jobs: readonly Job[];
  /** The direct ones first. */
  readonly packages: readonly Pick<Affected, "key" | "isDirect" | "chain">[];
  /** Changed files that are in no package. */
  readonly outsideFiles: readonly string[];
  /** The changed file that selected every package. */
  readonly selectedAllBy?: string;
  readonly warnings: readonly Diagnostic[];
}

/** Generates the jobs that test what a pull request affects. Throws an InputError when a file or an option is bad. */
export function generatePrMatrix(options: PrMatrixOptions): Promise<PrMatrix> {
  return generateOnHost(options, libraryHost(options));
}

export async function generateOnHost(options: PrMatrixOptions, host: Host): Promise<PrMatrix> {
  const { packagePropertiesFolder: folder, base, key = "ArtifactName", batchSize = 10 } = options;
  const { cwd, env } = host;
  if (folder ? base : !base && !host.pipeline?.pullRequest)
    throw new InputError("Give either packagePropertiesFolder (--package-info) or base (--base).");
  if (!Number.isInteger(batchSize) || batchSize < 1) throw new InputError("batchSize must be a whole number from 1.");
  const warnings = new Warnings();
  const defaults = readDefaultEntries(options.matrixConfigs, cwd);
  const timings = options.timings ? readTimings(options.timings, cwd) : undefined;
  const found = folder
    ? { packages: affectedFromProperties(folder, key, defaults, cwd), outsideFiles: [] }
    : await affectedFromGit(options, key, defaults, host, warnings);
  for (const item of found.packages) {
    if (item.key.includes(",") || variableText(item.key) !== item.key)
      throw new InputError(
        `The key ${quote(item.key)} cannot go in a variable: it has a comma, a macro or a control character.`,
        item.location,
      );
  }

  const groups = groupPackages(found.packages, { ...options, cwd, env }, warnings);
  fitWithin(groups, options.maxJobs, timings);
  const jobs = withDistinctNames(
    groups.flatMap((group) => batchedJobs(group, options.setting, timings)),
    warnings,
  );
  warnOfJobCount(jobs.length, warnings);
  const packages = found.packages
    .map((item) => ({ key: item.key, isDirect: item.isDirect, chain: item.chain }))
    .sort((a, b) => Number(b.isDirect) - Number(a.isDirect));
  return { ...found, jobs, packages, warnings: warnings.list() };
}
