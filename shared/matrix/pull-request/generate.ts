import { type Host, libraryHost } from "../../base/command/index.ts";
import { groupBy } from "../../base/collections/index.ts";
import { type Diagnostic, InputError, Warnings } from "../../base/diagnostics/index.ts";
import { quote, variableText } from "../../base/text/index.ts";
import type { Selection, SelectionOptions } from "../../repository/affected/index.ts";
import { nameOfPackage } from "../../repository/packages/index.ts";
import { type Job, warnOfJobCount, withDistinctNames } from "../generate/index.ts";
import { readTimings } from "./batches.ts";
import { type Affected, NO_MATRIX, readDefaultEntries } from "./entries.ts";
import { affectedFromGit } from "./from-git.ts";
import { affectedFromProperties } from "./from-properties.ts";
import { batchedJobs, fitWithin, type GroupOptions, groupPackages, type Settings } from "./groups.ts";

export interface PrMatrixOptions extends SelectionOptions, GroupOptions {
  /** In place of `base`: a folder with a JSON file for each affected package. */
  readonly packagePropertiesFolder?: string;
  /** A file, or JSON text, that lists the matrices for packages that name none. Default: one job for each batch. */
  readonly matrixConfigs?: string;
  /** The variable that gets a batch's keys. Default: `Packages`, with `PackagePaths` beside it. */
  readonly setting?: string;
  /** The variable that gets a batch's folders. */
  readonly pathsSetting?: string;
  /** The package's field that is its key. Default: `ArtifactName`. */
  readonly key?: string;
  /** A JSON file of seconds by key. */
  readonly timings?: string;
  readonly maxJobs?: number;
}

export interface PrMatrix {
  readonly jobs: readonly Job[];
  /** The direct ones first. An indirect one's `chain` leads from its name to a changed package's, each depending on the next. */
  readonly packages: readonly (Pick<Affected, "key" | "path" | "reason" | "isDirect"> & {
    readonly chain?: readonly string[];
  })[];
  /** Changed files that are in no package and no input of one. */
  readonly outsideFiles: readonly string[];
  /** The changed file that selected every package. */
  readonly selectedAllBy?: string;
  readonly warnings: readonly Diagnostic[];
}

/** Generates the jobs that test what a pull request affects. Throws an InputError when a file or an option is bad. */
export async function generatePrMatrix(options: PrMatrixOptions = {}): Promise<PrMatrix> {
  return (await generateOnHost(options, libraryHost(options))).matrix;
}

export async function generateOnHost(
  options: PrMatrixOptions,
  host: Host,
): Promise<{ matrix: PrMatrix; selection?: Selection }> {
  const { packagePropertiesFolder: folder, base, key = "ArtifactName", batchSize = 10 } = options;
  const { cwd, env } = host;
  if (folder && base) throw new InputError("Give either packagePropertiesFolder (--package-info) or base (--base).");
  if (!Number.isInteger(batchSize) || batchSize < 1) throw new InputError("batchSize must be a whole number from 1.");
  const warnings = new Warnings();
  const defaults =
    folder || options.matrixConfigs ? readDefaultEntries(options.matrixConfigs, cwd, warnings) : () => [NO_MATRIX];
  const { packages, selection } = folder
    ? { packages: affectedFromProperties(folder, key, defaults, cwd, warnings), selection: undefined }
    : await affectedFromGit(options, key, defaults, host, warnings);
  const settings = settingsFor(packages, options);
  // A file of timings may well lack a new package, but not all that the repository has.
  const knownKeys = [
    ...packages.map((item) => item.key),
    ...(selection?.packages ?? []).flatMap((item) =>
      key.toLowerCase() === "directorypath" ? item.folder : nameOfPackage(item),
    ),
  ];
  const timings = options.timings ? readTimings(options.timings, cwd, knownKeys, warnings) : undefined;

  const groups = groupPackages(packages, { ...options, cwd, env, redact: host.secrets.redact }, warnings);
  fitWithin(groups, options.maxJobs, timings);
  const jobs = withDistinctNames(
    groups.flatMap((group) => batchedJobs(group, settings, timings)),
    warnings,
  );
  warnOfJobCount(jobs.length, warnings);
  const shown = packages
    .map((item) => ({
      key: item.key,
      path: item.path,
      reason: item.reason,
      isDirect: item.isDirect,
      // All chains together grow with the square of the graph's depth, so each is worked out when asked for.
      get chain() {
        return item.chain?.();
      },
    }))
    .sort((a, b) => Number(b.isDirect) - Number(a.isDirect));
  const { furniture = [], unowned = [] } = selection?.otherFiles ?? {};
  const outsideFiles = [...furniture, ...unowned].sort();
  return {
    selection,
    matrix: { jobs, packages: shown, outsideFiles, selectedAllBy: selection?.selectedAllBy, warnings: warnings.list() },
  };
}

function settingsFor(packages: readonly Affected[], options: PrMatrixOptions): Settings {
  const { setting = "Packages", pathsSetting = options.setting ? undefined : "PackagePaths" } = options;
  if (pathsSetting?.toLowerCase() === setting.toLowerCase())
    throw new InputError("setting and pathsSetting must name different variables.");
  for (const { key, path, location } of packages) {
    if (pathsSetting && !path)
      throw new InputError(
        `The package has no "DirectoryPath" for ${pathsSetting}. Give setting (--setting) alone.`,
        location,
      );
    for (const [noun, text] of Object.entries(pathsSetting ? { key, path: path! } : { key })) {
      if (text.includes(",") || variableText(text) !== text)
        throw new InputError(
          `The ${noun} ${quote(text)} cannot go in a variable: it has a comma, a macro or a control character.`,
          location,
        );
    }
  }
  const byKey = groupBy(packages, ({ key }) => key);
  const settings = new Map([[setting, (key: string): string[] => [key]]]);
  return pathsSetting ? settings.set(pathsSetting, (key) => byKey.get(key)!.map(({ path }) => path!)) : settings;
}
