// compareWithBase: the same scripts on the spec's base commit, to tell what a change does from what was there.
import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { Git } from "../../../repository/git/index.ts";
import { emptyRecord, IssueRecorder } from "../run/issue-recorder.ts";
import type { Spec, StepRecord } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { shareNodeModules } from "../scripts/spec-paths.ts";

const BASE_SPEC_FOLDER = "base-spec";

/** Runs `action` with a checkout of the spec's base commit, or with undefined when there is nothing to compare. */
export async function withBaseSpec<T>(
  { spec, state, tempFolder, host }: Context,
  action: (baseSpec: Spec | undefined) => Promise<T>,
): Promise<T> {
  const git = new Git(spec.folder, host.env, host.cancellation());
  // A first commit has no base.
  if (!state.settings.compareWithBase || !(await git.resolve(spec.baseCommit))) return action(undefined);
  const root = join(tempFolder, BASE_SPEC_FOLDER);
  rmSync(root, { recursive: true, force: true });
  await git.text(["worktree", "add", "--quiet", "--force", "--detach", root, spec.baseCommit]);
  const folder = join(root, await git.text(["rev-parse", "--show-prefix"]));
  try {
    shareNodeModules(spec.folder, folder);
    return await action({ ...spec, folder, commit: spec.baseCommit });
  } finally {
    rmSync(root, { recursive: true, force: true });
    // This git has no cancellation signal, so that a cancelled run cleans up too.
    await new Git(spec.folder, host.env).textIfAny(["worktree", "remove", "--force", root]);
  }
}

/** A context whose errors and warnings go to a record of its own, and neither to the run's nor to the log. */
export function withSeparateRecord(context: Context): Context {
  const { host } = context;
  const quietHost = { ...host, log: { ...host.log, error: () => undefined, warn: () => undefined } };
  return { ...context, host: quietHost, recorder: new IssueRecorder(emptyRecord(), quietHost) };
}

/**
 * Whether a failure may be put down to the base. After a merge there is no author to excuse, and nothing will try again.
 * A change to the tools is not told apart from the base in every step.
 */
export function mayInherit({ spec, state }: Context): boolean {
  return !spec.isMerged && !state.change?.changesTools;
}

/** Whether the base has every error line that the change has. Line numbers, times and the spec's folder may differ. */
export function isSameFailure(
  context: Context,
  withChange: Pick<StepRecord, "errors" | "notes">,
  atBase: StepRecord,
): boolean {
  const specFolders = spellSpecFolders(context);
  const normalize = (line: string): string => {
    let text = line.replaceAll("\\", "/");
    for (const folder of specFolders) text = text.replaceAll(folder, "");
    return text.replace(/\b\d+/g, "0");
  };
  const baseLines = new Set([...atBase.errors, ...atBase.notes].map(normalize));
  const errorNotes = withChange.notes.filter((line) => /error|fail|exception/i.test(line));
  return [...withChange.errors, ...errorNotes].every((line) => baseLines.has(normalize(line)));
}

/** The ways in which a script may print either spec folder. The longest come first, since one may hold another. */
function spellSpecFolders({ spec, sdk, tempFolder }: Context): string[] {
  return [join(tempFolder, BASE_SPEC_FOLDER), spec.folder]
    .flatMap((path) => [path, relative(sdk.root, path)])
    .map((path) => `${path.replaceAll("\\", "/")}/`)
    .sort((a, b) => b.length - a.length);
}

export function markInherited(record: StepRecord, { host }: Context, subject: string): void {
  record.isInherited = true;
  host.log.warn({
    message: `${subject} fails in the same way at the base commit, so the failure is inherited. It is not published.`,
  });
}
