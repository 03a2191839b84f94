// The trust check. A stranger's script may have written the out/ folder, so what the folder says about the spec change
// must agree with what the caller and the forge say.
import { InputError, RunError } from "../../base/diagnostics/index.ts";
import { resolveUserPath } from "../../base/files/index.ts";
import type { Forge, PullRequest } from "../../forge/api/index.ts";
import { formatRepo, type Hosting, parseRepo, type Repo } from "../../forge/servers/index.ts";
import { repoInUrl } from "../../repository/git/index.ts";
import { identifyRun, readOrigin } from "../plan/index.ts";
import type { RunOutcome } from "../report/index.ts";
import type { PublishOptions } from "./options.ts";
import type { Session } from "./session.ts";

/** The spec change according to the out/ folder. Undefined when the run failed before it read the spec. */
export type ClaimedSpec = RunOutcome["spec"];

/** The spec change according to the caller and the forge. */
export interface VerifiedSpec {
  readonly repo: Repo;
  readonly number?: number;
  readonly isMerged: boolean;
  /** A release that someone started by hand. It counts as merged, and has no pull request. */
  readonly isManual?: boolean;
  /** Absent without a forge, and for a commit that was pushed without a pull request. */
  readonly pullRequest?: PullRequest;
  /** Other merged pull requests that a batched run stands for. */
  readonly earlier: readonly PullRequest[];
}

export function listPullRequestNumbers({ number, earlier }: VerifiedSpec): number[] {
  const earlierNumbers = earlier.map((other) => other.number);
  return number === undefined ? earlierNumbers : [number, ...earlierNumbers];
}

/** Finds out which spec change is being published. Throws if the out/ folder is for another, or it may not be published. */
export async function verifySpec(
  session: Session,
  options: PublishOptions,
  claimed: ClaimedSpec,
  hosting: Hosting,
): Promise<VerifiedSpec> {
  const { host, forge } = session;
  const { repo: givenRepo, pr: givenNumber, isMerged, isManual } = identifyRun(options, host);
  const repo = await findSpecRepo(givenRepo, options.specFolder, host.cwd, hosting);
  if (isManual && claimed?.isMerged) {
    const release = { repo, isMerged: true, isManual, earlier: [] };
    requireMatchingClaim(claimed, release);
    return release;
  }
  if (givenNumber === undefined && !isMerged)
    throw new InputError("The spec pull request is not known. Give its number with pr (--pr).");
  // A build after a merge is not told the number. One that comes from the folder is confirmed below.
  const number = givenNumber ?? (await findMergedNumber(session, repo, claimed));

  const spec: VerifiedSpec = { repo, number, isMerged, earlier: [] };
  if (claimed) requireMatchingClaim(claimed, spec);
  if (!forge) return spec;

  const pullRequest = number === undefined ? undefined : await forge.getPullRequest(repo, number, session.call());
  if (pullRequest?.state === "closed") throw refusal(number, "was closed without being merged");
  if (!isMerged) return { ...spec, pullRequest };

  if (pullRequest?.state === "open") throw refusal(number, "is not merged");
  if (pullRequest && givenNumber === undefined) requireMergedAs(pullRequest, claimed?.commit);
  await requireDefaultBranch(session, forge, { ...spec, pullRequest });
  const earlier = await readMergedPullRequests(session, forge, repo, claimed?.earlierPrs ?? []);
  return { ...spec, pullRequest, earlier };
}

/** The repository that the caller or the build names, or else the origin of the spec checkout. */
async function findSpecRepo(
  givenName: string | undefined,
  specFolder: string | undefined,
  cwd: string,
  hosting: Hosting,
): Promise<Repo> {
  let name = givenName;
  if (name === undefined && specFolder)
    name = repoInUrl(await readOrigin(hosting.git(resolveUserPath(cwd, specFolder))));
  if (!name)
    throw new InputError(
      "The spec repository is not known, and the out/ folder is not trusted to name it. Give it with specRepo (--spec-repo).",
    );
  return parseRepo(name, undefined);
}

async function findMergedNumber(session: Session, repo: Repo, claimed: ClaimedSpec): Promise<number | undefined> {
  if (!claimed) return undefined;
  if (claimed.pr !== undefined) return claimed.pr;
  const pullRequest = await session.forge?.findMergedPullRequest(repo, claimed.commit, session.call());
  return pullRequest?.number;
}

function requireMatchingClaim(claimed: NonNullable<ClaimedSpec>, { repo, number, isMerged }: VerifiedSpec): void {
  if (claimed.unpublishable) throw new InputError(`Nothing is published, because ${claimed.unpublishable}.`);
  const repoName = formatRepo(repo);
  // A run in a checkout with no origin knows only its folder's name, and a run may not have been told the number.
  const isSameRepo = !claimed.repo.includes("/") || claimed.repo.toLowerCase() === repoName.toLowerCase();
  const isSameNumber = claimed.pr === undefined || claimed.pr === number;
  if (isSameRepo && isSameNumber && claimed.isMerged === isMerged) return;
  throw new InputError(
    `The out/ folder was made for ${describe(claimed.repo, claimed.pr, claimed.isMerged)}, but this is ${describe(repoName, number, isMerged)}.`,
  );
}

function describe(repoName: string, number: number | undefined, isMerged: boolean): string {
  return `${isMerged ? "merged" : "open"} pull request ${number ?? "(none)"} of ${repoName}`;
}

function requireMergedAs({ number, mergeCommit }: PullRequest, claimedCommit: string | undefined): void {
  if (!mergeCommit)
    throw refusal(
      number,
      "cannot be matched with the out/ folder: the forge does not say which commit it was merged as",
    );
  if (mergeCommit !== claimedCommit) throw refusal(number, "was not merged as the commit that the out/ folder names");
}

/** A commit that was pushed without a pull request is judged by the build's branch, if there is a build. */
async function requireDefaultBranch(
  session: Session,
  forge: Forge,
  { repo, number, pullRequest }: VerifiedSpec,
): Promise<void> {
  const branch = pullRequest?.baseBranch ?? session.host.pipeline?.branch?.replace(/^refs\/heads\//, "");
  const defaultBranch = pullRequest?.defaultBranch ?? (await forge.defaultBranch(repo, session.call()));
  if (branch !== undefined && branch !== defaultBranch)
    throw refusal(number, `was merged to ${branch}, and not to the default branch, ${defaultBranch}`);
}

/** Leaves out the pull requests that the forge does not show as merged. */
async function readMergedPullRequests(
  session: Session,
  forge: Forge,
  repo: Repo,
  numbers: readonly number[],
): Promise<PullRequest[]> {
  const merged: PullRequest[] = [];
  for (const number of numbers) {
    const pullRequest = await forge.getPullRequest(repo, number, session.call());
    if (pullRequest.state === "merged") merged.push(pullRequest);
  }
  return merged;
}

function refusal(number: number | undefined, reason: string): RunError {
  const what = number === undefined ? "the spec commit" : `spec pull request ${number}`;
  return new RunError(`Nothing is published, because ${what} ${reason}.`);
}
