import { type Host, libraryHost } from "../../base/command/index.ts";
import { type Diagnostic, InputError, Warnings } from "../../base/diagnostics/index.ts";
import type { Selection, SelectionOptions } from "../../repository/affected/index.ts";
import { nameOfPackage } from "../../repository/packages/index.ts";
import { type Job, warnOfJobCount, withDistinctNames } from "../generate/index.ts";
import type { AffectedPackage } from "./affected-package.ts";
import { type BatchVariableOptions, chooseBatchVariables, makeBatchJobs } from "./batch-jobs.ts";
import { readTimings } from "./batches.ts";
import { growBatchesToFit } from "./fit-max-jobs.ts";
import { affectedFromGit } from "./from-git.ts";
import { affectedFromProperties } from "./from-properties.ts";
import { DEFAULT_BATCH_SIZE, type GroupOptions, groupPackages } from "./groups.ts";
import { NO_MATRIX, readDefaultMatrices } from "./matrix-references.ts";

export interface PrMatrixOptions extends SelectionOptions, GroupOptions, BatchVariableOptions {
  /** In place of `base`: a folder with a JSON file for each affected package. */
  readonly packagePropertiesFolder?: string;
  /** A file, or JSON text, that lists the matrices for packages that name none. Default: one job for each batch. */
  readonly matrixConfigs?: string;
  /** The package's field that is its key. Default: `ArtifactName`. */
  readonly key?: string;
  /** A JSON file of seconds by key. */
  readonly timings?: string;
  readonly maxJobs?: number;
}

export interface PrMatrix {
  readonly jobs: readonly Job[];
  /** The direct ones first. An indirect one's `chain` leads from its name to a changed package's, each depending on the next. */
  readonly packages: readonly (Pick<AffectedPackage, "key" | "path" | "reason" | "isDirect"> & {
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

/** As `generatePrMatrix`, but with a command's host. It also returns what git selected, when git was asked. */
export async function generateOnHost(
  options: PrMatrixOptions,
  host: Host,
): Promise<{ matrix: PrMatrix; selection?: Selection }> {
  const { packagePropertiesFolder, base, key: keyField = "ArtifactName", batchSize = DEFAULT_BATCH_SIZE } = options;
  const { cwd, env } = host;
  if (packagePropertiesFolder && base)
    throw new InputError("Give either packagePropertiesFolder (--package-info) or base (--base).");
  if (!Number.isInteger(batchSize) || batchSize < 1) throw new InputError("batchSize must be a whole number from 1.");

  const warnings = new Warnings();
  const { packages, selection } = await findPackages(options, keyField, host, warnings);
  const batchVariables = chooseBatchVariables(packages, options);
  const timings = options.timings
    ? readTimings(options.timings, cwd, listKnownKeys(packages, selection, keyField), warnings)
    : undefined;

  const groups = groupPackages(packages, { ...options, cwd, env, redact: host.secrets.redact }, warnings);
  growBatchesToFit(groups, options.maxJobs, timings);
  const batchJobs = groups.flatMap((group) => makeBatchJobs(group, batchVariables, timings));
  const jobs = withDistinctNames(batchJobs, warnings);
  warnOfJobCount(jobs.length, warnings);

  const shown = packages.map(toPublicPackage).sort((a, b) => Number(b.isDirect) - Number(a.isDirect));
  const { furniture = [], unowned = [] } = selection?.otherFiles ?? {};
  const outsideFiles = [...furniture, ...unowned].sort();
  return {
    selection,
    matrix: { jobs, packages: shown, outsideFiles, selectedAllBy: selection?.selectedAllBy, warnings: warnings.list() },
  };
}

async function findPackages(
  options: PrMatrixOptions,
  keyField: string,
  host: Host,
  warnings: Warnings,
): Promise<{ packages: AffectedPackage[]; selection?: Selection }> {
  const { packagePropertiesFolder: folder, matrixConfigs } = options;
  if (folder) {
    const defaultMatrices = readDefaultMatrices(matrixConfigs, host.cwd, warnings);
    return { packages: affectedFromProperties(folder, keyField, defaultMatrices, host.cwd, warnings) };
  }
  const defaultMatrices = matrixConfigs ? readDefaultMatrices(matrixConfigs, host.cwd, warnings) : () => [NO_MATRIX];
  return affectedFromGit(options, keyField, defaultMatrices, host, warnings);
}

/** Lists the keys that timings may use. Unaffected packages count too, since all the affected ones may be new. */
function listKnownKeys(
  packages: readonly AffectedPackage[],
  selection: Selection | undefined,
  keyField: string,
): string[] {
  const isKeyedByPath = keyField.toLowerCase() === "directorypath";
  const inRepository = (selection?.packages ?? []).map((item) => (isKeyedByPath ? item.folder : nameOfPackage(item)));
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
