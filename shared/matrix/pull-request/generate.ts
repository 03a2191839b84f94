import { type Host, libraryHost, type PipelineView } from "../../base/command/index.ts";
import { type Diagnostic, InputError, Warnings } from "../../base/diagnostics/index.ts";
import { isFile, resolveUserPath } from "../../base/files/index.ts";
import { listOf, type Passage } from "../../base/text/index.ts";
import { PipelineRuns } from "../../forge/runs/index.ts";
import type { Selection, SelectionOptions } from "../../repository/affected/index.ts";
import { nameOfPackage } from "../../repository/packages/index.ts";
import { type Job, JOBS_IN_A_STAGE, warnOfJobCount, withDistinctNames } from "../generate/index.ts";
import type { AffectedPackage } from "./affected-package.ts";
import { makeBatchJobs } from "./batch-jobs.ts";
import { type BatchVariableOptions, chooseBatchVariables } from "./batch-variables.ts";
import { countJobs, growBatchesToFit } from "./fit-max-jobs.ts";
import { affectedFromGit } from "./from-git.ts";
import { affectedFromProperties } from "./from-properties.ts";
import {
  DEFAULT_BATCH_SIZE,
  type Group,
  type GroupOptions,
  groupPackages,
  isBatched,
  listPartlyTested,
} from "./groups.ts";
import { applyRulesWithoutMatrix } from "./job-rules.ts";
import { NO_MATRIX, readDefaultMatrices } from "./matrix-references.ts";
import { type LearnedTimings, learnFromHistory } from "./timings/history.ts";
import { describePredictions } from "./timings/predictions.ts";
import { batchForTarget } from "./timings/target.ts";
import { readTimings } from "./timings/timings.ts";

export interface PrMatrixOptions extends SelectionOptions, GroupOptions, BatchVariableOptions {
  /** In place of `base`: a folder with a JSON file for each affected package. */
  readonly packagePropertiesFolder?: string;
  /** A file, or JSON text, that lists the matrices for packages that name none. Default: one job for each batch. */
  readonly matrixConfigs?: string;
  /** The package's field that is its key. Default: `ArtifactName`. */
  readonly key?: string;
  /** A JSON file of seconds by key, or in a pipeline `history`. */
  readonly timings?: string;
  /** With timings: use as many batches as it takes for a job to last this long, in place of `batchSize`. */
  readonly targetMinutes?: number;
  readonly maxJobs?: number;
}

