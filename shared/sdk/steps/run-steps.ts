import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { diagnose, InputError } from "../../base/diagnostics/index.ts";
import { displayPath, writeAtomically } from "../../base/files/index.ts";
import type { Host } from "../../base/command/index.ts";
import { SDK_NAME } from "../config/index.ts";
import { normalizeSdkName } from "../plan/index.ts";
import {
  type ExecutionReport,
  OUT_FILES,
  type RunOutcome,
  type Step,
  STEP_TASKS,
  STEPS,
  writeOutcome,
  writeReports,
} from "../report/index.ts";
import { quote } from "../../base/text/index.ts";
import type { Span } from "../../base/tracing/index.ts";
import { build } from "./build/build-step.ts";
import { changelog } from "./changelog/changelog-step.ts";
import type { Context, Run } from "./run/step-context.ts";
import { generate } from "./generate/generate-step.ts";
import { contextOf, init, parseBatch } from "./init/init-step.ts";
import { installInstructions } from "./install-instructions/install-instructions-step.ts";
import { scriptSettingsOf, type StepOptions } from "./run/options.ts";
import { emptyRecord, Recorder } from "./run/issue-recorder.ts";
import { readState, type State, WorkFolder, writeState } from "./run/run-state.ts";
import { toOutcome } from "./state-to-outcome.ts";
import { Transcript } from "./run/script-log.ts";

const LATER_STEPS: Record<Exclude<Step, "init">, (context: Context) => Promise<void>> = {
  generate,
  build,
  changelog,
  "install-instructions": installInstructions,
};

export interface StepsResult {
  readonly outcome: RunOutcome;
  readonly report: ExecutionReport;
  readonly reportPath: string;
  /** A step was stopped by a bad config or option, and not by a script. */
  readonly isBadInput: boolean;
}

/** Runs consecutive steps. Once they have begun, whatever goes wrong is recorded and reported, and not thrown. */
export async function runSteps(
  steps: readonly Step[],
  options: StepOptions,
  host: Host,
  span: Span,
): Promise<StepsResult> {
  const work = new WorkFolder(host.cwd, options.workFolder);
  const previous = readState(work);
  const state =
    steps[0] === "init" ? startRun(work, options, span, previous) : resumeRun(work, steps[0]!, options, host, previous);
  const transcript = new Transcript(join(work.out, OUT_FILES.fullLog), host);
  // Another process may have been killed, or someone may have edited the checkout, since the last snapshot.
  let isCheckoutKnown = steps[0] === "init";
  let checkout: Context | undefined;
  let isBadInput = false;

  for (const step of steps) {
    host.log.progress?.(`${state.sdkName}: ${step}, step ${STEPS.indexOf(step) + 1} of ${STEPS.length}`);
    const record = { ...emptyRecord(), isDone: false };
    const isRepeat = forgetFrom(step, state);
    state.steps[step] = record;
    await span.child(`sdk ${step}`, { "sdk.name": state.sdkName }, async (stepSpan) => {
      const run: Run = { host, work, state, transcript, span: stepSpan, recorder: new Recorder(record, host) };
      try {
        // Until the step has ended, the checkout's content is not known. Reporting first means that even a kill leaves a report.
        writeState(work, step === "init" ? state : { ...state, worktree: undefined });
        if (step === steps[0]) report(work, state);
        if (step === "init") {
          checkout = await init(run, options, previous);
        } else if (state.baseline) {
          const context = { ...(checkout ??= contextOf(run)), ...run };
          if (!isCheckoutKnown) await takeStock(context, isRepeat);
          isCheckoutKnown = true;
          await LATER_STEPS[step](context);
        }
        record.isDone = true;
      } catch (error) {
        run.recorder.error(diagnose(error));
        isBadInput ||= error instanceof InputError;
        record.isDone = step === "init" && !host.cancellation().aborted;
      }
      if (record.errors.length > 0) stepSpan.fail(record.errors[0]!);
    });
    if (!record.isDone || !state.baseline) break;
  }
  writeState(work, state);
  return { ...report(work, state), isBadInput };
}

