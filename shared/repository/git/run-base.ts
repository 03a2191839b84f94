// What a pipeline run that is not a pull request's is compared with, so that no commit goes untested.
import type { Host } from "../../base/command/index.ts";
import { EngsysError } from "../../base/diagnostics/index.ts";
import { type Commit, DEEPEN_BY, deepen, firstParent, readCommit, shortName } from "./changes.ts";
import {
  compare,
  compareWithCommit,
  type Comparison,
  type ComparisonOptions,
  findDefaultBranch,
  mergeBaseWithDefault,
  NoDefaultBase,
} from "./comparison.ts";
import type { Git } from "./git.ts";

/** What the pipeline service said, or why it did not. */
export type Answer<T> =
  { readonly value: T; readonly problem?: never } | { readonly value?: never; readonly problem: string };

export interface SuccessfulRun {
  readonly id: number;
  readonly commit: string;
}

export interface RunHistory {
  /** This pipeline's last successful runs on this branch that a push or a schedule started, the latest first. */
  listSuccessfulRuns(): Promise<Answer<SuccessfulRun[]>>;
  /** The commits that are new in this run. The service cuts a long list short. */
  listNewCommits(): Promise<Answer<{ commits: string[]; isComplete: boolean }>>;
}

/** Everything is to be selected. */
export interface NoComparison {
  /** The reason, as a clause. */
  readonly whyAll: string;
}

/** As `compare`, but a push is compared with the last run that succeeded, and a full run with nothing. */
export async function compareRun(
  git: Git,
  host: Host,
  options: ComparisonOptions,
  history: RunHistory | undefined,
): Promise<Comparison | NoComparison> {
  const { reason, branch = "", pullRequest } = host.pipeline ?? {};
  const namesOwnBranch = options.base !== undefined && shortName(options.base) === shortName(branch);
  if (!history || !reason || pullRequest || (options.base !== undefined && !namesOwnBranch))
    return compare(git, host, options);
  if (reason === "Schedule") return { whyAll: "this is a scheduled run" };
  if (branch.startsWith("refs/tags/")) return { whyAll: "this is the run of a tag" };
  return compareOnBranch(git, host, history, namesOwnBranch);
}

/** With `standsAlone`, the branch is treated as the default one is: it has no other to be compared with. */
async function compareOnBranch(
  git: Git,
  host: Host,
  history: RunHistory,
  standsAlone: boolean,
): Promise<Comparison | NoComparison> {
  const { branch = "", isContinuousIntegration } = host.pipeline ?? {};
  const head = await readCommit(git);
  const runs = isContinuousIntegration ? await history.listSuccessfulRuns() : undefined;
  const last = await findLastAncestor(git, head, runs?.value ?? []);
  if (last)
    return compareWithCommit(git, last.commit, `run ${last.id} (${last.commit.slice(0, 8)}), the last that succeeded`);

  const otherBase = standsAlone ? undefined : await compareWithDefault(git, head, host);
  if (otherBase && runs?.problem)
    host.log.info(`Earlier runs cannot be read, so the base is ${otherBase.baseName}. ${runs.problem}`);
  if (otherBase) return otherBase;
  if (!runs) return { whyAll: `this run of ${shortName(branch)} was not started by a push` };
  if (runs.problem !== undefined) return compareWithOwnCommits(git, head, host, history, runs.problem);
  return { whyAll: "this commit follows no successful run that the checkout can reach" };
}

/** Undefined on the default branch itself. */
async function compareWithDefault(git: Git, head: Commit, host: Host): Promise<Comparison | undefined> {
  const name = await findDefaultBranch(git, host);
  if (shortName(name) === shortName(host.pipeline?.branch ?? "")) return undefined;
  const [commit, baseName] = await mergeBaseWithDefault(git, head, host, name);
  if (commit !== head.id) return compareWithCommit(git, commit, baseName);
  return name === "origin/HEAD" ? undefined : compareWithCommit(git, await firstParent(git, head), "the commit before");
}

/** The latest of the runs whose commit is an ancestor. A shallow checkout is deepened to find it, if that can be done. */
export async function findLastAncestor(
  git: Git,
  head: Commit,
  runs: readonly SuccessfulRun[],
): Promise<SuccessfulRun | undefined> {
  for (const depth of runs.length > 0 ? [...DEEPEN_BY.slice(0, -1), undefined] : []) {
    for (const run of runs) if (await git.isAncestor(run.commit, head.id)) return run;
    if (depth === undefined || !(await git.isShallow()) || !(await tryDeepening(git, head, depth))) break;
  }
  return undefined;
}

async function tryDeepening(git: Git, head: Commit, depth: number): Promise<boolean> {
  try {
    await deepen(git, [`--deepen=${depth}`, "origin", head.id], "earlier commits");
    return true;
  } catch (error) {
    if (error instanceof EngsysError) return false;
    throw error;
  }
}

/** For a push to the default branch when earlier runs cannot be read. `problem` says why not. */
async function compareWithOwnCommits(
  git: Git,
  head: Commit,
  host: Host,
  history: RunHistory,
  problem: string,
): Promise<Comparison | NoComparison> {
  const { commits = [], isComplete = true } = (await history.listNewCommits()).value ?? {};
  if (!isComplete) return { whyAll: "this run has more commits than the service lists" };
  const isKnown = commits.includes(head.id);
  if (isKnown) host.log.info(`Earlier runs cannot be read, so only this run's own commits are compared. ${problem}`);
  else
    host.log.warn({
      message: `This run may stand for several commits, and only the last is compared, because earlier runs cannot be read. ${problem}`,
    });

  try {
    if (commits.length > 1 && (await git.isShallow())) await tryDeepening(git, head, commits.length);
    let first = head;
    while (isKnown && commits.includes(first.parents[0] ?? ""))
      first = await readCommit(git, await firstParent(git, first));
    return await compareWithCommit(
      git,
      await firstParent(git, first),
      first === head ? "the commit before" : "the commit before this run's first",
    );
  } catch (error) {
    throw error instanceof EngsysError ? new NoDefaultBase(error.message) : error;
  }
}
