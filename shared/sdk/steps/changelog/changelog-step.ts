import { judgeBreakingChange } from "./breaking-changes.ts";
import type { Context } from "../run/step-context.ts";
import { forEachPackage, pathArguments } from "../packages/for-each-package.ts";
import { matching, runScript } from "../scripts/run-script.ts";
import type { PackageFacts, PackageState } from "../run/run-state.ts";

const LONGEST_CHANGELOG = 1_000_000;

/** Runs the changelog script for each package, and decides whether it has a breaking change. */
export function changelog(context: Context): Promise<void> {
  return forEachPackage(context, {
    step: "changelog",
    files: context.config.changelog ? "writes" : "none",
    parallel: context.state.settings.parallel,
    run,
  });
}

async function run(context: Context, item: PackageState): Promise<PackageFacts> {
  const script = context.config.changelog;
  if (!script) return { breaking: judgeBreakingChange(context, item) };

  const lines: string[] = [];
  let [length, matches] = [0, 0];
  const succeeded = await runScript(context, script, pathArguments(item), (more) => {
    matches += matching(more, script.breakingChangeDetect).length;
    for (const line of more) {
      if (length <= LONGEST_CHANGELOG)
        lines.push(
          (length += line.length + 1) > LONGEST_CHANGELOG
            ? "(The rest was left out.)"
            : context.host.secrets.redact(line),
        );
    }
  });
  if (!succeeded) return { breaking: judgeBreakingChange(context, item) };
  const detected = matches > 0 ? itemsUnder(lines, new Set(matching(lines, script.breakingChangeDetect))) : undefined;
  return {
    changelog: lines.join("\n"),
    breaking: judgeBreakingChange(context, item, detected, script.breakingChangeDetect !== false),
  };
}

/** The list items that matched, or that follow a line that did. */
function itemsUnder(lines: readonly string[], matched: ReadonlySet<string>): string[] {
  let isUnderMatch = false;
  return lines.flatMap((line) => {
    const item = /^\s*[-*+]\s+(.*\S)/.exec(line)?.[1];
    if (item === undefined) isUnderMatch = matched.has(line);
    return item !== undefined && (isUnderMatch || matched.has(line)) ? item : [];
  });
}
