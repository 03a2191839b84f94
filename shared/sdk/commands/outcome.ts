import type { Outcome } from "../../base/command/index.ts";
import { summarize } from "../report/index.ts";
import type { StepsResult } from "../steps/index.ts";
import { printableJson, variableText } from "../../base/text/index.ts";

export const SDK_OUTPUTS = {
  result: "The run's result so far: `succeeded`, `warning`, `failed` or `notEnabled`.",
  packages: "The packages' names, separated by commas.",
  hasBreakingChange: "`true` when any package has a breaking change, otherwise `false`.",
  reportPath: "The full path of execution-report.json.",
};

/** A step fails when the run has failed so far, so that no later step can show green over an earlier failure. */
export function sdkOutcome(
  { outcome, report, reportPath, isBadInput }: StepsResult,
  format: string | undefined,
): Outcome<keyof typeof SDK_OUTPUTS> {
  const { result, packages, sdkName, nextStep, batch } = outcome;
  const { text, markdown } = summarize(outcome);
  // A run that is going well gets a summary only after its last step.
  const hasEnded = !nextStep || result === "failed";
  const title = batch.of > 1 ? `${sdkName} (batch ${batch.number})` : sdkName;
  return {
    result: result === "notEnabled" ? "succeeded" : result,
    isBadInput,
    outputs: {
      result,
      packages: variableText(packages.map(({ packageName }) => packageName).join(",")),
      hasBreakingChange: String(packages.some(({ breaking }) => breaking.isPresent)),
      reportPath,
    },
    print: (paint) => (format === "json" ? printableJson(report) : text(paint)),
    pipelineView: () => ({ log: text(), summary: hasEnded ? { title, markdown } : undefined }),
  };
}
