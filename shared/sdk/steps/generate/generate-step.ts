import { markInherited, withBaseSpec } from "../packages/compare-with-base.ts";
import type { Context } from "../run/step-context.ts";
import { generateAfterDryRun } from "./dry-run.ts";
import { type GenerateContext, runPass } from "./run-pass.ts";

/** Runs the generate script, once for all configs or once for each, and takes the packages from each pass. */
export function generate(stepContext: Context): Promise<void> {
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
