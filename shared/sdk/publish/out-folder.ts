import { existsSync, lstatSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { childOf, staysInside } from "../../base/files/index.ts";
import { worstOf } from "../../base/command/index.ts";
import { listFolder } from "../../repository/packages/index.ts";
import { normalizeSdkName } from "../plan/index.ts";
import { type Failure, OUT_FILES, readOutcome, type RunOutcome, STEP_TASKS } from "../report/index.ts";
import { count, listOf } from "../../base/text/index.ts";

const LARGEST_PACK_BYTES = 2 ** 30;

export interface OutFolder {
  readonly path: string;
  /** The outcomes of all the batches, merged. */
  readonly outcome: RunOutcome;
  readonly packs: readonly string[];
}

/** The outcome of one job. `folder` is its out/ folder, relative to the one that is published. */
interface Batch {
  readonly folder: string;
  readonly outcome: RunOutcome;
}

/** Reads one run's out/ folder, or a folder that holds the out/ folders of several batches. A stranger's script may have written any of it. */
export function loadOutFolder(path: string, sdkName: string | undefined): OutFolder {
  const batches = findBatches(path, sdkName);
  if (batches.length === 0)
    throw new InputError(
      `There is no run${sdkName ? ` for ${sdkName}` : ""} here to publish. Run SdkInit (engsys sdk init) and the steps after it, or download their out/ folder to this place.`,
      { path },
    );
  requireOneFinishedRun(batches, path);
  // Publishing writes its report there.
  if (!staysInside(realpathSync(path), join(path, OUT_FILES.logs)))
    throw new InputError(`${OUT_FILES.logs} is a link that leads elsewhere.`, { path });
  const packs = findPacks(batches, path);
  return { path, outcome: mergeBatches(batches), packs };
}

function findBatches(path: string, sdkName: string | undefined): Batch[] {
  const holdsOutcome = (folder: string): boolean => listFolder(path, folder).files.includes(OUT_FILES.outcome);
  const folders = holdsOutcome("") ? [""] : listFolder(path, "").folders.filter(holdsOutcome);
  const found = folders.map((folder) => ({ folder, outcome: readOutcome(join(path, folder)) }));
  // A job that was retried leaves a second folder for its batch.
  const wasRetried = (own: RunOutcome): boolean =>
    found.some(
      ({ outcome: other }) =>
        other.sdkName === own.sdkName && other.batch.number === own.batch.number && other.startedAt > own.startedAt,
    );
  return found
    .filter(({ outcome }) => (!sdkName || outcome.sdkName === normalizeSdkName(sdkName)) && !wasRetried(outcome))
    .sort((a, b) => a.outcome.batch.number - b.outcome.batch.number);
}

function requireOneFinishedRun(batches: readonly Batch[], path: string): void {
  const sdkNames = [...new Set(batches.map(({ outcome }) => outcome.sdkName))];
  if (sdkNames.length > 1)
    throw new InputError(`There are runs for ${listOf(sdkNames)} here. Choose one with sdkName (--sdk).`, { path });
  const unfinished = batches.map(({ outcome }) => outcome.nextStep).find(Boolean);
  if (unfinished)
    throw new InputError(
      `The step ${unfinished} has not finished. Run ${STEP_TASKS[unfinished]} (engsys sdk ${unfinished}) before publish.`,
      { path },
    );
  const commits = new Set(batches.flatMap(({ outcome }) => outcome.spec?.commit ?? []));
  if (commits.size > 1) throw new InputError("The batches here were made from different spec commits.", { path });
}

function findPacks(batches: readonly Batch[], path: string): string[] {
  const packs = batches.map(({ folder }) => join(path, folder, OUT_FILES.pack)).filter((pack) => existsSync(pack));
  for (const pack of packs) {
    const stats = lstatSync(pack);
    if (!stats.isFile() || stats.size > LARGEST_PACK_BYTES)
      throw new InputError(`${OUT_FILES.pack} must be a file of at most 1 GiB.`, { path });
  }
  return packs;
}

function mergeBatches(batches: readonly Batch[]): RunOutcome {
  const outcomes = batches.map(({ outcome }) => outcome);
  const first = outcomes.find(({ spec }) => spec) ?? outcomes[0]!;
  const failures = outcomes.flatMap(({ failure }) => failure ?? []);
  const ownFailure = failures.find(({ isInherited }) => !isInherited) ?? reportMissingBatches(outcomes, first.batch.of);
  const packages = batches.flatMap(({ folder, outcome }) =>
    outcome.packages.map((item) => ({
      ...item,
      stagedFolder: item.stagedFolder && childOf(folder, item.stagedFolder),
      apiViewArtifact: item.apiViewArtifact && childOf(folder, item.apiViewArtifact),
    })),
  );
  return {
    ...first,
    batch: { number: 1, of: 1 },
    startedAt: Math.max(...outcomes.map(({ startedAt }) => startedAt)),
    result: ownFailure ? "failed" : mergeResults([...outcomes, ...packages]),
    failure: ownFailure ?? failures[0],
    spec: outcomes.find(({ spec }) => spec?.unpublishable)?.spec ?? first.spec,
    notes: outcomes.flatMap(({ notes }) => notes),
    generateFromTypeSpec: outcomes.some((outcome) => outcome.generateFromTypeSpec),
    isSdkConfigDuplicated: outcomes.some((outcome) => outcome.isSdkConfigDuplicated),
    packages,
  };
}

function reportMissingBatches(outcomes: readonly RunOutcome[], expected: number): Failure | undefined {
  const missing = expected - new Set(outcomes.map(({ batch }) => batch.number)).size;
  if (missing <= 0) return undefined;
  return { step: "publish", error: `${count(missing, "batch", "batches")} of ${expected} left no out/ folder.` };
}

function mergeResults(parts: readonly Pick<RunOutcome, "result">[]): RunOutcome["result"] {
  const results = parts.map(({ result }) => result).filter((result) => result !== "notEnabled");
  return results.length === 0 ? "notEnabled" : worstOf(results);
}
