import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Script } from "../../config/index.ts";
import { OUT_FILES } from "../../report/index.ts";
import { isSameFailure, markInherited, mayInherit, withSeparateRecord } from "../packages/compare-with-base.ts";
import { forEachPackage } from "../packages/for-each-package.ts";
import { readVersionAgain } from "../packages/output-package.ts";
import { pathArguments } from "../packages/package-state.ts";
import { changeCheckout, checkOutTree } from "../packages/pass-trees.ts";
import type { PackageState, StepRecord } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { runScript } from "../scripts/run-script.ts";
import { stageArtifacts } from "./stage-artifacts.ts";

/** Runs the build script for each package, and stages its artifacts. */
export async function build(context: Context): Promise<void> {
  const { config, state, work, scriptLog } = context;
  const script = state.settings.skipBuild ? undefined : config.build;
  if (config.hasForeignBuild)
    await scriptLog.write('buildScript has a "command" and no "path", so it belongs to another tool and is skipped.');
  rmSync(join(work.out, OUT_FILES.staged), { recursive: true, force: true });
  await forEachPackage(context, {
    step: "build",
    files: script ? "writes" : "reads",
    parallel: state.settings.parallel,
    async run(packageContext, item) {
      const isBuilt = !script || (await runScript(packageContext, script, pathArguments(item)));
      if (!isBuilt) return {};
      return { ...(script && readVersionAgain(packageContext)), ...stageArtifacts(packageContext, item) };
    },
  });
  if (script && mayInherit(context)) await markInheritedFailures(context, script);
}

/** With compareWithBase, a package that failed is built once more, from the code that the base commit gives. */
async function markInheritedFailures(context: Context, script: Script): Promise<void> {
  const { state } = context;
  const treeBefore = state.worktree;
  for (const item of state.packages) {
    const record = item.steps.build;
    const baseTree = state.baseTrees?.[item.pass];
    if (!record?.errors.length || !baseTree) continue;
    const baseRecord = await buildAtBase(context, script, item, baseTree);
    if (isSameFailure(context, record, baseRecord)) markInherited(record, context, item.name);
  }
  if (treeBefore) await checkOutTree(context, treeBefore);
}

async function buildAtBase(context: Context, script: Script, item: PackageState, tree: string): Promise<StepRecord> {
  await checkOutTree(context, tree);
  await context.scriptLog.write(`Building ${item.name} as the base commit gives it.`);
  const baseContext = withSeparateRecord(context);
  const { recorder } = baseContext;
  await changeCheckout(context, () =>
    recorder.recordFailure(() => runScript(baseContext, script, pathArguments(item))),
  );
  return recorder.record;
}
