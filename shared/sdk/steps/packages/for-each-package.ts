import { join } from "node:path";
import { OUT_FILES, type Step, STEPS } from "../../report/index.ts";
import type { Context } from "../run/step-context.ts";
import { restoreArtifacts } from "./pass-artifacts.ts";
import { emptyRecord, Recorder } from "../run/issue-recorder.ts";
import type { PackageFacts, PackageState, State } from "../run/run-state.ts";
import { Transcript } from "../run/script-log.ts";

export function hasFailed({ steps }: PackageState): boolean {
  return Object.values(steps).some(({ errors }) => errors.length > 0);
}

export function factsOf({ steps }: PackageState): PackageFacts {
  return STEPS.reduce<PackageFacts>((facts, step) => ({ ...facts, ...steps[step]?.facts }), {});
}

/** A pass's files after the last step that ran a script on them. */
export function latestTree(pass: State["passes"][number]): string {
  return STEPS.map((step) => pass[step]).findLast(Boolean)!;
}

/** Puts a tree's files in the checkout, with nothing staged. */
export async function showTree({ state, worktree, sdk }: Context, tree: string): Promise<void> {
  if (state.worktree === tree) return;
  await worktree.switchTo((state.worktree = tree));
  await worktree.unstage(sdk.isOurClone ? sdk.baseCommit : undefined);
}

/** A package's paths as a script's arguments. None can be taken for an option. */
export function pathArguments({ paths }: PackageState): string[] {
  return paths.map((path) => (path === "" ? "." : path.startsWith("-") ? `./${path}` : path));
}

export interface PackageWork {
  readonly step: Step;
  /** `reads` puts each pass's files in place first, and `writes` also saves them afterwards. */
  readonly files: "none" | "reads" | "writes";
  readonly parallel?: number;
  run(context: Context, item: PackageState): Promise<PackageFacts>;
}

/** Does a step's work for each package that has not failed. One package's failure does not stop the others. */
export async function forEachPackage(context: Context, work: PackageWork): Promise<void> {
  const { state, worktree } = context;
  for (const [index, pass] of state.passes.entries()) {
    const packages = state.packages.filter((item) => item.pass === index && !hasFailed(item));
    if (packages.length === 0) continue;
    if (work.files !== "none") await showTree(context, latestTree(pass));
    if (work.step === "build" && state.passes.length > 1) restoreArtifacts(context, index);
    if (work.files === "writes") state.worktree = undefined;
    await runTogether(context, work, packages);
    if (work.files === "writes") pass[work.step] = state.worktree = await worktree.snapshot();
  }
}

async function runTogether(context: Context, work: PackageWork, packages: readonly PackageState[]): Promise<void> {
  const lanes = Math.min(work.parallel ?? 1, packages.length);
  const queue = [...packages];
  let printing = Promise.resolve();
  const lane = async (): Promise<void> => {
    for (let item = queue.shift(); item; item = queue.shift()) {
      const logName = `${work.step}-${context.state.packages.indexOf(item) + 1}-${item.name.replace(/[^\w.-]+/g, "_").slice(0, 80)}.log`;
      const transcript =
        lanes > 1
          ? new Transcript(join(context.work.out, OUT_FILES.logs, logName), context.host, false)
          : context.transcript;
      try {
        await runOne({ ...context, transcript }, work, item);
      } finally {
        // Each package's output is printed whole, when it has finished.
        if (lanes > 1) await (printing = printing.then(() => transcript.replayTo(context.transcript)));
      }
    }
  };
  // Even after a throw, every lane must have ended its script before the step goes on.
  const failure = (await Promise.allSettled(Array.from({ length: lanes }, lane))).find(
    (result) => result.status === "rejected",
  );
  if (failure) throw failure.reason as Error;
}

function runOne(context: Context, work: PackageWork, item: PackageState): Promise<void> {
  return context.span.child(`package ${item.name}`, { "sdk.package": item.name }, async (span) => {
    const record: PackageState["steps"][Step] = (item.steps[work.step] = emptyRecord());
    const recorder = new Recorder(record, context.host, item.name);
    record.facts = await recorder.attempt(() => work.run({ ...context, recorder, span }, item));
    if (recorder.hasFailed) span.fail(record.errors[0]!);
  });
}
