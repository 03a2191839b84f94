import { forEachPackage } from "../packages/for-each-package.ts";
import { readVersionAgain } from "../packages/output-package.ts";
import { pathArguments } from "../packages/package-state.ts";
import type { PackageFacts, PackageState } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { runScript } from "../scripts/run-script.ts";
import { describeApiChanges } from "./api-changelog.ts";
import { judgeBreakingChange } from "./breaking-changes.ts";
import { ChangelogOutput } from "./changelog-output.ts";

/** Runs the changelog script for each package, and decides whether it has a breaking change. */
export function changelog(context: Context): Promise<void> {
  const filesToRead = context.config.definition?.openapi ? "reads" : "none";
  return forEachPackage(context, {
    step: "changelog",
    files: context.config.changelog ? "writes" : filesToRead,
    parallel: context.state.settings.parallel,
    run: writeChangelog,
  });
}

async function writeChangelog(context: Context, item: PackageState): Promise<PackageFacts> {
  const { changelog: script, definition } = context.config;
  if (!script && definition) return describeApiChanges(context, item, definition);
  if (!script) return { breaking: judgeBreakingChange(context, item) };

  const output = new ChangelogOutput(script.breakingChangeDetect, context.host.secrets);
  const succeeded = await runScript(context, script, pathArguments(item), (lines) => output.add(lines));
  if (!succeeded) return { breaking: judgeBreakingChange(context, item) };
  const breaking = judgeBreakingChange(context, item, output.findBreakingChanges());
  return { ...readVersionAgain(context), changelog: output.text, breaking };
}
