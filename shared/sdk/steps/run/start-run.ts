// The state that a call of runSteps begins with: a new one for init, or the stored one for a later step.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Host } from "../../../base/command/index.ts";
import { InputError } from "../../../base/diagnostics/index.ts";
import { displayPath, writeAtomically } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";
import type { Span } from "../../../base/tracing/index.ts";
import { SDK_NAME } from "../../config/index.ts";
import { normalizeSdkName } from "../../plan/index.ts";
import { OUT_FILES, type Step, STEP_TASKS, STEPS } from "../../report/index.ts";
import { pickScriptSettings, type StepOptions } from "./options.ts";
import { findNextStep, type State, type WorkFolder } from "./run-state.ts";

/** Checks the options, empties out/, and returns a new state. `previous` is that of the last run in this folder. */
export function startRun(work: WorkFolder, options: StepOptions, span: Span, previous?: State): State {
  const sdkName = parseSdkName(options.sdkName);
  const batch = parseBatch(options.batch);
  if (!previous) refuseForeignOutFolder(work);
  // By default the folder lies in the spec checkout, where git must not see it.
  if (!existsSync(work.path)) writeAtomically(join(work.path, ".gitignore"), "*\n");
  rmSync(work.out, { recursive: true, force: true });
  return {
    formatVersion: 1,
    sdkName,
    startedAt: Date.now(),
    batch,
    traceparent: span.traceparent,
    settings: pickScriptSettings(options),
    tempName: previous?.sdkName === sdkName ? previous.tempName : `${sdkName}_tmp`,
    configs: [],
    isSdkConfigDuplicated: false,
    // If this run ends before it checks out the SDK, the next run must still know which changes there are ours.
    sdk: previous?.sdk,
    worktree: previous?.worktree,
    envs: {},
    passes: [],
    packages: [],
    steps: {},
  };
}

/** Checks that `step` can run on the stored state, and returns that state with the settings that the step was given. */
export function resumeRun(work: WorkFolder, step: Step, options: StepOptions, host: Host, state?: State): State {
  const refusal = (message: string): InputError => new InputError(message, { path: displayPath(host.cwd, work.path) });
  if (!state) throw refusal(describeUnfinished("init", step));
  const nextStep = findNextStep(state);
  if (nextStep && STEPS.indexOf(nextStep) < STEPS.indexOf(step)) throw refusal(describeUnfinished(nextStep, step));
  if (options.sdkName && normalizeSdkName(options.sdkName) !== state.sdkName)
    throw refusal(`This work folder holds a run for ${state.sdkName}, not ${options.sdkName}. Give each SDK its own.`);
  if (state.baseline && state.sdk && !existsSync(state.sdk.root))
    throw refusal(`The SDK checkout ${state.sdk.root} is gone. Start again from init.`);
  return { ...state, settings: { ...state.settings, ...pickScriptSettings(options) } };
}

function describeUnfinished(unfinished: Step, wanted: Step): string {
  return `The step ${unfinished} has not finished in this work folder. Run ${STEP_TASKS[unfinished]} (engsys sdk ${unfinished}) before ${wanted}.`;
}

function parseSdkName(given = ""): string {
  const sdkName = normalizeSdkName(given);
  if (SDK_NAME.test(sdkName)) return sdkName;
  const problem = sdkName ? `${quote(sdkName)} is not an SDK's name` : "The SDK is not named";
  throw new InputError(`${problem}. Give sdkName (--sdk) one of the names in the spec repository's config.`);
}

function parseBatch(text = "1/1"): State["batch"] {
  const [number = 0, of = 0] = /^\d{1,4}\/\d{1,4}$/.test(text) ? text.split("/").map(Number) : [];
  if (number < 1 || number > of)
    throw new InputError(`The batch must be like 2/3, the second of three, but is ${quote(text)}.`);
  return { number, of };
}

function refuseForeignOutFolder({ out }: WorkFolder): void {
  const ourNames = Object.values(OUT_FILES).map((path) => path.split("/")[0]);
  if (existsSync(out) && readdirSync(out).some((name) => !ourNames.includes(name))) {
    throw new InputError(
      "This folder holds files of someone else's, and a run would empty it. Choose another workFolder (--work).",
      { path: out },
    );
  }
}