function startRun(work: WorkFolder, options: StepOptions, span: Span, previous?: State): State {
  const sdkName = normalizeSdkName(options.sdkName ?? "");
  if (!SDK_NAME.test(sdkName)) {
    throw new InputError(
      `${sdkName ? `${quote(sdkName)} is not an SDK's name` : "The SDK is not named"}. Give sdkName (--sdk) one of the names in the spec repository's config.`,
    );
  }
  const batch = parseBatch(options.batch);
  const ours = Object.values(OUT_FILES).map((path) => path.split("/")[0]);
  if (!previous && existsSync(work.out) && readdirSync(work.out).some((name) => !ours.includes(name))) {
    throw new InputError(
      "This folder holds files of someone else's, and a run would empty it. Choose another workFolder (--work).",
      { path: work.out },
    );
  }
  // By default the folder lies in the spec checkout.
  if (!existsSync(work.path)) writeAtomically(join(work.path, ".gitignore"), "*\n");
  rmSync(work.out, { recursive: true, force: true });
  return {
    formatVersion: 1,
    sdkName,
    startedAt: Date.now(),
    batch,
    traceparent: span.traceparent,
    settings: scriptSettingsOf(options),
    tempName: previous?.sdkName === sdkName ? previous.tempName : `${sdkName}_tmp`,
    configs: [],
    isSdkConfigDuplicated: false,
    // Should this run end before its checkout, the next must still know which changes there are ours.
    sdk: previous?.sdk,
    worktree: previous?.worktree,
    envs: {},
    passes: [],
    packages: [],
    steps: {},
  };
}

function resumeRun(work: WorkFolder, step: Step, options: StepOptions, host: Host, state?: State): State {
  const location = { path: displayPath(host.cwd, work.path) };
  const missing = state ? toOutcome(state).nextStep : "init";
  if (!state || (missing && STEPS.indexOf(missing) < STEPS.indexOf(step))) {
    throw new InputError(
      `The step ${missing!} has not finished in this work folder. Run ${STEP_TASKS[missing!]} (engsys sdk ${missing!}) before ${step}.`,
      location,
    );
  }
  if (options.sdkName && normalizeSdkName(options.sdkName) !== state.sdkName) {
    throw new InputError(
      `This work folder holds a run for ${state.sdkName}, not ${options.sdkName}. Give each SDK its own.`,
      location,
    );
  }
  if (state.baseline && !existsSync(state.sdk!.root))
    throw new InputError(`The SDK checkout ${state.sdk!.root} is gone. Start again from init.`, location);
  state.settings = { ...state.settings, ...scriptSettingsOf(options) };
  return state;
}

/** Drops what a step and the later ones did, so that it can run again. Tells whether it had been started before. */
function forgetFrom(first: Step, state: State): boolean {
  const isRepeat = first in state.steps;
  if (first === "generate") [state.passes, state.packages, state.baseTrees] = [[], [], undefined];
  for (const records of [state.steps, ...state.passes, ...state.packages.map(({ steps }) => steps)]) {
    for (const step of STEPS.slice(STEPS.indexOf(first))) Reflect.deleteProperty(records, step);
  }
  return isRepeat;
}

/** Finds out what the checkout holds. Edits made by hand between two steps become part of the pass that they were made on. */
async function takeStock({ state, worktree }: Context, isRepeat: boolean): Promise<void> {
  const current = await worktree.snapshot();
  if (current !== state.worktree) {
    const owner = isRepeat
      ? undefined
      : state.passes.findLast((pass) => Object.values(pass).includes(state.worktree ?? ""));
    const step = owner && STEPS.findLast((name) => owner[name]);
    if (step) owner[step] = current;
    else if (current !== state.baseline) await worktree.rescue(current);
  }
  state.worktree = current;
}

function report(work: WorkFolder, state: State): Omit<StepsResult, "isBadInput"> {
  const outcome = toOutcome(state);
  writeOutcome(work.out, outcome);
  const records = [
    ["", state.steps] as const,
    ...state.packages.map(({ name, steps }) => [` ${name}`, steps] as const),
  ].flatMap(([name, steps]) =>
    Object.entries<{ errors: string[]; warnings: string[] }>(steps).map(
      ([step, { errors, warnings }]) => [step + name, { errors, warnings }] as const,
    ),
  );
  const issues = Object.fromEntries(records.filter(([, { errors, warnings }]) => errors.length + warnings.length > 0));
  writeAtomically(join(work.out, OUT_FILES.issues), `${JSON.stringify(issues, null, 2)}\n`);
  return { outcome, ...writeReports(outcome, work.out, join(work.path, state.tempName)) };
}
