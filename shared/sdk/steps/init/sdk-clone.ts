// Making and renewing our own copy of the SDK repository.
import { copyFileSync, existsSync, mkdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import { writeAtomically } from "../../../base/files/index.ts";
import { asRefusal, formatRepo, type Hosting } from "../../../forge/servers/index.ts";
import { Git, GitError } from "../../../repository/git/index.ts";
import type { Mapping } from "../../plan/index.ts";
import type { Run } from "../run/step-context.ts";
import type { State } from "../run/run-state.ts";
import { Worktree } from "../run/checkout-snapshots.ts";

/** Tells our clone from a checkout that someone has put in its place. */
export const OUR_MARK = ".git/engsys-clone";

export async function clone(
  { work, host }: Run,
  folder: string,
  { secondary, secondaryBranch }: Mapping,
  hosting: Hosting,
): Promise<void> {
  host.log.info(`Cloning ${formatRepo(secondary)}.`);
  rmSync(folder, { recursive: true, force: true });
  const branch = secondaryBranch ? [`--branch=${secondaryBranch}`] : [];
  try {
    await hosting
      .git(work.path)
      .text([
        "clone",
        "--quiet",
        "--filter=blob:none",
        "--single-branch",
        "--template=",
        ...branch,
        "--",
        hosting.cloneUrl(secondary),
        folder,
      ]);
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    throw (
      asRefusal(error, secondary, hosting.forge, "read") ??
      new RunError(`Cannot clone ${hosting.cloneUrl(secondary)}. Check the name and gitUrl.\n${error.message}`)
    );
  }
}

/** An SDK in the spec repository starts from the spec checkout's own objects, which needs no server and no token. */
export async function copyOfSpec({ state, host }: Run, folder: string, commit: string): Promise<string> {
  mkdirSync(folder, { recursive: true });
  const root = realpathSync(folder);
  const git = new Git(root, host.env, host.cancellation());
  const source = await new Git(state.spec!.folder, host.env).text([
    "rev-parse",
    "--path-format=absolute",
    "--git-common-dir",
  ]);
  writeAtomically(join(root, OUR_MARK), "");
  await git.text(["init", "--quiet", "--template="]);
  writeAtomically(join(root, ".git/objects/info/alternates"), `${source}/objects\n`);
  if (existsSync(join(source, "shallow"))) copyFileSync(join(source, "shallow"), join(root, ".git/shallow"));
  await resetTo(git, commit);
  return root;
}

/** Keeps whatever someone has changed by hand in the clone of an earlier run. */
export async function setAside({ host }: Run, root: string, tempFolder: string, previous?: State): Promise<void> {
  const worktree = new Worktree(root, tempFolder, host);
  rmSync(join(root, ".git", "index.lock"), { force: true });
  // A run that was killed early leaves no commit.
  const committed = await worktree.git.textIfAny(["rev-parse", "--verify", "HEAD^{tree}"]);
  const current = committed && (await worktree.snapshot());
  if (current && current !== previous?.worktree && current !== committed) await worktree.rescue(current);
  rmSync(join(tempFolder, "snapshot.index"), { force: true });
}

/** Brings the clone of an earlier run up to date, and clears out what that run left. */
export async function refresh(
  run: Run,
  root: string,
  tempFolder: string,
  mapping: Mapping,
  hosting: Hosting,
  previous?: State,
): Promise<void> {
  await setAside(run, root, tempFolder, previous);
  const git = hosting.git(root);
  await git.text(["config", "remote.origin.url", hosting.cloneUrl(mapping.secondary)]);
  await git.text([
    "fetch",
    "--quiet",
    "origin",
    mapping.secondaryBranch ? `refs/heads/${mapping.secondaryBranch}` : "HEAD",
  ]);
  await resetTo(git, "FETCH_HEAD");
}

async function resetTo(git: Git, commit: string): Promise<void> {
  await git.text(["checkout", "--quiet", "--force", "--detach", commit]);
  await git.text(["clean", "--quiet", "-ffdx"]);
}
