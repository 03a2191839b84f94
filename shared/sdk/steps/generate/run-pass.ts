// A pass: one call of the generate script, and the packages that come of it.

import { isWithin } from "../../../base/files/index.ts";
import { listOf, quote } from "../../../base/text/index.ts";
import { diffTrees } from "../../../repository/git/index.ts";
import type { SpecConfig } from "../../plan/index.ts";
import { isSameFailure, markInherited, mayInherit } from "../packages/compare-with-base.ts";
import { hasFailed } from "../packages/package-state.ts";
import { saveArtifacts } from "../packages/pass-artifacts.ts";
import { resolvePackage } from "../packages/resolve-packages.ts";
import { addSearchedPackages } from "../packages/search-packages.ts";
import type { PackageState, Spec, StepRecord } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import type { ListedPackage } from "../scripts/generate-output.ts";
import { generateWithVersion } from "./auto-version.ts";
import { callAtBase } from "./base-pass.ts";
import { callGenerateScript, type GenerateCall } from "./call-script.ts";

const MAX_CONFIGS_NAMED = 5;

export interface GenerateContext extends Context {
  /** With compareWithBase: the spec at its base commit. */
  readonly baseSpec?: Spec;
  /** Collects those of the step's errors that the base has too. */
  readonly inheritedErrors: string[];
}

/** A call of the script, with the errors and notes of that call alone. */
interface RecordedCall extends GenerateCall {
  readonly record: Pick<StepRecord, "errors" | "notes">;
}

/** `expectedName` is the package that a dry run announced for this pass. */
export async function runPass(
  context: GenerateContext,
  configs: readonly SpecConfig[],
  expectedName?: string,
): Promise<void> {
  const { state, config, recorder } = context;
  // The base goes first, so that the files which git ignores are last written by the real pass.
  const base = context.baseSpec && (await callAtBase(context, context.baseSpec, configs));
  const call = await callWithChange(context, configs);
  const hasNoNewError = base !== undefined && mayInherit(context) && isSameFailure(context, call.record, base.record);
  if (hasNoNewError) context.inheritedErrors.push(...call.record.errors);
  if (!call.listed) return;

  const index = state.passes.length;
  state.passes.push({ generate: call.tree });
  if (base?.succeeded) state.baseTrees = { ...state.baseTrees, [index]: base.tree };

  const found = await findPackages(context, call.listed, call);
  for (const listed of preferNamed(found, expectedName)) {
    const item = await resolvePackage(context, listed, configs);
    if (hasNoNewError && failsAtBaseToo(listed, base)) markInherited(item.steps.generate, context, item.name);
    addPackage(context, item);
  }
  if (config.isOnePerConfig || config.hasDryRun) saveArtifacts(context, index);

  if (!call.succeeded) return;
  if (found.length === 0) warnOfNoPackage(context, configs);
  else if (call.tree === context.baseline && expectsChange(context, configs))
    recorder.warnAndNote({ message: `Generating from ${nameConfigs(configs)} changed no file.` });
}

/** An SDK of engsys-sdk.yml is also regenerated in case its set-up matters, and after a revert. */
function expectsChange({ config, spec }: Context, configs: readonly SpecConfig[]): boolean {
  const { definition } = config;
  if (!definition) return true;
  return (
    !spec.isMerged && configs.some(({ changedFiles }) => changedFiles.some((path) => isWithin(definition.spec, path)))
  );
}

async function callWithChange(context: Context, configs: readonly SpecConfig[]): Promise<RecordedCall> {
  const { record } = context.recorder;
  const earlierErrorCount = record.errors.length;
  const earlierNotes = new Set(record.notes);
  const { definition } = context.config;
  const generate = (): Promise<GenerateCall> => callGenerateScript(context, configs);
  const call = await (definition?.version === "auto" ? generateWithVersion(context, definition, generate) : generate());
  const errors = record.errors.slice(earlierErrorCount);
  const notes = record.notes.filter((line) => !earlierNotes.has(line));
  return { ...call, record: { errors, notes } };
}

/** The listed packages, and those that the config's file search finds. */
async function findPackages(
  { config, sdk, snapshots, baseline }: Context,
  listed: ListedPackage[],
  { succeeded, tree }: GenerateCall,
): Promise<ListedPackage[]> {
  // Half-written files of a failed script must not be taken for a package.
  if (!config.packageSearch || !succeeded) return listed;
  const changes = await diffTrees(snapshots.git, baseline, tree);
  return addSearchedPackages(sdk.root, config.packageSearch, listed, changes);
}

/** After a dry run, a config that makes several packages gets a pass for each, which takes only its own package. */
function preferNamed(packages: ListedPackage[], name: string | undefined): ListedPackage[] {
  if (!name) return packages;
  const named = packages.filter(({ packageName }) => packageName === name);
  return named.length > 0 ? named : packages;
}

function failsAtBaseToo({ result, path }: ListedPackage, { listed = [] }: GenerateCall): boolean {
  return (
    result === "failed" && listed.some((other) => other.result === "failed" && String(other.path) === String(path))
  );
}

/** A name stands for one branch and one staging folder, so a package replaces an earlier namesake, unless either failed. */
export function addPackage({ state, recorder }: Context, added: PackageState): void {
  const namesake = state.packages.findIndex((item) => item.name === added.name && !hasFailed(item));
  if (namesake !== -1 && !hasFailed(added)) {
    recorder.warnAndNote({
      message: `The package ${quote(added.name)} was generated twice, and the later counts. Have only one config select it.`,
    });
    state.packages.splice(namesake, 1);
  }
  state.packages.push(added);
}

export function warnOfNoPackage({ recorder }: Context, configs: readonly SpecConfig[]): void {
  recorder.warnAndNote({ message: `No package came of ${nameConfigs(configs)}.` });
}

function nameConfigs(configs: readonly SpecConfig[]): string {
  const paths = configs.map(({ path }) => path);
  return listOf(paths, "and", MAX_CONFIGS_NAMED);
}
