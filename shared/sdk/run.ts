import { defineCommand, type Host, libraryHost, type Surroundings } from "../host/index.ts";
import { type ExecutionReport, STEPS } from "../sdk-report/index.ts";
import { runSteps, type StepOptions, type StepsResult } from "../sdk-steps/index.ts";
import { traced } from "../tracing/index.ts";
import { SDK_INPUTS } from "./inputs.ts";
import { SDK_OUTPUTS, sdkOutcome } from "./outcome.ts";

export type SdkOptions = StepOptions;

function runAll(options: SdkOptions, host: Host): Promise<StepsResult> {
  return traced(host, "sdk run", undefined, (span) => runSteps(STEPS, options, host, span));
}

/** Runs every step for one SDK. A failure is in the report; only options that allow no start are thrown, as an InputError. */
export async function runSdkAutomation(options: SdkOptions & Surroundings): Promise<ExecutionReport> {
  return (await runAll(options, libraryHost(options))).report;
}

export const sdkRunCommand = /* @__PURE__ */ defineCommand({
  description: "Run every step for one SDK.",
  calls: [{ words: "sdk run" }],
  inputs: SDK_INPUTS,
  outputs: SDK_OUTPUTS,
  run: async (inputs, host) => sdkOutcome(await runAll(inputs, host), inputs.format),
});
