import { diffTrees } from "../../../repository/git/index.ts";
import { SdkInputs } from "../../plan/index.ts";
import { putFilesInPlace } from "../init/supply-change.ts";
import { markInherited, withBaseSpec } from "../packages/compare-with-base.ts";
import { changeCheckout, checkOutTree } from "../packages/pass-trees.ts";
import type { Context } from "../run/step-context.ts";
import { holdsSpec } from "../scripts/spec-paths.ts";
import { generateAfterDryRun } from "./dry-run.ts";
import { type GenerateContext, runPass } from "./run-pass.ts";

/** Runs the generate script, once for all configs or once for each, and takes the packages from each pass. */
export async function generate(given: Context): Promise<void> {
  const stepContext = await migrateBaseline(given);
  const { state, config, recorder } = stepContext;
  const groups = config.isOnePerConfig ? state.configs.map((item) => [item]) : [state.configs];
  const generateGroup = config.hasDryRun ? generateAfterDryRun : runPass;
  return withBaseSpec(stepContext, async (baseSpec) => {
    const context: GenerateContext = { ...stepContext, baseSpec, inheritedErrors: [] };
    for (const configs of groups) await recorder.recordFailure(() => generateGroup(context, configs));
    const isEveryErrorInherited = context.inheritedErrors.length === recorder.record.errors.length;
    if (recorder.hasFailed && isEveryErrorInherited) markInherited(recorder.record, context, "Generating");
  });
}

/** In a work folder whose init an earlier release ran, the baseline of an SDK in the spec's repository has the old spec. */
async function migrateBaseline(context: Context): Promise<Context> {
  const { state, config, spec, sdk, snapshots } = context;
  if (!config.definition || state.change || !holdsSpec(context) || !sdk.isOurClone) return context;
  const inputs = new SdkInputs(config.definition, spec.folder);
  await checkOutTree(context, context.baseline);
  const { tree } = await changeCheckout(context, () => putFilesInPlace(context, (path) => inputs.isListed(path)));
  const supplied = await diffTrees(snapshots.git, context.baseline, tree);
  state.change = { suppliedFiles: supplied.map(({ path }) => path), changesTools: false };
  state.baseline = tree;
  return { ...context, baseline: tree };
}
