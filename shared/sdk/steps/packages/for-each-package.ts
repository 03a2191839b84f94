import { join } from "node:path";
import { OUT_FILES, type Step } from "../../report/index.ts";
import { emptyRecord, IssueRecorder } from "../run/issue-recorder.ts";
import type { PackageFacts, PackageRecord, PackageState } from "../run/run-state.ts";
import { ScriptLog } from "../run/script-log.ts";
import type { Context } from "../run/step-context.ts";
import { hasFailed } from "./package-state.ts";
import { restoreArtifacts } from "./pass-artifacts.ts";
import { changeCheckout, checkOutTree, latestTree } from "./pass-trees.ts";

const MAX_NAME_IN_LOG_FILE = 80;

/** What a step does for each package. */
export interface PackageAction {
  readonly step: Step;
  /** `reads` puts each pass's files in place first, and `writes` also saves them afterwards. */
  readonly files: "none" | "reads" | "writes";
  readonly parallel?: number;
  run(context: Context, item: PackageState): Promise<PackageFacts>;
}

/** Runs the action for each package that has not failed. One package's failure does not stop the others. */
export async function forEachPackage(context: Context, action: PackageAction): Promise<void> {
  const { state } = context;
  for (const [index, pass] of state.passes.entries()) {
    const packages = state.packages.filter((item) => item.pass === index && !hasFailed(item));
    if (packages.length === 0) continue;
    if (action.files !== "none") await checkOutTree(context, latestTree(pass));
    if (action.step === "build" && state.passes.length > 1) restoreArtifacts(context, index);
    if (action.files === "writes") {
      const { tree } = await changeCheckout(context, () => runAll(context, action, packages));
      pass[action.step] = tree;
    } else {
      await runAll(context, action, packages);
    }
  }
}

async function runAll(context: Context, action: PackageAction, packages: readonly PackageState[]): Promise<void> {
  const workers = Math.min(action.parallel ?? 1, packages.length);
  if (workers > 1) await runInParallel(context, action, packages, workers);
  else for (const item of packages) await runOne(context, action, item);
}

/** Each package's output goes to a file of its own, and is printed whole when the package has finished. */
async function runInParallel(
  context: Context,
  action: PackageAction,
  packages: readonly PackageState[],
  workers: number,
): Promise<void> {
  const queue = [...packages];
  let printing = Promise.resolve();
  const drainQueue = async (): Promise<void> => {
    for (let item = queue.shift(); item; item = queue.shift()) {
      const scriptLog = new ScriptLog(packageLogPath(context, action.step, item), context.host, false);
      try {
        await runOne({ ...context, scriptLog }, action, item);
      } finally {
        printing = printing.then(() => scriptLog.replayTo(context.scriptLog));
        await printing;
      }
    }
  };
  // Even after a throw, every worker must have ended its script before the step goes on.
  const results = await Promise.allSettled(Array.from({ length: workers }, drainQueue));
  const failure = results.find((result) => result.status === "rejected");
  if (failure) throw failure.reason as Error;
}

function packageLogPath({ work, state }: Context, step: Step, item: PackageState): string {
  const number = state.packages.indexOf(item) + 1;
  const safeName = item.name.replace(/[^\w.-]+/g, "_").slice(0, MAX_NAME_IN_LOG_FILE);
  return join(work.out, OUT_FILES.logs, `${step}-${number}-${safeName}.log`);
}

function runOne(context: Context, action: PackageAction, item: PackageState): Promise<void> {
  return context.span.child(`package ${item.name}`, { "sdk.package": item.name }, async (span) => {
    const record: PackageRecord = emptyRecord();
    item.steps[action.step] = record;
    const recorder = new IssueRecorder(record, context.host, item.name);
    record.facts = await recorder.recordFailure(() => action.run({ ...context, recorder, span }, item));
    if (recorder.hasFailed) span.fail(record.errors[0]!);
  });
}
