import { existsSync, lstatSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { childOf, staysInside } from "../../base/files/index.ts";
import { worstOf } from "../../base/command/index.ts";
import { listFolder } from "../../repository/packages/index.ts";
import { normalizeSdkName } from "../plan/index.ts";
import { OUT_FILES, readOutcome, type RunOutcome, STEP_TASKS } from "../report/index.ts";
import { count, listOf } from "../../base/text/index.ts";

const LARGEST_PACK_BYTES = 2 ** 30;

export interface OutFolder {
  readonly path: string;
  /** Of all the batches together. */
  readonly outcome: RunOutcome;
  readonly packs: readonly string[];
}

/** Reads one run's out/ folder, or a folder that holds the out/ folders of several batches. A stranger's script may have written any of it. */
export function loadOutFolder(path: string, sdkName: string | undefined): OutFolder {
  const holdsOutcome = (folder: string): boolean => listFolder(path, folder).files.includes(OUT_FILES.outcome);
  const found = (holdsOutcome("") ? [""] : listFolder(path, "").folders.filter(holdsOutcome)).map((folder) => ({
    folder,
    outcome: readOutcome(join(path, folder)),
  }));
  // A job that was retried leaves a second folder for its batch.
  const isRetried = (own: RunOutcome): boolean =>
    found.some(
      ({ outcome: other }) =>
        other.sdkName === own.sdkName && other.batch.number === own.batch.number && other.startedAt > own.startedAt,
    );
  const runs = found
    .filter(({ outcome }) => (!sdkName || outcome.sdkName === normalizeSdkName(sdkName)) && !isRetried(outcome))
    .sort((a, b) => a.outcome.batch.number - b.outcome.batch.number);
  const refuse = (message: string): never => {
    throw new InputError(message, { path });
  };
  if (runs.length === 0)
    refuse(
      `There is no run${sdkName ? ` for ${sdkName}` : ""} here to publish. Run SdkInit (engsys sdk init) and the steps after it, or download their out/ folder to this place.`,
    );
  const sdks = [...new Set(runs.map(({ outcome }) => outcome.sdkName))];
  if (sdks.length > 1) refuse(`There are runs for ${listOf(sdks)} here. Choose one with sdkName (--sdk).`);
  const unfinished = runs.find(({ outcome }) => outcome.nextStep)?.outcome.nextStep;
  if (unfinished)
    refuse(
      `The step ${unfinished} has not finished. Run ${STEP_TASKS[unfinished]} (engsys sdk ${unfinished}) before publish.`,
    );
  if (new Set(runs.flatMap(({ outcome }) => outcome.spec?.commit ?? [])).size > 1)
    refuse("The batches here were made from different spec commits.");
  // The report is written back there.
  if (!staysInside(realpathSync(path), join(path, OUT_FILES.logs)))
    refuse(`${OUT_FILES.logs} is a link that leads elsewhere.`);

  const packs = runs.map(({ folder }) => join(path, folder, OUT_FILES.pack)).filter((pack) => existsSync(pack));
  if (packs.some((pack) => !lstatSync(pack).isFile() || lstatSync(pack).size > LARGEST_PACK_BYTES))
    refuse(`${OUT_FILES.pack} must be a file of at most 1 GiB.`);
  return { path, outcome: mergeBatches(runs), packs };
}

function mergeBatches(runs: readonly { folder: string; outcome: RunOutcome }[]): RunOutcome {
  const outcomes = runs.map(({ outcome }) => outcome);
  const first = outcomes.find(({ spec }) => spec) ?? outcomes[0]!;
  const missing = first.batch.of - new Set(outcomes.map(({ batch }) => batch.number)).size;
  const failure =
    outcomes.find((outcome) => outcome.failure && !outcome.failure.isInherited)?.failure ??
    (missing > 0
      ? { step: "publish", error: `${count(missing, "batch", "batches")} of ${first.batch.of} left no out/ folder.` }
      : undefined);
  const packages = runs.flatMap(({ folder, outcome }) =>
    outcome.packages.map((item) => ({
      ...item,
      stagedFolder: item.stagedFolder && childOf(folder, item.stagedFolder),
      apiViewArtifact: item.apiViewArtifact && childOf(folder, item.apiViewArtifact),
    })),
  );
  const results = [...outcomes, ...packages].flatMap(({ result }) => (result === "notEnabled" ? [] : result));
  return {
    ...first,
    batch: { number: 1, of: 1 },
    startedAt: Math.max(...outcomes.map(({ startedAt }) => startedAt)),
    result: failure ? "failed" : results.length === 0 ? "notEnabled" : worstOf(results),
    failure: failure ?? outcomes.find((outcome) => outcome.failure)?.failure,
    spec: outcomes.find(({ spec }) => spec?.unpublishable)?.spec ?? first.spec,
    notes: outcomes.flatMap(({ notes }) => notes),
    generateFromTypeSpec: outcomes.some((outcome) => outcome.generateFromTypeSpec),
    isSdkConfigDuplicated: outcomes.some((outcome) => outcome.isSdkConfigDuplicated),
    packages,
  };
}
