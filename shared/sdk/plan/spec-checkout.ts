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
import { formatRepo, type Hosting, parseRepo } from "../../forge/servers/index.ts";
import { SDK_FILE } from "../config/index.ts";
import { findMerges } from "./merges.ts";
import { readOrigin, readRepoConfig, type TrustedConfig } from "./default-branch.ts";
import type { SpecRepoConfig } from "./repo-config.ts";

export interface SpecOptions {
  /** The spec checkout, at the commit to generate from. Default: the working folder. */
  readonly specFolder?: string;
  /** What to compare with. Default: the pull request's target, or else the default branch. */
  readonly base?: string;
  /** `owner/name`. Default: the build's repository, or the checkout's origin. */
  readonly specRepo?: string;
  readonly pr?: number;
  readonly trigger?: "pullRequest" | "continuousIntegration" | "pull_request" | "manual";
  /** Never fall back from a TypeSpec project to the readme that it is paired with. */
  readonly skipOpenApi?: boolean;
  /** The run goes on to publish, so nothing that is not merged or committed may be tried. */
  readonly willPublish?: boolean;
}

/** What a run is about, as far as the caller or the build says. */
export interface RunIdentity {
  readonly repo?: string;
  readonly pr?: number;
  /** The spec pull request has been merged. */
  readonly isMerged?: boolean;
}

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
  readonly warnings: readonly Diagnostic[];
}

export function normalizeSdkName(name: string): string {
  return name.toLowerCase().replace(/-pr$/, "");
}

export function identifyRun({ specRepo, pr, trigger }: SpecOptions, { pipeline }: Host): RunIdentity {
  return {
    repo: specRepo === undefined ? pipeline?.repository?.name : formatRepo(parseRepo(specRepo, undefined)),
    pr: pr ?? pipeline?.pullRequest?.number,
    isMerged: trigger
      ? trigger === "continuousIntegration"
      : pipeline?.pullRequest
        ? false
        : pipeline?.isContinuousIntegration || undefined,
  };
}

export async function readSpecChange(options: SpecOptions, host: Host, hosting: Hosting): Promise<ReadSpec> {
  const given = resolveUserPath(host.cwd, options.specFolder ?? ".");
  const folder = existsSync(given) ? realpathSync(given) : given;
  const git = hosting.git(folder);
  const questions = [
    readCommit(git),
    readOrigin(git),
    git.textIfAny(["symbolic-ref", "--quiet", "HEAD"]),
    uncommittedFiles(git),
  ] as const;
  const [head, origin, branch, uncommitted] = await Promise.all(questions).catch((error: unknown) => {
    if (!(error instanceof GitError)) throw error;
    throw new InputError(
      `The spec folder is not a git checkout. Name one with specFolder (--spec).\n${error.message}`,
      { path: displayPath(host.cwd, given) },
    );
  });
  const { pr: givenPr, isMerged = false, repo = repoInUrl(origin) ?? basename(folder) } = identifyRun(options, host);
  const isLocalTry = !host.pipeline && !host.env.TF_BUILD && !options.willPublish;
  const trial =
    isLocalTry && isFile(join(folder, SDK_FILE)) ? readText(join(folder, SDK_FILE), { shownAs: SDK_FILE }) : undefined;
  const { config: repoConfig, ...trusted } = await readRepoConfig(git, repo, origin !== undefined, trial);
  const { defaultBranchTip } = trusted;
  const merges = isMerged ? await findMerges(git, head, repo, options.base !== undefined, hosting, host) : undefined;

  const pullRequest = host.pipeline?.pullRequest;
  const isOnBranch =
    !options.base && !isMerged && !pullRequest?.targetBranch && (await isBranchTip(git, head, defaultBranchTip));
  // A commit that the default branch already holds stands for its own changes, as after a merge.
  const context = { pullRequest, isContinuousIntegration: isMerged || isOnBranch };
  const { baseCommit, files } = await findChanges(
    git,
    head,
    isOnBranch ? defaultBranchTip : (options.base ?? merges?.base),
    context,
  );
  await refuseMissingConfigs(git, files);

  const pr = givenPr ?? merges?.pr;
  const headRef =
    pr !== undefined && !isMerged ? `refs/pull/${pr}/merge` : (host.pipeline?.branch ?? branch ?? head.id);
  const headCommit = head.parents[0] === baseCommit ? (head.parents[1] ?? head.id) : head.id;
  return {
    spec: {
      folder,
      repo,
      pr,
      earlierPrs: merges?.earlierPrs.length ? merges.earlierPrs : undefined,
      isMerged,
      commit: head.id,
      headCommit,
      baseCommit,
      subject: head.subject,
      time: head.time,
      headRef,
    },
    git,
    changedFiles: files,
    repoConfig,
    uncommitted,
    isLocalTry,
    ...trusted,
    warnings: merges?.warning ? [merges.warning] : [],
  };
}

function uncommittedFiles(git: Git): Promise<string[]> {
  // Unlike `status`, these paths start at the spec folder, which may lie below the checkout's root.
  const lists = [
    ["diff", "HEAD", "--name-only", "--relative", "--no-renames", "-z"],
    ["ls-files", "--others", "--exclude-standard", "-z"],
  ];
  return Promise.all(lists.map((args) => git.list(args, { env: { GIT_OPTIONAL_LOCKS: "0" } }))).then((all) =>
    all.flat(),
  );
}

/** Whether a commit is a branch's own work, and no pull request's merge. Merging the default branch in is such work. */
async function isBranchTip(git: Git, { parents: [first, second] }: Commit, defaultBranchTip: string): Promise<boolean> {
  return (
    !second || ((await git.isAncestor(second, defaultBranchTip)) && !(await git.isAncestor(first!, defaultBranchTip)))
  );
}

/** A folder that a sparse checkout leaves out would look deleted, and select nothing. */
async function refuseMissingConfigs(git: Git, files: readonly string[]): Promise<void> {
  const folders = new Set(files.filter((file) => !existsSync(join(git.folder, file))).flatMap(ancestorsOf));
  const isNeeded = (path: string): boolean =>
    /^(readme\.md|tspconfig\.yaml)$/.test(nameOf(path)) && folders.has(parentOf(path));
  const path = folders.size > 0 ? (await git.filesNotCheckedOut()).find(isNeeded) : undefined;
  if (path)
    throw new InputError(
      "The change affects this config, but the sparse checkout leaves it out. Check out its folder too.",
      { path },
    );
}
