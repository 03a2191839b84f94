import { defineCommand, type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";

import { type ExecutionReport, STEPS } from "../report/index.ts";
import { runSteps, type StepOptions, withLock } from "../steps/index.ts";
import { traced } from "../../base/tracing/index.ts";
import { withDefaults } from "./defaults.ts";
import { requirePublishable } from "./publishable.ts";
import { COMMAND_INPUTS } from "./inputs.ts";
import {
  PUBLISH_OUTPUTS,
  publishOutcome,
  type PublishResult,
  publishStep,
  type SdkPublishOptions,
} from "./publish-command.ts";

export type SdkOptions = StepOptions & Omit<SdkPublishOptions, "outFolder">;

async function runAll(given: SdkOptions, host: Host): Promise<PublishResult> {
  const willPublish = given.publish ? given.publish !== "none" : given.dryRun;
  const options = { ...(await withDefaults(given, host)), willPublish };
  if (willPublish) requirePublishable(options, host);
  return withLock(options, host, () =>
    traced(host, "sdk run", undefined, async (span) => {
      const result = await runSteps(STEPS, options, host, span);
      const { nextStep, spec } = result.outcome;
      if (!willPublish || nextStep || !spec || spec.unpublishable) return result;
      const published = await publishStep({ ...options, outFolder: undefined }, host, span);
      return { ...published, isBadInput: result.isBadInput || published.isBadInput };
    }),
  );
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
  inputs: COMMAND_INPUTS.run,
  outputs: PUBLISH_OUTPUTS,
  run: async (inputs, host) => publishOutcome(await runAll(inputs, host), inputs.format, host),
});
