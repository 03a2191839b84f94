// compareWithBase: the same scripts on the spec's base commit, to tell what a change does from what was there.
import { existsSync, rmSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { Git } from "../../../repository/git/index.ts";
import type { Context } from "../run/step-context.ts";
import { emptyRecord, Recorder } from "../run/issue-recorder.ts";
import type { StepRecord } from "../run/run-state.ts";

const BASE_SPEC = "base-spec";

/** Runs work with the spec as it is at the base commit. */
export async function withBaseSpec<T>(
  context: Context,
  work: (spec: Context["spec"] | undefined) => Promise<T>,
): Promise<T> {
  const { spec, state, tempFolder, host } = context;
  const git = new Git(spec.folder, host.env, host.cancellation());
  // A first commit has no base.
  if (!state.settings.compareWithBase || !(await git.resolve(spec.baseCommit))) return work(undefined);
  const root = join(tempFolder, BASE_SPEC);
  rmSync(root, { recursive: true, force: true });
  await git.text(["worktree", "add", "--quiet", "--force", "--detach", root, spec.baseCommit]);
  const folder = join(root, await git.text(["rev-parse", "--show-prefix"]));
  const modules = join(folder, "node_modules");
  try {
    // TypeSpec looks for its libraries beside the spec.
    if (existsSync(join(spec.folder, "node_modules")) && !existsSync(modules))
      symlinkSync(join(spec.folder, "node_modules"), modules, "junction");
    return await work({ ...spec, folder, commit: spec.baseCommit });
  } finally {
    rmSync(root, { recursive: true, force: true });
    await new Git(spec.folder, host.env).textIfAny(["worktree", "remove", "--force", root]);
  }
}

/** A context whose errors are kept, but are not the run's and are not logged as such. */
export function offTheRecord(context: Context): Context {
  const { host } = context;
  const quiet = { ...host, log: { ...host.log, error: () => undefined, warn: () => undefined } };
  return { ...context, host: quiet, recorder: new Recorder(emptyRecord(), quiet) };
}

/** Whether a failure says nothing that the base's does not. Line numbers, times and the spec's place may differ. */
export function isSameFailure(
  { spec, sdk, tempFolder }: Context,
  ours: Pick<StepRecord, "errors" | "notes">,
  base: StepRecord,
): boolean {
  const places = [join(tempFolder, BASE_SPEC), spec.folder]
    .flatMap((path) => [path, relative(sdk.root, path)])
    .map((path) => `${path.replaceAll("\\", "/")}/`);
  const gist = (line: string): string =>
    places
      .toSorted((a, b) => b.length - a.length)
      .reduce((rest, place) => rest.replaceAll(place, ""), line.replaceAll("\\", "/"))
      .replace(/\b\d+/g, "0");
  const known = new Set([...base.errors, ...base.notes].map(gist));
  return [...ours.errors, ...ours.notes.filter((line) => /error|fail|exception/i.test(line))].every((line) =>
    known.has(gist(line)),
  );
}

export function markInherited(record: StepRecord, { host }: Context, subject: string): void {
  record.isInherited = true;
  host.log.warn({
    message: `${subject} fails in the same way at the base commit, so the failure is inherited. It is not published.`,
  });
}
