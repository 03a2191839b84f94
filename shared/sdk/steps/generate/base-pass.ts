// compareWithBase: the call of the generate script on the spec's base commit.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { diffTrees } from "../../../repository/git/index.ts";
import { configOf } from "../../config/index.ts";
import type { SpecConfig } from "../../plan/index.ts";
import { withSeparateRecord } from "../packages/compare-with-base.ts";
import { changeCheckout, checkOutTree } from "../packages/pass-trees.ts";
import type { Spec, StepRecord } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { runScript } from "../scripts/run-script.ts";
import { callGenerateScript, type GenerateCall } from "./call-script.ts";

/** Returns undefined when all the configs are new. */
export async function callAtBase(
  context: Context,
  baseSpec: Spec,
  configs: readonly SpecConfig[],
): Promise<(GenerateCall & { readonly record: StepRecord }) | undefined> {
  const { state, scriptLog } = context;
  const { baseDefinition, changesTools } = state.change ?? {};
  const baseConfigs = configs
    .map((config) => ({ ...config, path: baseDefinition?.spec ?? config.path }))
    .filter(({ path }) => existsSync(join(baseSpec.folder, path)));
  if (baseConfigs.length === 0) return undefined;

  await scriptLog.write(`First at the base commit, ${baseSpec.commit}.`);
  const config = baseDefinition ? configOf(baseDefinition) : context.config;
  const atBase = { ...withSeparateRecord(context), spec: baseSpec, config, baseline: await revertChange(context) };
  // What init installs is ignored by git, so it is not a part of either tree.
  const baseline = changesTools ? await initAgain(atBase) : atBase.baseline;
  state.baselineAtBase = baseline;
  const call = await callGenerateScript({ ...atBase, baseline }, baseConfigs);
  await scriptLog.write("Now with the change.");
  if (changesTools) await initAgain(context);
  return { ...call, record: atBase.recorder.record };
}

/** The baseline, with the files that the change supplied as the base commit has them. */
async function revertChange({ state, spec, snapshots, baseline }: Context): Promise<string> {
  const supplied = new Set(state.change?.suppliedFiles);
  if (supplied.size === 0) return baseline;
  const differences = await diffTrees(snapshots.git, baseline, spec.baseCommit);
  return snapshots.applyChanges(
    baseline,
    differences.filter(({ path }) => supplied.has(path)),
  );
}

/** Gives the tree that the init script leaves. */
async function initAgain(context: Context): Promise<string> {
  const {
    config: { init },
    baseline,
    recorder,
  } = context;
  if (!init) return baseline;
  await checkOutTree(context, baseline);
  const { tree } = await changeCheckout(context, () => recorder.recordFailure(() => runScript(context, init, [])));
  return tree;
}
