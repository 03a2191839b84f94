import type { Command } from "../../base/command/index.ts";
import { type Step, STEP_TASKS } from "../report/index.ts";
import { readState, runSteps, withLock, WorkFolder } from "../steps/index.ts";
import { traced } from "../../base/tracing/index.ts";
import { withDefaults } from "./defaults.ts";
import { COMMAND_INPUTS, type SdkInputs } from "./inputs.ts";
import { SDK_OUTPUTS, sdkOutcome } from "./outcome.ts";
import { requireTokenForLater } from "./publishable.ts";

function stepCommand(step: Step, id: string, description: string): Command<SdkInputs, keyof typeof SDK_OUTPUTS> {
  return {
    task: { name: STEP_TASKS[step], id, friendlyName: `SDK: ${step.replace("-", " ")}` },
    description,
    page: "sdk-automation.md#steps",
    calls: [{ words: `sdk ${step}`, example: `${step === "init" ? "--sdk widgets-sdk " : ""}--work ../sdk-work` }],
    inputs: COMMAND_INPUTS[step],
    outputs: SDK_OUTPUTS,
    async run(inputs, host) {
      // Init starts the run's trace, and the later steps join it.
      const readTraceparent = (): string | undefined =>
        step === "init" ? undefined : readState(new WorkFolder(host.cwd, inputs.workFolder))?.traceparent;
      const options = step === "init" ? await withDefaults(inputs, host) : inputs;
      if (step === "init") requireTokenForLater(options, host);
      const result = await withLock(options, host, () =>
        traced(host, STEP_TASKS[step], readTraceparent, (span) => runSteps([step], options, host, span)),
      );
      return sdkOutcome(result, inputs.format);
    },
  };
}

export const sdkInitCommand = /* @__PURE__ */ stepCommand(
  "init",
  "a10e6370-5c35-42df-805a-8b561713e8eb",
  "Select one SDK's configs, check out its repository and run its init script.",
);
export const sdkGenerateCommand = /* @__PURE__ */ stepCommand(
  "generate",
  "e0101dc2-db85-46da-b115-a30186baa0b3",
  "Run the generate script, and find the packages.",
);
export const sdkBuildCommand = /* @__PURE__ */ stepCommand(
  "build",
  "a5228e38-364f-4f44-b7c6-db53da08c796",
  "Build each package, and stage its artifacts.",
);
export const sdkChangelogCommand = /* @__PURE__ */ stepCommand(
  "changelog",
  "c154015b-2e24-43a2-9681-b86f4f816904",
  "Write each package's changelog, and judge its breaking changes.",
);
export const sdkInstallInstructionsCommand = /* @__PURE__ */ stepCommand(
  "install-instructions",
  "7aa7b11a-be8d-4e17-afb6-a8923ae6e322",
  "Write each package's install instructions, and complete the out/ folder.",
);
