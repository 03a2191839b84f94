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
    // A run that is going well needs a summary only at its end.
    pipelineView: () => ({
      log: text(),
      summary:
        nextStep && result !== "failed"
          ? undefined
          : { title: `${sdkName}${batch.of > 1 ? ` (batch ${batch.number})` : ""}`, markdown },
    }),
  };
}
