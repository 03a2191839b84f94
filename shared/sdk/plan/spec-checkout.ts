import { existsSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { type Diagnostic, InputError } from "../../base/diagnostics/index.ts";
import {
  ancestorsOf,
  displayPath,
  isFile,
  nameOf,
  parentOf,
  readText,
  resolveUserPath,
} from "../../base/files/index.ts";
import { type Commit, findChanges, type Git, GitError, readCommit, repoInUrl } from "../../repository/git/index.ts";
import type { Host } from "../../base/command/index.ts";
import type { Hosting } from "../../forge/servers/index.ts";
import { SDK_FILE } from "../config/index.ts";
import { findMerges, NO_MERGES } from "./merges.ts";
import { identifyRun, type SpecOptions } from "./options.ts";
import { readOrigin, readRepoConfig, type TrustedConfig } from "./default-branch.ts";
import type { SpecRepoConfig } from "./repo-config.ts";

export interface SpecChange {
  readonly folder: string;
  readonly repo: string;
  readonly pr?: number;
  /** Other merged pull requests that this run stands for. */
  readonly earlierPrs?: readonly number[];
  readonly isMerged: boolean;
  readonly commit: string;
  /** The pull request's own last commit, which differs from `commit` when that is its merge. */
  readonly headCommit: string;
  readonly baseCommit: string;
  readonly subject: string;
  readonly time: number;
  readonly headRef: string;
}

export interface ReadSpec extends Omit<TrustedConfig, "config"> {
  readonly git: Git;
  readonly spec: SpecChange;
  readonly repoConfig: SpecRepoConfig;
  readonly changedFiles: readonly string[];
  /** The files that differ from the commit, untracked ones included. */
  readonly uncommitted: readonly string[];
  /** A run in a terminal that does not publish, and so reads the working tree's engsys-sdk.yml. */
  readonly isLocalTry: boolean;
  /** A manual run of the default branch, which regenerates and releases every SDK of engsys-sdk.yml. */
  readonly isManualRelease: boolean;
  readonly warnings: readonly Diagnostic[];
}

/** What git says of the spec folder. */
interface Checkout {
  readonly git: Git;
  readonly head: Commit;
  readonly origin: string | undefined;
  /** In full, as `refs/heads/name`. Undefined when HEAD is detached. */
  readonly branch: string | undefined;
  readonly uncommitted: readonly string[];
}

export async function readSpecChange(options: SpecOptions, host: Host, hosting: Hosting): Promise<ReadSpec> {
  const checkout = await openSpecCheckout(options.specFolder ?? ".", host, hosting);
  const { git, head, origin, uncommitted } = checkout;
  const { folder } = git;
  const { pr: givenPr, isMerged, isManual, repo = repoInUrl(origin) ?? basename(folder) } = identifyRun(options, host);

  const isLocalTry = !host.pipeline && !host.env.TF_BUILD && !options.willPublish;
  const localSdkFile = isLocalTry ? readLocalSdkFile(folder) : undefined;
  const isFork = /^true$/i.test(host.env.SYSTEM_PULLREQUEST_ISFORK ?? "");
  const whose = { localSdkFile, mayRunFromChange: localSdkFile === undefined && !isMerged && !isFork };
  const { config: repoConfig, ...trusted } = await readRepoConfig(git, repo, origin !== undefined, whose);
  const isManualRelease = isManual && options.base === undefined && head.id === trusted.defaultBranchTip;

  const merges = isMerged ? await findMerges(git, head, repo, options.base !== undefined, hosting, host) : NO_MERGES;
  const base = options.base ?? merges.base;
  const { baseCommit, files } = await compareWithBase(checkout, base, isMerged, trusted.defaultBranchTip, host);
  await refuseMissingConfigs(git, files);

  const pr = givenPr ?? merges.pr;
  const spec: SpecChange = {
    folder,
    repo,
    pr,
    earlierPrs: merges.earlierPrs.length > 0 ? merges.earlierPrs : undefined,
    isMerged,
    commit: head.id,
    headCommit: findPullRequestHead(head, baseCommit),
    baseCommit,
    subject: head.subject,
    time: head.time,
    headRef: nameHeadRef(checkout, isMerged ? undefined : pr, host),
  };
  const warnings = merges.warning ? [merges.warning] : [];
  return { spec, git, changedFiles: files, repoConfig, uncommitted, isLocalTry, isManualRelease, ...trusted, warnings };
}

async function openSpecCheckout(specFolder: string, { cwd }: Host, hosting: Hosting): Promise<Checkout> {
  const given = resolveUserPath(cwd, specFolder);
  const git = hosting.git(existsSync(given) ? realpathSync(given) : given);
  try {
    const [head, origin, branch, uncommitted] = await Promise.all([
      readCommit(git),
      readOrigin(git),
      git.textIfAny(["symbolic-ref", "--quiet", "HEAD"]),
      listUncommittedFiles(git),
    ]);
    return { git, head, origin, branch, uncommitted };
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    throw new InputError(
      `The spec folder is not a git checkout. Name one with specFolder (--spec).\n${error.message}`,
      {
        path: displayPath(cwd, given),
      },
    );
  }
}

function readLocalSdkFile(folder: string): string | undefined {
  const path = join(folder, SDK_FILE);
  return isFile(path) ? readText(path, { shownAs: SDK_FILE }) : undefined;
}

/** When nothing names a base, a branch is compared with the default branch, and a merge with its first parent. */
async function compareWithBase(
  { git, head }: Checkout,
  base: string | undefined,
  isMerged: boolean,
  defaultBranchTip: string,
  { pipeline }: Host,
): Promise<{ baseCommit: string; files: string[] }> {
  const pullRequest = pipeline?.pullRequest;
  const isBaseKnown = base || isMerged || pullRequest?.targetBranch;
  if (isBaseKnown || !(await isBranchTip(git, head, defaultBranchTip)))
    return findChanges(git, head, base, { pullRequest, isContinuousIntegration: isMerged });
  // If the default branch already holds the commit, its own changes are taken, as after a merge.
  return findChanges(git, head, defaultBranchTip, { pullRequest, isContinuousIntegration: true });
}

/** When the commit merges a pull request into the base, the pull request's own last commit is the second parent. */
function findPullRequestHead({ id, parents: [first, second] }: Commit, baseCommit: string): string {
  return first === baseCommit && second ? second : id;
}

function nameHeadRef({ head, branch }: Checkout, openPr: number | undefined, { pipeline }: Host): string {
  if (openPr !== undefined) return `refs/pull/${openPr}/merge`;
  return pipeline?.branch ?? branch ?? head.id;
}

async function listUncommittedFiles(git: Git): Promise<string[]> {
  const call = { env: { GIT_OPTIONAL_LOCKS: "0" } };
  // Unlike those of `git status`, these paths start at the spec folder, which may lie below the checkout's root.
  const [edited, untracked] = await Promise.all([
    git.list(["diff", "HEAD", "--name-only", "--relative", "--no-renames", "-z"], call),
    git.list(["ls-files", "--others", "--exclude-standard", "-z"], call),
  ]);
  return [...edited, ...untracked];
}

/** Whether a commit belongs to a branch, rather than merging a pull request. Merging the default branch in belongs to it. */
async function isBranchTip(git: Git, { parents: [first, second] }: Commit, defaultBranchTip: string): Promise<boolean> {
  if (!first || !second) return true;
  return (await git.isAncestor(second, defaultBranchTip)) && !(await git.isAncestor(first, defaultBranchTip));
}

/** A folder that a sparse checkout leaves out would look deleted, and select nothing. */
async function refuseMissingConfigs(git: Git, changedFiles: readonly string[]): Promise<void> {
  const absentFiles = changedFiles.filter((file) => !existsSync(join(git.folder, file)));
  if (absentFiles.length === 0) return;
  const folders = new Set(absentFiles.flatMap(ancestorsOf));
  const isAffectedConfig = (path: string): boolean =>
    /^(readme\.md|tspconfig\.yaml)$/.test(nameOf(path)) && folders.has(parentOf(path));
  const path = (await git.filesNotCheckedOut()).find(isAffectedConfig);
  if (path)
    throw new InputError(
      "The change affects this config, but the sparse checkout leaves it out. Check out its folder too.",
      { path },
    );
}
