import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError, RunError } from "../../base/diagnostics/index.ts";
import {
  childOf,
  displayPath,
  parseDocument,
  readText,
  relativeInside,
  renameWhenFree,
  resolveUserPath,
  tidyRelativePath,
  writeAtomically,
} from "../../base/files/index.ts";
import { GitError } from "../../repository/git/index.ts";
import { asRefusal, formatRepo, type Hosting } from "../../forge/servers/index.ts";
import { readSdkConfig } from "../config/index.ts";
import type { Mapping } from "../plan/index.ts";
import { quote } from "../../base/text/index.ts";
import type { Run } from "./context.ts";
import type { StepOptions } from "./options.ts";
import type { SdkCheckout, State } from "./state.ts";
import { Worktree } from "./worktree.ts";

/** Tells our clone from a checkout that someone has put in its place. */
const OUR_MARK = ".git/engsys-clone";

/** Gets the SDK repository ready: a checkout that the user has, or else a partial clone of our own. */
export async function checkOutSdk(
  run: Run,
  options: StepOptions,
  mapping: Mapping,
  hosting: Hosting,
  previous?: State,
): Promise<SdkCheckout> {
  const { work, state, host } = run;
  const tempFolder = join(work.path, state.tempName);
  const configPath = tidyRelativePath(options.sdkConfigPath ?? mapping.configFilePath);
  if (!configPath)
    throw new InputError(
      `The SDK config ${quote(options.sdkConfigPath ?? mapping.configFilePath)} must be a path inside the SDK repository.`,
    );
  const readConfig = (root: string): string => readText(join(root, configPath), { shownAs: configPath });

  const placeFile = join(tempFolder, "clone-path");
  const home = join(work.path, existsSync(placeFile) ? readText(placeFile) : mapping.secondary.name);
  const isEarlierClone = existsSync(join(home, OUR_MARK));
  const theirs = options.sdkFolder
    ? resolveUserPath(host.cwd, options.sdkFolder)
    : !isEarlierClone && existsSync(home) && readdirSync(home).length > 0
      ? home
      : undefined;

  let root: string;
  if (theirs) {
    root = await adopt(run, theirs, tempFolder, previous);
  } else if (isEarlierClone) {
    root = realpathSync(home);
    await refresh(run, root, tempFolder, mapping, hosting, previous);
  } else {
    // Only the clone's own config says where it belongs, and a kill must not leave half a clone there.
    const staging = join(tempFolder, "clone");
    await clone(run, staging, mapping, hosting);
    const place = childOf(
      mapping.secondary.name,
      readSdkConfig(parseDocument(readConfig(staging), configPath)).cloneDir,
    ).replace(/\/$/, "");
    writeAtomically(join(staging, OUR_MARK), "");
    writeAtomically(placeFile, place);
    mkdirSync(dirname(join(work.path, place)), { recursive: true });
    renameWhenFree(staging, join(work.path, place));
    root = realpathSync(join(work.path, place));
  }
  const baseCommit = await new Worktree(root, tempFolder, host).git.text(["rev-parse", "HEAD"]);
  return {
    root,
    isOurClone: !theirs,
    baseCommit,
    branchPrefix: mapping.branchPrefix,
    configPath,
    configText: readConfig(root),
  };
}

async function clone(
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

/** Brings the clone of an earlier run up to date, and clears out what that run left. */
async function refresh(
  { host }: Run,
  root: string,
  tempFolder: string,
  mapping: Mapping,
  hosting: Hosting,
  previous?: State,
): Promise<void> {
  const worktree = new Worktree(root, tempFolder, host);
  rmSync(join(root, ".git", "index.lock"), { force: true });
  const current = await worktree.snapshot();
  if (current !== previous?.worktree && current !== (await worktree.git.text(["rev-parse", "HEAD^{tree}"])))
    await worktree.rescue(current);
  const git = hosting.git(root);
  await git.text(["config", "remote.origin.url", hosting.cloneUrl(mapping.secondary)]);
  await git.text([
    "fetch",
    "--quiet",
    "origin",
    mapping.secondaryBranch ? `refs/heads/${mapping.secondaryBranch}` : "HEAD",
  ]);
  await git.text(["checkout", "--quiet", "--force", "--detach", "FETCH_HEAD"]);
  await git.text(["clean", "--quiet", "-ffdx"]);
  rmSync(join(tempFolder, "snapshot.index"), { force: true });
}

/** Takes a checkout as it is. The only uncommitted changes that it may have are those of our own last run. */
async function adopt({ host, work }: Run, folder: string, tempFolder: string, previous?: State): Promise<string> {
  const location = { path: displayPath(host.cwd, folder) };
  if (!existsSync(join(folder, ".git")))
    throw new InputError("This is not the root of a git checkout of the SDK repository.", location);
  const root = realpathSync(folder);
  if (relativeInside(root, realpathSync(work.path)) !== undefined)
    throw new InputError(
      "The work folder is inside this SDK checkout. Choose one outside it with workFolder (--work).",
      location,
    );

  const worktree = new Worktree(root, tempFolder, host);
  const changed = await worktree.git.list(["status", "--porcelain", "-z", "--untracked-files=normal", "--no-renames"]);
  if (changed.length === 0) return root;
  const isUnstaged = changed.every((line) => /^[ ?]/.test(line));
  const isSameCheckout =
    previous?.sdk?.root === root && previous.sdk.baseCommit === (await worktree.git.resolve("HEAD"));
  // After a kill, what was there is not known, and is set aside rather than thrown away.
  if (
    isUnstaged &&
    isSameCheckout &&
    (previous.worktree === undefined || previous.worktree === (await worktree.snapshot()))
  ) {
    await worktree.restore("HEAD", [previous.worktree]);
    return root;
  }
  throw new InputError(
    `The SDK checkout has uncommitted changes, such as ${changed[0]!.slice(3)}, which generation could overwrite. Commit or stash them.`,
    location,
  );
}
