import { join } from "node:path";
import { InputError, RunError } from "../../base/diagnostics/index.ts";
import { resolveUserPath } from "../../base/files/index.ts";
import type { PullRequest } from "../../forge/api/index.ts";
import { repoInUrl } from "../../repository/git/index.ts";
import type { Host } from "../../base/command/index.ts";
import { formatRepo, type Hosting, parseRepo, type Repo } from "../../forge/servers/index.ts";
import { identifyRun, originOf, readRepoConfig, type SpecRepoConfig } from "../plan/index.ts";
import type { RunOutcome } from "../report/index.ts";
import type { PublishOptions } from "./options.ts";
import type { Session } from "./session.ts";

/** The spec change that is being published, as the caller and the forge vouch for it. */
export interface Subject {
  readonly repo: Repo;
  readonly number?: number;
  readonly isMerged: boolean;
  /** Absent without a forge, and for a commit that was pushed without a pull request. */
  readonly pullRequest?: PullRequest;
  /** Other merged pull requests that a batched run stands for. */
  readonly earlier?: readonly PullRequest[];
}

export function numbersOf({ number, earlier = [] }: Subject): number[] {
  return [...(number === undefined ? [] : [number]), ...earlier.map((other) => other.number)];
}

export async function identifySubject(
  session: Session,
  options: PublishOptions,
  outcome: RunOutcome,
  hosting: Hosting,
): Promise<Subject> {
  const { host, forge } = session;
  const given = identifyRun(options, host);
  const name =
    given.repo ??
    (options.specFolder && repoInUrl(await originOf(hosting.git(resolveUserPath(host.cwd, options.specFolder)))));
  if (!name)
    throw new InputError(
      "The spec repository is not known, and the out/ folder is not trusted to name it. Give it with specRepo (--spec-repo).",
    );
  const repo = parseRepo(name, undefined);
  const isMerged = given.isMerged ?? false;
  // A build after a merge is not told the number. The forge confirms the folder's claim below.
  const { spec } = outcome;
  const ask = async (): Promise<number | undefined> =>
    spec && (await forge?.findMergedPullRequest(repo, spec.commit, session.call()))?.number;
  const number = given.pr ?? (isMerged ? (spec?.pr ?? (await ask())) : undefined);
  if (number === undefined && !isMerged)
    throw new InputError("The spec pull request is not known. Give its number with pr (--pr).");

  if (spec?.unpublishable) throw new InputError(`Nothing is published, because ${spec.unpublishable}.`);
  if (
    spec &&
    (spec.isMerged !== isMerged ||
      (spec.pr ?? number) !== number ||
      (spec.repo.includes("/") && spec.repo.toLowerCase() !== name.toLowerCase()))
  ) {
    const describe = (repository: string, pr: number | undefined, merged: boolean): string =>
      `${merged ? "merged" : "open"} pull request ${pr ?? "(none)"} of ${repository}`;
    throw new InputError(
      `The out/ folder was made for ${describe(spec.repo, spec.pr, spec.isMerged)}, but this is ${describe(name, number, isMerged)}.`,
    );
  }
  if (!forge) return { repo, number, isMerged };

  const pullRequest = number === undefined ? undefined : await forge.getPullRequest(repo, number, session.call());
  const refuse = (reason: string): never => {
    throw new RunError(
      `Nothing is published, because ${number === undefined ? "the spec commit" : `spec pull request ${number}`} ${reason}.`,
    );
  };
  if (pullRequest?.state === "closed") refuse("was closed without being merged");
  if (isMerged) {
    if (pullRequest?.state === "open") refuse("is not merged");
    if (given.pr === undefined && pullRequest && !pullRequest.mergeCommit)
      refuse("cannot be matched with the out/ folder: the forge does not say which commit it was merged as");
    if (given.pr === undefined && pullRequest && pullRequest.mergeCommit !== spec?.commit)
      refuse("was not merged as the commit that the out/ folder names");
    const branch = pullRequest?.baseBranch ?? host.pipeline?.branch?.replace(/^refs\/heads\//, "");
    const defaultBranch = pullRequest?.defaultBranch ?? (await forge.defaultBranch(repo, session.call()));
    if (branch !== undefined && branch !== defaultBranch)
      refuse(`was merged to ${branch}, and not to the default branch, ${defaultBranch}`);
  }
  const earlier: PullRequest[] = [];
  for (const other of isMerged ? (spec?.earlierPrs ?? []) : [])
    earlier.push(await forge.getPullRequest(repo, other, session.call()));
  return { repo, number, isMerged, pullRequest, earlier: earlier.filter(({ state }) => state === "merged") };
}

/** The config on the spec repository's default branch, through a checkout if one is given, and otherwise from the server. */
export async function readTrustedConfig(
  { repo }: Subject,
  { specFolder }: PublishOptions,
  hosting: Hosting,
  host: Host,
  scratch: string,
): Promise<SpecRepoConfig> {
  const folder = specFolder ? resolveUserPath(host.cwd, specFolder) : join(scratch, "spec");
  const git = hosting.git(folder);
  if (!specFolder) {
    await hosting.git(scratch).text(["init", "--quiet", "--template=", folder]);
    await git.text(["remote", "add", "origin", hosting.cloneUrl(repo)]);
    await git.text(["config", "remote.origin.promisor", "true"]);
    await git.text(["config", "remote.origin.partialCloneFilter", "blob:none"]);
  }
  return (await readRepoConfig(git, formatRepo(repo), (await originOf(git)) !== undefined)).config;
}
