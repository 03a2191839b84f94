// What a run after a merge stands for: a rebase merge lands several commits, and a batched run several merges.
import type { Host } from "../../base/command/index.ts";
import { type Diagnostic, EngsysError } from "../../base/diagnostics/index.ts";
import type { Forge, PullRequest } from "../../forge/api/index.ts";
import type { Call } from "../../forge/http/index.ts";
import { PipelineRuns } from "../../forge/runs/index.ts";
import { type Hosting, parseRepo } from "../../forge/servers/index.ts";
import { NO_SPAN } from "../../base/tracing/index.ts";
import { type Commit, findLastAncestor, firstParent, type Git, readCommit } from "../../repository/git/index.ts";

const MOST_COMMITS = 250;
const DEADLINE_MS = 60_000;

export interface Merges {
  /** The pull request of the last commit. */
  readonly pr?: number;
  readonly earlierPrs: readonly number[];
  /** The commit before them all, unless that is the last one's parent. */
  readonly base?: string;
  readonly warning?: Diagnostic;
}

export const NO_MERGES: Merges = { earlierPrs: [] };

/** Asks the forge which merged pull request brought a commit. */
type LookUp = (commit: string) => Promise<PullRequest | undefined>;

/** Both forges write the pull request's number in the subject of a merge commit or a squash. */
function numberInSubject({ subject }: Commit): number | undefined {
  const [, merge, squash] = /^Merged? (?:pull request #?|PR )(\d{1,9})\b|\(#(\d{1,9})\)$/.exec(subject) ?? [];
  return Number(merge ?? squash) || undefined;
}

/** A subject that only ends in a number proves no squash: the last commit of a rebase merge may name an issue so. */
function isWholeMerge({ parents, subject }: Commit): boolean {
  return parents.length > 1 || /^Merged PR \d/.test(subject);
}

/** The commits that are new in this run, and why some may be missing. Outside a pipeline there are none. */
async function listBuildCommits(git: Git, head: Commit, host: Host): Promise<{ commits: string[]; problem?: string }> {
  if (!host.pipeline?.buildUrl || !host.pipeline.jobToken) return { commits: [] };
  const runs = new PipelineRuns(host);
  const { value: listed, problem } = await runs.listNewCommits();
  if (!listed) return { commits: [], problem };
  if (listed.isComplete) return listed;
  const last = await findLastAncestor(git, head, (await runs.listSuccessfulRuns()).value ?? []);
  if (!last) return { commits: listed.commits, problem: `the build lists only the first ${listed.commits.length}.` };
  return { commits: (await git.text(["rev-list", "--first-parent", `${last.commit}..${head.id}`])).split("\n") };
}

/** With `hasBase`, the caller has said where the commits start. */
export async function findMerges(
  git: Git,
  head: Commit,
  repo: string,
  hasBase: boolean,
  hosting: Hosting,
  host: Host,
): Promise<Merges> {
  const headOnly = { pr: numberInSubject(head), earlierPrs: [] };
  if (hasBase || head.parents.length === 0) return headOnly;
  const isBatched = host.pipeline?.isBatched === true;
  if (isWholeMerge(head) && !isBatched) return headOnly;
  try {
    // The HTTP stack is slow to load, and most runs never get here.
    const { connectForge } = await import("../../forge/api/index.ts");
    const call = (): Call => ({ span: NO_SPAN, signal: host.cancellation(), deadline: Date.now() + DEADLINE_MS });
    const lookUp = createLookUp(() => connectForge(hosting, false), repo, call);
    // A push without a pull request may bring several commits too, and only the build knows which.
    const asksBuild = isBatched || !(await lookUp(head.id));
    const { commits, problem } = asksBuild
      ? await listBuildCommits(git, head, host)
      : { commits: [], problem: undefined };
    if (isBatched && !commits.includes(head.id))
      return { ...headOnly, warning: warnOfMissedCommits(problem ?? "the build does not list its commits.") };
    const merges = await walkBack(git, head, new Set(commits), lookUp);
    return problem === undefined ? merges : { warning: warnOfMissedCommits(problem), ...merges };
  } catch (error) {
    if (!(error instanceof EngsysError) || host.cancellation().aborted) throw error;
    return { ...headOnly, warning: warnOfMissedCommits(error.message) };
  }
}

/** Connects on first use, since a batch of squashes needs no forge, and asks about each commit once. */
function createLookUp(connect: () => Forge, repo: string, call: () => Call): LookUp {
  let forge: Forge | undefined;
  const answers = new Map<string, PullRequest | undefined>();
  return async (commit) => {
    forge ??= connect();
    if (!answers.has(commit))
      answers.set(commit, await forge.findMergedPullRequest(parseRepo(repo, undefined), commit, call()));
    return answers.get(commit);
  };
}

function warnOfMissedCommits(reason: string): Diagnostic {
  return {
    message: `This run may stand for several commits, as after a rebase merge or in a batch, and only the last is used. Give base (--base) the commit before the first. The others could not be found: ${reason}`,
  };
}

/** Follows first parents from `head` while the commits are in the build, or came with the same pull request as their child. */
async function walkBack(git: Git, head: Commit, buildCommits: ReadonlySet<string>, lookUp: LookUp): Promise<Merges> {
  const numbers: (number | undefined)[] = [];
  let commit = head;
  let childPr: PullRequest | undefined;
  while (commit.parents.length > 0) {
    if (numbers.length === MOST_COMMITS)
      return { pr: numbers[0], earlierPrs: [], warning: warnOfMissedCommits(`there are more than ${MOST_COMMITS}.`) };
    const isInBuild = buildCommits.has(commit.id);
    const ownPr = await findPullRequest(commit, childPr, isInBuild, lookUp);
    const isSamePr = ownPr !== undefined && ownPr.number === childPr?.number;
    if (commit !== head && !isInBuild && !isSamePr) break;
    numbers.push(ownPr?.number ?? numberInSubject(commit));
    commit = await readCommit(git, await firstParent(git, commit));
    childPr = ownPr;
  }
  const [pr] = numbers;
  const known = [...new Set(numbers)].filter((number) => number !== undefined);
  return { pr, earlierPrs: known.filter((number) => number !== pr), base: commit.id };
}

/** The pull request that brought a commit. Undefined also when the number in the commit's subject is enough. */
async function findPullRequest(
  commit: Commit,
  childPr: PullRequest | undefined,
  isInBuild: boolean,
  lookUp: LookUp,
): Promise<PullRequest | undefined> {
  // Azure Repos knows only a merge's last commit, but says where the merge started.
  if (childPr?.commitBefore !== undefined && childPr.commitBefore !== commit.id) return childPr;
  // A rebased commit's subject may mention any number, so the forge decides whether it came with its child.
  const mayBeRebased = childPr !== undefined && !isInBuild;
  const isSubjectEnough = numberInSubject(commit) !== undefined && (isInBuild || isWholeMerge(commit));
  return mayBeRebased || !isSubjectEnough ? lookUp(commit.id) : undefined;
}
