// What a run after a merge stands for: a rebase merge lands several commits, and a batched run several merges.
import type { Host } from "../../base/command/index.ts";
import { type Diagnostic, EngsysError } from "../../base/diagnostics/index.ts";
import type { Forge, PullRequest } from "../../forge/api/index.ts";
import type { Call } from "../../forge/http/index.ts";
import { type Hosting, parseRepo } from "../../forge/servers/index.ts";
import { NO_SPAN } from "../../base/tracing/index.ts";
import { type Commit, firstParent, type Git, readCommit } from "../../repository/git/index.ts";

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

/** Both forges write the number in the subject of a merge commit or a squash. */
function numberIn({ subject }: Commit): number | undefined {
  const [, merge, squash] = /^Merged? (?:pull request #?|PR )(\d{1,9})\b|\(#(\d{1,9})\)$/.exec(subject) ?? [];
  return Number(merge ?? squash) || undefined;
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
  const plain = { pr: numberIn(head), earlierPrs: [] };
  const isBatched = host.pipeline?.isBatched === true;
  if (hasBase || head.parents.length === 0 || (!isBatched && (plain.pr !== undefined || head.parents.length > 1)))
    return plain;
  try {
    // The HTTP stack is slow to load, and most runs never ask.
    const api = await import("../../forge/api/index.ts");
    const call = (): Call => ({ span: NO_SPAN, signal: host.cancellation(), deadline: Date.now() + DEADLINE_MS });
    let forge: Forge | undefined;
    const answers = new Map<string, PullRequest | undefined>();
    const ask = async (id: string): Promise<PullRequest | undefined> => {
      forge ??= api.connectForge(hosting, false);
      if (!answers.has(id)) answers.set(id, await forge.findMergedPullRequest(parseRepo(repo, undefined), id, call()));
      return answers.get(id);
    };
    // One push may bring several commits too, when there was no pull request.
    const inBuild = isBatched || !(await ask(head.id)) ? await api.listBuildCommits(hosting, host, call()) : [];
    if (isBatched && !inBuild?.includes(head.id))
      return { ...plain, warning: mayMiss("the build does not list its commits.") };
    return await walkBack(git, head, new Set(inBuild), ask);
  } catch (error) {
    if (!(error instanceof EngsysError) || host.cancellation().aborted) throw error;
    return { ...plain, warning: mayMiss(error.message) };
  }
}

const mayMiss = (reason: string): Diagnostic => ({
  message: `This run may stand for several commits, as after a rebase merge or in a batch, and only the last is used. Give base (--base) the commit before the first. The others could not be found: ${reason}`,
});

async function walkBack(
  git: Git,
  head: Commit,
  inBuild: ReadonlySet<string>,
  ask: (id: string) => Promise<PullRequest | undefined>,
): Promise<Merges> {
  const numbers: (number | undefined)[] = [];
  let commit = head;
  let landing: PullRequest | undefined;
  while (commit.parents.length > 0) {
    if (numbers.length === MOST_COMMITS)
      return { pr: numbers[0], earlierPrs: [], warning: mayMiss(`there are more than ${MOST_COMMITS}.`) };
    // Azure Repos knows only a merge's last commit, but says where it started.
    const isInside: boolean = landing?.commitBefore !== undefined && landing.commitBefore !== commit.id;
    const named = numberIn(commit);
    const own: PullRequest | undefined = isInside
      ? landing
      : named === undefined || (landing && !inBuild.has(commit.id))
        ? await ask(commit.id)
        : undefined;
    if (commit !== head && !inBuild.has(commit.id) && (!own || own.number !== landing?.number)) break;
    numbers.push(own?.number ?? named);
    commit = await readCommit(git, await firstParent(git, commit));
    landing = own;
  }
  const [pr] = numbers;
  return {
    pr,
    earlierPrs: [...new Set(numbers)].filter((number): number is number => number !== undefined && number !== pr),
    base: commit.id,
  };
}
