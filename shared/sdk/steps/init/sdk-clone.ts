// Making and renewing our own clone of the SDK repository. Each way of doing so returns the clone's root.
import { copyFileSync, existsSync, mkdirSync, realpathSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { RunError } from "../../../base/diagnostics/index.ts";
import { childOf, readText, renameWhenFree, writeAtomically } from "../../../base/files/index.ts";
import { asRefusal, formatRepo, type Hosting } from "../../../forge/servers/index.ts";
import { Git, GitError } from "../../../repository/git/index.ts";
import type { Mapping } from "../../plan/index.ts";
import { CheckoutSnapshots, snapshotIndexPath } from "../run/checkout-snapshots.ts";
import type { Spec, State } from "../run/run-state.ts";
import type { Run } from "../run/step-context.ts";

/** This file tells our clone from a checkout that someone has put in its place. */
const MARKER_FILE = ".git/engsys-clone";
/** This file in the temp folder holds the clone's path from the work folder. */
const CLONE_PATH_FILE = "clone-path";

export interface CheckoutRequest {
  readonly run: Run;
  readonly spec: Spec;
  readonly mapping: Mapping;
  readonly hosting: Hosting;
  readonly tempFolder: string;
  /** The state of the last run in this work folder. */
  readonly previous?: State;
}

/** Where an earlier run put its clone, or else where a clone goes by default. */
export function findCloneFolder({ run, mapping, tempFolder }: CheckoutRequest): string {
  const pathFile = join(tempFolder, CLONE_PATH_FILE);
  return join(run.work.path, existsSync(pathFile) ? readText(pathFile) : mapping.secondary.name);
}

export function isOurClone(folder: string): boolean {
  return existsSync(join(folder, MARKER_FILE));
}

/**
 * Makes a partial clone in the temp folder, and then moves it into place: only the clone's own config says where it
 * belongs, and a kill must not leave half a clone there.
 */
export async function cloneSdk(request: CheckoutRequest, readCloneDir: (root: string) => string): Promise<string> {
  const { run, mapping, tempFolder } = request;
  const staging = join(tempFolder, "clone");
  await gitClone(request, staging);
  const clonePath = childOf(mapping.secondary.name, readCloneDir(staging)).replace(/\/$/, "");
  writeAtomically(join(staging, MARKER_FILE), "");
  writeAtomically(join(tempFolder, CLONE_PATH_FILE), clonePath);
  const folder = join(run.work.path, clonePath);
  mkdirSync(dirname(folder), { recursive: true });
  renameWhenFree(staging, folder);
  return realpathSync(folder);
}

async function gitClone({ run, mapping, hosting }: CheckoutRequest, folder: string): Promise<void> {
  const { secondary, secondaryBranch } = mapping;
  run.host.log.info(`Cloning ${formatRepo(secondary)}.`);
  rmSync(folder, { recursive: true, force: true });
  const flags = ["--quiet", "--filter=blob:none", "--single-branch", "--template="];
  if (secondaryBranch) flags.push(`--branch=${secondaryBranch}`);
  const url = hosting.cloneUrl(secondary);
  try {
    await hosting.git(run.work.path).text(["clone", ...flags, "--", url, folder]);
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    throw (
      asRefusal(error, secondary, hosting.forge, "read") ??
      new RunError(`Cannot clone ${url}. Check the name and gitUrl.\n${error.message}`)
    );
  }
}

/** An SDK in the spec repository starts from the spec checkout's own objects, which needs no server and no token. */
export async function cloneFromSpec(request: CheckoutRequest, folder: string, commit: string): Promise<string> {
  const { host } = request.run;
  mkdirSync(folder, { recursive: true });
  const root = realpathSync(folder);
  if (isOurClone(root)) await setAsideEdits(request, root);

  const specGit = new Git(request.spec.folder, host.env);
  const source = await specGit.text(["rev-parse", "--path-format=absolute", "--git-common-dir"]);
  const git = new Git(root, host.env, host.cancellation());
  writeAtomically(join(root, MARKER_FILE), "");
  await git.text(["init", "--quiet", "--template="]);
  writeAtomically(join(root, ".git/objects/info/alternates"), `${source}/objects\n`);
  if (existsSync(join(source, "shallow"))) copyFileSync(join(source, "shallow"), join(root, ".git/shallow"));
  await resetTo(git, commit);
  return root;
}

/** Brings the clone of an earlier run up to date, and clears out what that run left. */
export async function refreshClone(request: CheckoutRequest, folder: string): Promise<string> {
  const { hosting, mapping } = request;
  const root = realpathSync(folder);
  await setAsideEdits(request, root);
  const git = hosting.git(root);
  const ref = mapping.secondaryBranch ? `refs/heads/${mapping.secondaryBranch}` : "HEAD";
  await git.text(["config", "remote.origin.url", hosting.cloneUrl(mapping.secondary)]);
  await git.text(["fetch", "--quiet", "origin", ref]);
  await resetTo(git, "FETCH_HEAD");
  return root;
}

/** Keeps whatever someone has changed by hand in the clone of an earlier run. */
async function setAsideEdits({ run, tempFolder, previous }: CheckoutRequest, root: string): Promise<void> {
  const snapshots = new CheckoutSnapshots(root, tempFolder, run.host);
  rmSync(join(root, ".git", "index.lock"), { force: true });
  // A run that was killed early leaves no commit.
  const committed = await snapshots.git.textIfAny(["rev-parse", "--verify", "HEAD^{tree}"]);
  if (committed) {
    const current = await snapshots.snapshot();
    if (current !== previous?.worktree && current !== committed) await snapshots.setAside(current);
  }
  rmSync(snapshotIndexPath(tempFolder), { force: true });
}

async function resetTo(git: Git, commit: string): Promise<void> {
  await git.text(["checkout", "--quiet", "--force", "--detach", commit]);
  await git.text(["clean", "--quiet", "-ffdx"]);
}
