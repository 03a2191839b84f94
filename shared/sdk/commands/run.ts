import { defineCommand, type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { type ExecutionReport, STEPS } from "../report/index.ts";
import { runSteps, type StepOptions } from "../steps/index.ts";
import { traced } from "../../base/tracing/index.ts";
import { INPUTS_OF } from "./inputs.ts";
import {
  PUBLISH_OUTPUTS,
  publishOutcome,
  type PublishResult,
  publishStep,
  type SdkPublishOptions,
} from "./publish-command.ts";

export type SdkOptions = StepOptions & Omit<SdkPublishOptions, "outFolder">;

function runAll(options: SdkOptions, host: Host): Promise<PublishResult> {
  return traced(host, "sdk run", undefined, async (span) => {
    const result = await runSteps(STEPS, options, host, span);
    const isWanted = options.publish ? options.publish !== "none" : options.dryRun;
    if (!isWanted || result.outcome.nextStep || !result.outcome.spec) return result;
    const published = await publishStep({ ...options, outFolder: undefined }, host, span);
    return { ...published, isBadInput: result.isBadInput || published.isBadInput };
  });
}

/** Runs every step for one SDK. A failure is in the report; only options that allow no start are thrown, as an InputError. */
export async function runSdkAutomation(options: SdkOptions & Surroundings): Promise<ExecutionReport> {
  const host = libraryHost(options);
  const { report, plannedActions = [] } = await runAll(options, host);
  for (const action of plannedActions) host.log.info(action);
  return report;
}

export const sdkRunCommand = /* @__PURE__ */ defineCommand({
  description: "Run every step for one SDK.",
  page: "sdk-automation.md",
  calls: [{ words: "sdk run", example: "--sdk widgets-sdk --base main --work ../sdk-work" }],
  inputs: INPUTS_OF.run,
  outputs: PUBLISH_OUTPUTS,
  run: async (inputs, host) => publishOutcome(await runAll(inputs, host), inputs.format, host),
});
