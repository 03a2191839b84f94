import { join } from "node:path";
import type { Host } from "../../base/command/index.ts";
import { diagnose, InputError } from "../../base/diagnostics/index.ts";
import { writeAtomically } from "../../base/files/index.ts";
import type { Span } from "../../base/tracing/index.ts";
import {
  type ExecutionReport,
  OUT_FILES,
  type RunOutcome,
  type Step,
  STEPS,
  writeOutcome,
  writeReports,
} from "../report/index.ts";
import { build } from "./build/build-step.ts";
import { changelog } from "./changelog/changelog-step.ts";
import { generate } from "./generate/generate-step.ts";
import { init, openWorkspace } from "./init/init-step.ts";
import { installInstructions } from "./install-instructions/install-instructions-step.ts";
import { replaceLatestTree } from "./packages/pass-trees.ts";
import { emptyRecord, IssueRecorder } from "./run/issue-recorder.ts";
import { listIssues } from "./run/list-issues.ts";
import type { StepOptions } from "./run/options.ts";
import { type Pass, readState, type State, WorkFolder, writeState } from "./run/run-state.ts";
import { ScriptLog } from "./run/script-log.ts";
import { resumeRun, startRun } from "./run/start-run.ts";
import type { Context, Run, Workspace } from "./run/step-context.ts";
import { toOutcome } from "./state-to-outcome.ts";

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
  const firstStep = steps[0]!;
  const work = new WorkFolder(host.cwd, options.workFolder);
  const stored = readState(work);
  const state =
    firstStep === "init" ? startRun(work, options, span, stored) : resumeRun(work, firstStep, options, host, stored);
  const scriptLog = new ScriptLog(join(work.out, OUT_FILES.fullLog), host);
  let workspace: Workspace | undefined;
  let isBadInput = false;

  for (const step of steps) {
    host.log.progress?.(`${state.sdkName}: ${step}, step ${STEPS.indexOf(step) + 1} of ${STEPS.length}`);
    const isRepeat = step in state.steps;
    forgetStepsFrom(step, state);
    const record = { ...emptyRecord(), isDone: false };
    state.steps[step] = record;
    await span.child(`sdk ${step}`, { "sdk.name": state.sdkName }, async (stepSpan) => {
      const run: Run = { host, work, state, scriptLog, span: stepSpan, recorder: new IssueRecorder(record, host) };
      try {
        // If the step is killed, the stored state must not claim to know what the checkout holds.
        writeState(work, step === "init" ? state : { ...state, worktree: undefined });
        // Writing the results first means that even a kill leaves a report.
        if (step === firstStep) writeResults(work, state);
        if (step === "init") {
          workspace = await init(run, options, stored);
        } else if (state.baseline) {
          workspace ??= await reopenWorkspace(run, isRepeat);
          await LATER_STEPS[step]({ ...run, ...workspace, baseline: state.baseline });
        }
        record.isDone = true;
      } catch (error) {
        run.recorder.error(diagnose(error));
        isBadInput ||= error instanceof InputError;
        // A failed init ends the run. Any other step that throws, and an init that is cancelled, must be run again.
        record.isDone = step === "init" && !host.cancellation().aborted;
      }
      if (run.recorder.hasFailed) stepSpan.fail(record.errors[0]!);
    });
    if (!record.isDone || !state.baseline) break;
  }
  writeState(work, state);
  return { ...writeResults(work, state), isBadInput };
}

/** Drops what a step and the later ones did, so that it can run again. */
function forgetStepsFrom(first: Step, state: State): void {
  if (first === "generate") {
    state.passes = [];
    state.packages = [];
    state.baseTrees = undefined;
    state.baselineAtBase = undefined;
    state.version = state.change?.releasedVersion;
  }
  const forgotten = STEPS.slice(STEPS.indexOf(first));
  for (const byStep of [state.steps, ...state.passes, ...state.packages.map(({ steps }) => steps)]) {
    for (const step of forgotten) Reflect.deleteProperty(byStep, step);
  }
}

/** Opens the checkout that an earlier process left. That process may have been killed, or the files edited since. */
async function reopenWorkspace(run: Run, isRepeat: boolean): Promise<Workspace> {
  const { state } = run;
  if (!state.spec || !state.sdk) throw new Error("The run's state has a baseline, but no checkout.");
  const workspace = openWorkspace(run, state.spec, state.sdk);
  const current = await workspace.snapshots.snapshot();
  if (current !== state.worktree) {
    // Edits made by hand between two steps become part of the pass that they were made on. Other changes are set aside.
    const editedPass = isRepeat ? undefined : findPassInCheckout(state);
    if (editedPass) replaceLatestTree(editedPass, current);
    else if (current !== state.baseline) await workspace.snapshots.setAside(current);
  }
  state.worktree = current;
  return workspace;
}

/** The pass whose files the checkout was last seen to hold. */
function findPassInCheckout({ passes, worktree }: State): Pass | undefined {
  return passes.findLast((pass) => Object.values(pass).some((tree) => tree === worktree));
}

/** Writes the outcome, the list of issues, the report and the comment, as the run stands now. */
function writeResults(work: WorkFolder, state: State): Omit<StepsResult, "isBadInput"> {
  const outcome = toOutcome(state);
  writeOutcome(work.out, outcome);
  writeAtomically(join(work.out, OUT_FILES.issues), `${JSON.stringify(listIssues(state), null, 2)}\n`);
  return { outcome, ...writeReports(outcome, work.out, join(work.path, state.tempName)) };
}
