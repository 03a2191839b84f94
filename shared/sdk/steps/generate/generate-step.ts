import { existsSync } from "node:fs";
import { join } from "node:path";
import { listOf, quote } from "../../../base/text/index.ts";
import { diffTrees } from "../../../repository/git/index.ts";
import type { SpecConfig } from "../../plan/index.ts";
import { branchName } from "../../report/index.ts";
import { isSameFailure, markInherited, offTheRecord, withBaseSpec } from "../packages/compare-with-base.ts";
import type { Context } from "../run/step-context.ts";
import { showTree } from "../packages/for-each-package.ts";
import { type Listed, readListed, textsOf } from "../scripts/generate-output.ts";
import { packageIn, withEmptyOutput } from "./output-folder.ts";
import { withSpecInPlace } from "./same-repo-spec.ts";
import { configsNamed, toPackage, withSearchedPackages } from "../packages/resolve-packages.ts";
import { keepArtifacts } from "../packages/pass-artifacts.ts";
import { Recorder } from "../run/issue-recorder.ts";
import { type Exchange, exchangeWithScript } from "../scripts/run-script.ts";
import { generateInput } from "../scripts/script-inputs.ts";
import type { PackageState, StepRecord } from "../run/run-state.ts";

interface Generating extends Context {
  /** With compareWithBase. */
  readonly baseSpec?: Context["spec"];
  /** Those of the step's errors that the base has too. */
  readonly inherited: string[];
}

interface Called {
  /** Undefined when the script left no usable output. */
  readonly listed?: Listed[];
  readonly tree: string;
  readonly succeeded: boolean;
}

/** Runs the generate script, once for all configs or once for each, and takes the packages from each pass. */
export function generate(outer: Context): Promise<void> {
  const { state, config, recorder } = outer;
  return withBaseSpec(outer, async (baseSpec) => {
    const context: Generating = { ...outer, baseSpec, inherited: [] };
    for (const configs of config.isOnePerConfig ? state.configs.map((item) => [item]) : [state.configs])
      await recorder.attempt(() =>
        config.hasDryRun ? generateAfterDryRun(context, configs) : runPass(context, configs),
      );
    if (recorder.hasFailed && context.inherited.length === recorder.record.errors.length)
      markInherited(recorder.record, context, "Generating");
  });
}

/** Calls the script on the files that init left. */
async function callScript(context: Context, configs: readonly SpecConfig[], isDryRun: boolean): Promise<Called> {
  const { state, config, worktree, recorder } = context;
  const { definition } = config;
  await showTree(context, state.baseline!);
  state.worktree = undefined;
  const call = (): Promise<Exchange> =>
    exchangeWithScript(context, config.generate, "generate", generateInput(context, configs, isDryRun));
  const exchange = await recorder.attempt(() =>
    definition ? withEmptyOutput(context, definition, () => withSpecInPlace(context, definition, call)) : call(),
  );
  const tree = (state.worktree = await worktree.snapshot());
  const succeeded = exchange?.succeeded ?? false;
  const listed = await recorder.attempt(async () => {
    if (!config.parseGenerateOutput && !isDryRun)
      return !succeeded ? undefined : definition ? [await packageIn(context, definition)] : [];
    // A script that failed has already said why, so its missing output is no news.
    const document = exchange?.document({ isOptional: !succeeded });
    return document && readListed(exchange!, document);
  });
  return { listed, tree, succeeded };
}

/** It goes first, so that what git ignores is last written by the real pass. */
async function callAtBase(
  context: Generating,
  configs: readonly SpecConfig[],
): Promise<(Called & { record: StepRecord }) | undefined> {
  const { baseSpec: spec, transcript } = context;
  const older = configs.filter(({ path }) => spec && existsSync(join(spec.folder, path)));
  if (!spec || older.length === 0) return undefined;
  await transcript.write(`First at the base commit, ${spec.commit}.`);
  const own = { ...offTheRecord(context), spec };
  const called = await callScript(own, older, false);
  await transcript.write("Now with the change.");
  return { ...called, record: own.recorder.record };
}

