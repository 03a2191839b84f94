// An SDK in the spec's repository is checked out at the default branch. This puts the change's files into that checkout.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import {
  childOf,
  isFolder,
  isWithin,
  nameOf,
  parentOf,
  parseDocument,
  pathFrom,
  relativeInside,
} from "../../../base/files/index.ts";
import { listOf } from "../../../base/text/index.ts";
import { isHousekeeping } from "../../../repository/affected/index.ts";
import { diffTrees } from "../../../repository/git/index.ts";
import { tryReading } from "../../../repository/packages/index.ts";
import { readSdkFile, SDK_FILE, type SdkDefinition } from "../../config/index.ts";
import { isPlainSpecFile, listChangedFiles, runsFromChange, SdkInputs, type SpecPlan } from "../../plan/index.ts";
import { pathInCheckout } from "../packages/checkout-paths.ts";
import type { DefinedChange } from "../run/run-state.ts";
import type { ScriptContext } from "../run/step-context.ts";
import { copyFiles, findSpecPrefix, holdsSpec } from "../scripts/spec-paths.ts";

const MOST_FILES_NAMED = 30;

/** Takes a path from the spec folder. */
type PathTest = (path: string) => boolean;

export async function supplyChange(context: ScriptContext, plan: SpecPlan, inputs: SdkInputs): Promise<DefinedChange> {
  const { spec, sdk, state } = context;
  const changedFiles = listChangedFiles(plan).filter(
    (path) => !inputs.isGenerated(path) && !inputs.isSuppressions(path),
  );
  const baseDefinition = findBaseDefinition(plan, state.sdkName, inputs.definition);
  if (!holdsSpec(context)) return { suppliedFiles: [], changesTools: baseDefinition !== undefined, baseDefinition };

  const isWhole = runsFromChange(plan, state.sdkName) || !sdk.isOurClone;
  const isSupplied = isWhole ? () => true : createSpecTest(context, inputs);
  const supplied = new Set(changedFiles.filter(isSupplied));
  // After a merge, the default branch has the other files too.
  if (!spec.isMerged)
    warnOfUnused(
      context,
      plan,
      changedFiles.filter((path) => !supplied.has(path)),
    );
  if (sdk.isOurClone) await putFilesInPlace(context, isSupplied, plan.uncommitted, [...inputs.reached]);

  const used = spec.isMerged ? changedFiles : [...supplied];
  const prefix = findSpecPrefix(spec);
  return {
    suppliedFiles: used.map((path) => childOf(prefix, path)),
    changesTools:
      baseDefinition !== undefined || used.some((path) => !inputs.isDescription(path) && !isHousekeeping(path)),
    baseDefinition,
  };
}

/** The default branch's definition, when it makes the same package in another way. */
function findBaseDefinition(
  { trustedSdkFile }: SpecPlan,
  sdkName: string,
  own: SdkDefinition,
): SdkDefinition | undefined {
  const former = tryReading(() => readSdkFile(parseDocument(trustedSdkFile ?? "", SDK_FILE))).value?.get(sdkName);
  const isSamePackage = former?.output === own.output && former.repository === own.repository;
  const asRun = former && { ...former, envs: own.envs };
  return isSamePackage && JSON.stringify(asRun) !== JSON.stringify(own) ? asRun : undefined;
}

/**
 * Picks what a pull request supplies when it may not choose what runs. Naming a file in a `$ref` must not be a way to
 * replace it, so a reached file counts only if it is new, or the default branch's spec reaches it too.
 */
function createSpecTest({ spec, sdk }: ScriptContext, inputs: SdkInputs): PathTest {
  const defaultFolder = join(sdk.root, findSpecPrefix(spec));
  // This reads the checkout, and so must happen before the change's files are in it.
  const { reached } = new SdkInputs(inputs.definition, defaultFolder);
  const newFiles = new Set([...inputs.reached].filter((path) => !existsSync(join(defaultFolder, path))));
  return (path) =>
    inputs.isListed(path) ||
    (isPlainSpecFile(path) && !inputs.isInOutput(path) && (reached.has(path) || newFiles.has(path)));
}

function warnOfUnused({ recorder, state }: ScriptContext, plan: SpecPlan, paths: readonly string[]): void {
  const own = plan.inputs.get(state.sdkName);
  const others = [...plan.inputs.values()].filter((inputs) => inputs !== own);
  const isOwn = (path: string): boolean =>
    own !== undefined && (own.isInput(path) || own.isTool(path) || own.isInOutput(path));
  const isForOthers = (path: string): boolean =>
    others.some((inputs) => inputs.isDescription(path) || inputs.isInOutput(path));
  const unused = paths.filter(
    (path) => path !== SDK_FILE && (isOwn(path) || !(isForOthers(path) || isHousekeeping(path))),
  );
  if (unused.length === 0) return;
  recorder.warnAndNote({
    message: `The commands ran on the default branch's files, without this change's ${listOf(unused, "and", MOST_FILES_NAMED)}. If those bear on the SDK, list them under "watch", or set "runFrom: change".`,
  });
}

/** `uncommitted` files are taken from the disk, as are those of `mayBeIgnored` that git does not have. */
export async function putFilesInPlace(
  { spec, sdk, snapshots, work }: ScriptContext,
  isSupplied: PathTest,
  uncommitted: readonly string[] = [],
  mayBeIgnored: readonly string[] = [],
): Promise<void> {
  const prefix = findSpecPrefix(spec);
  const differences = sdk.baseCommit === spec.commit ? [] : await diffTrees(snapshots.git, sdk.baseCommit, spec.commit);
  const changes = differences.filter(({ path }) => isSupplied(pathFrom(prefix, path)));
  if (changes.length > 0) await snapshots.switchTo(await snapshots.applyChanges(await snapshots.snapshot(), changes));

  const workPath = relativeInside(spec.folder, work.path);
  const isAbsent = (path: string): boolean => !existsSync(join(sdk.root, prefix, path));
  const fromDisk = [...uncommitted, ...mayBeIgnored.filter(isAbsent)].filter(
    (path) => isSupplied(path) && !path.endsWith("/") && !(workPath && isWithin(workPath, path)),
  );
  for (const path of fromDisk) {
    const folder = pathInCheckout(sdk.root, parentOf(childOf(prefix, path)));
    if (!isFolder(join(spec.folder, path)))
      rmSync(join(sdk.root, folder, nameOf(path)), { force: true, recursive: true });
  }
  copyFiles(spec.folder, join(sdk.root, prefix), fromDisk);
}