export interface PrMatrix {
  readonly jobs: readonly Job[];
  /** The direct ones first. An indirect one's `chain` leads from its name to a changed package's, each depending on the next. */
  readonly packages: readonly (Pick<AffectedPackage, "key" | "path" | "reason" | "isDirect"> & {
    readonly chain?: readonly string[];
  })[];
  /** Whether each area is affected. */
  readonly areas: Readonly<Record<string, boolean>>;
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

export interface Generated {
  readonly matrix: PrMatrix;
  /** What git selected, when git was asked. */
  readonly selection?: Selection;
  /** What the log and the summary say of the jobs. */
  readonly notes: readonly Passage[];
  readonly record?: PipelineView["record"];
}

/** As `generatePrMatrix`, but with a command's host. */
export async function generateOnHost(options: PrMatrixOptions, host: Host): Promise<Generated> {
  checkOptions(options);
  const { key: keyField = "ArtifactName", targetMinutes } = options;
  const warnings = new Warnings();
  const runs = new PipelineRuns(host);
  const { packages, selection } = await findPackages(options, keyField, host, warnings, runs);
  const batchVariables = chooseBatchVariables(packages, options, warnings);
  const knownKeys = options.timings ? listKnownKeys(packages, selection, keyField) : [];
  const learned = await findTimings(options, packages, knownKeys, runs, host, warnings);
  const { timings } = learned;

  const groups = groupToFit(
    packages,
    { ...options, cwd: host.cwd, env: host.env, redact: host.secrets.redact },
    warnings,
  );
  let { maxJobs } = options;
  if (timings && targetMinutes) {
    for (const group of groups.filter(isBatched)) batchForTarget(group, 60 * targetMinutes, timings);
    // Stored timings are untrusted, so they must not lead past what a stage holds.
    maxJobs ??= Math.max(
      JOBS_IN_A_STAGE,
      countJobs(groups, () => 1),
    );
  }
  growBatchesToFit(groups, maxJobs, timings?.secondsFor);
  const planned = applyRulesWithoutMatrix(
    makeBatchJobs(groups, batchVariables, {
      timings,
      planSuffix: learned.suffix,
      maxNameLength: options.maxNameLength,
    }),
    options,
    warnings,
  );
  const jobs = withDistinctNames(
    planned.map(({ name, variables }) => ({ name, variables })),
    warnings,
    options.maxNameLength,
  );
  // A change that affects nothing is normal, and a pipeline's condition deals with it.
  if (packages.length > 0) warnOfJobCount(jobs.length, warnings);

  const { furniture = [], unowned = [] } = selection?.otherFiles ?? {};
  return {
    selection,
    notes: [
      ...describePartlyTested(groups),
      ...(timings ? describePredictions(planned, timings, knownKeys, targetMinutes) : []),
    ],
    record: learned.toRecord?.(planned),
    matrix: {
      jobs,
      packages: packages.map(toPublicPackage).sort((a, b) => Number(b.isDirect) - Number(a.isDirect)),
      areas: selection?.areas ?? {},
      outsideFiles: [...furniture, ...unowned].sort(),
      selectedAllBy: selection?.selectedAllBy,
      warnings: warnings.list(),
    },
  };
}

function checkOptions({
  packagePropertiesFolder,
  base,
  batchSize = DEFAULT_BATCH_SIZE,
  targetMinutes,
  timings,
}: PrMatrixOptions): void {
  if (packagePropertiesFolder && base)
    throw new InputError("Give either packagePropertiesFolder (--package-info) or base (--base).");
  if (!Number.isInteger(batchSize) || batchSize < 1) throw new InputError("batchSize must be a whole number from 1.");
  if (targetMinutes !== undefined && !timings)
    throw new InputError("targetMinutes (--target-minutes) needs timings (--timings): a file, or `history`.");
}

async function findTimings(
  options: PrMatrixOptions,
  packages: readonly AffectedPackage[],
  knownKeys: readonly string[],
  runs: PipelineRuns,
  host: Host,
  warnings: Warnings,
): Promise<Partial<LearnedTimings>> {
  const { timings: source, key, setting, language } = options;
  if (!source) return {};
  // A file of that name is still read as a file.
  if (source === "history" && !isFile(resolveUserPath(host.cwd, source)))
    return learnFromHistory(packages, [key, setting, language], runs, host);
  return { timings: readTimings(source, host.cwd, knownKeys, warnings) };
}

/** Groups the packages in the best layout that `maxJobs` has room for. */
function groupToFit(packages: readonly AffectedPackage[], options: PrMatrixOptions, warnings: Warnings): Group[] {
  const { maxJobs = Infinity, packagePropertiesFolder } = options;
  const group = (separatesWorkspaces: boolean, runsEverySlice: boolean): Group[] =>
    groupPackages(packages, options, { separatesWorkspaces, runsEverySlice }, warnings);
  const fits = (groups: readonly Group[]): boolean => countJobs(groups, () => 1) <= maxJobs;

  // Package properties get the jobs that the Azure SDK's script gives them.
  const best = group(true, !packagePropertiesFolder);
  if (fits(best)) return best;
  const withOneSlice = group(true, false);
  if (fits(withOneSlice)) return withOneSlice;
  warnings.add(
    `maxJobs is ${maxJobs}, which leaves no room for a job for each workspace. A step that uses PackageArgs will fail in a job that has several.`,
  );
  return group(false, false);
}

function describePartlyTested(groups: readonly Group[]): string[] {
  const parameters = [...new Set(groups.filter(isBatched).flatMap(listPartlyTested))];
  if (parameters.length === 0) return [];
  return [
    `A batch of dependents may not get every value of ${listOf(parameters)}. Set fullIndirect (--full-indirect) to give it every job.`,
  ];
}

async function findPackages(
  options: PrMatrixOptions,
  keyField: string,
  host: Host,
  warnings: Warnings,
  runs: PipelineRuns,
): Promise<{ packages: AffectedPackage[]; selection?: Selection }> {
  const { packagePropertiesFolder: folder, matrixConfigs } = options;
  if (folder) {
    const defaultMatrices = readDefaultMatrices(matrixConfigs, host.cwd, warnings);
    return { packages: affectedFromProperties(folder, keyField, defaultMatrices, host.cwd, warnings) };
  }
  const defaultMatrices = matrixConfigs ? readDefaultMatrices(matrixConfigs, host.cwd, warnings) : () => [NO_MATRIX];
  return affectedFromGit(options, keyField, defaultMatrices, host, warnings, runs);
}

/** Lists the keys that timings may use. Unaffected packages count too, since all the affected ones may be new. */
function listKnownKeys(
  packages: readonly AffectedPackage[],
  selection: Selection | undefined,
  keyField: string,
): string[] {
  const isKeyedByPath = keyField.toLowerCase() === "directorypath";
  const selected = new Set(selection?.selected.map(({ item }) => item));
  const others = selection?.packages.filter((item) => !selected.has(item)) ?? [];
  const inRepository = others.map((item) => (isKeyedByPath ? item.folder : nameOfPackage(item)));
  return [...packages.map(({ key }) => key), ...inRepository];
}

function toPublicPackage(item: AffectedPackage): PrMatrix["packages"][number] {
  return {
    key: item.key,
    path: item.path,
    reason: item.reason,
    isDirect: item.isDirect,
    // All chains together grow with the square of the graph's depth, so each is worked out when asked for.
    get chain() {
      return item.chain?.();
    },
  };
}