async function runPass(context: Generating, configs: readonly SpecConfig[], expectedName?: string): Promise<void> {
  const { state, config, worktree, recorder } = context;
  const base = await callAtBase(context, configs);
  const { record } = recorder;
  const [errorsBefore, notesBefore] = [record.errors.length, new Set(record.notes)];
  const { listed, tree, succeeded } = await callScript(context, configs, false);
  const said = {
    errors: record.errors.slice(errorsBefore),
    notes: record.notes.filter((line) => !notesBefore.has(line)),
  };
  const saysNothingNew = base !== undefined && isSameFailure(context, said, base.record);
  if (saysNothingNew) context.inherited.push(...said.errors);
  if (!listed) return;
  if (base?.succeeded) (state.baseTrees ??= {})[state.passes.length] = base.tree;
  state.passes.push({ generate: tree });

  // Half-written files of a failed script must not be taken for a package.
  const changes = config.packageSearch && succeeded ? await diffTrees(worktree.git, state.baseline!, tree) : [];
  const all = withSearchedPackages(context, listed, changes);
  // A config that makes several packages is run once for each of them.
  const own = all.filter(({ packageName }) => packageName === expectedName);
  for (const item of expectedName && own.length > 0 ? own : all) {
    const added = await toPackage(context, item, configs);
    const isAlike = (other: Listed): boolean => other.result === "failed" && String(other.path) === String(item.path);
    if (item.result === "failed" && base?.listed?.some(isAlike) && saysNothingNew)
      markInherited(added.steps.generate!, context, added.name);
    addPackage(context, added);
  }

  if (config.isOnePerConfig || config.hasDryRun) keepArtifacts(context, state.passes.length - 1);

  if (succeeded && all.length === 0) recorder.caution({ message: `No package came of ${describe(configs)}.` });
  else if (succeeded && tree === state.baseline)
    recorder.caution({ message: `Generating from ${describe(configs)} changed no file.` });
}

async function generateAfterDryRun(context: Generating, configs: readonly SpecConfig[]): Promise<void> {
  const { state, sdk, spec, worktree, recorder, host } = context;
  const { listed, succeeded } = await callScript(context, configs, true);
  if (succeeded && listed?.length === 0) recorder.caution({ message: `No package came of ${describe(configs)}.` });
  for (const item of listed ?? []) {
    const planned = await toPackage(context, item, configs);
    const own = configsNamed(configs, {
      readmeMd: textsOf(item.readmeMd),
      typespecProject: textsOf(item.typespecProject),
    });
    const packageRecorder = new Recorder(planned.steps.generate!, host, planned.name);
    if (own.length === 0)
      packageRecorder.error({
        message: "In a dry run, generateScript must give each package a readmeMd or typespecProject from its input.",
      });
    if (!packageRecorder.hasFailed) {
      // Someone's own checkout stays on its branch.
      if (sdk.isOurClone)
        await worktree.git.text([
          "checkout",
          "--quiet",
          "-B",
          branchName(sdk.branchPrefix, spec.isMerged ? undefined : spec.pr, planned.name),
          sdk.baseCommit,
        ]);
      const [errors, last] = [recorder.record.errors.length, state.packages.at(-1)];
      await runPass(context, own, planned.name);
      if (state.packages.at(-1) !== last || recorder.record.errors.length === errors) continue;
      planned.steps.generate!.errors.push(recorder.record.errors[errors]!);
    }
    addPackage(context, planned);
  }
}

/** A name stands for one branch and one staging folder, so of two packages with it the later counts, unless one failed. */
function addPackage({ state, recorder }: Context, added: PackageState): void {
  const isGood = (item: PackageState): boolean => item.steps.generate!.errors.length === 0;
  const twin = state.packages.findIndex((item) => item.name === added.name && isGood(item) && isGood(added));
  if (twin !== -1) {
    recorder.caution({
      message: `The package ${quote(added.name)} was generated twice, and the later counts. Have only one config select it.`,
    });
    state.packages.splice(twin, 1);
  }
  state.packages.push(added);
}

function describe(configs: readonly SpecConfig[]): string {
  return listOf(
    configs.map(({ path }) => path),
    "and",
    5,
  );
}
