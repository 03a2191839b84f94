import type { SpecChange } from "../../plan/index.ts";
import type { StepOptions } from "../run/options.ts";
import type { State } from "../run/run-state.ts";

/** The base of a first commit. */
const EMPTY_TREE = "4b825dc642cb6eb9a060e54bf8d69288fbee4904";

/** The shell command that repeats a run in a checkout of the spec. */
export function formatRepeatCommand(
  spec: SpecChange,
  { sdkName, batch, settings }: State,
  options: StepOptions,
): string {
  // A flag is left out when its value is falsy, and stands alone when its value is true.
  const flags = {
    "--sdk": sdkName,
    "--base": spec.baseCommit !== EMPTY_TREE && spec.baseCommit,
    "--spec-repo": spec.repo.includes("/") && spec.repo,
    "--pr": spec.pr,
    "--trigger": spec.isMerged && "continuousIntegration",
    "--git-url": options.gitUrl,
    "--sdk-config": options.sdkConfigPath,
    "--batch": batch.of > 1 && `${batch.number}/${batch.of}`,
    "--run-mode": settings.runMode,
    "--api-version": settings.apiVersion,
    "--sdk-release-type": settings.sdkReleaseType,
    "--skip-openapi": options.skipOpenApi,
    "--skip-build": settings.skipBuild,
    "--compare-with-base": settings.compareWithBase,
  };
  const words: string[] = [];
  for (const [flag, value] of Object.entries(flags)) {
    if (value === true) words.push(flag);
    else if (value) words.push(flag, quoteForShell(String(value)));
  }
  return `git fetch origin ${spec.commit} && git checkout ${spec.commit} && engsys sdk run ${words.join(" ")}`;
}

function quoteForShell(text: string): string {
  return /^[\w@/:.-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
