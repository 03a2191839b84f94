import { InputError, RunError } from "../../base/diagnostics/index.ts";
import type { Pipeline } from "../../base/command/index.ts";
import { quote } from "../../base/text/index.ts";
import { type Git, GitError } from "./git.ts";
import { diffTrees } from "./trees.ts";

export const DEEPEN_BY = [50, 500, 5000, 2 ** 31 - 1];
const FETCH = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules"];

type Trigger = Pick<Pipeline, "pullRequest" | "isContinuousIntegration">;

export interface Commit {
  readonly id: string;
  /** As the commit records them, even where a shallow clone hides them. */
  readonly parents: readonly string[];
  readonly subject: string;
  /** In seconds, as committed. */
  readonly time: number;
}

export async function readCommit(git: Git, revision = "HEAD"): Promise<Commit> {
  const [object] = await git.readObjects([`${revision}^{commit}`]);
  if (!object) throw new InputError(`The repository has no commit ${revision}.`, { path: git.folder });
  const [headers = "", message = ""] = object.content.toString().split("\n\n");
  return {
    id: object.id,
    parents: Array.from(headers.matchAll(/^parent (\w+)/gm), (match) => match[1]!),
    subject: message.split("\n")[0]!,
    time: Number(/^committer .*> (\d+)/m.exec(headers)?.[1] ?? 0),
  };
}

/**
 * The files that differ between `head` and its merge base with `base`; with no `base`, the pull request's changes, or else
 * the commit's own. A shallow clone is deepened as far as that needs, and if it cannot be, this throws.
 */
export async function findChanges(
  git: Git,
  head: Commit,
  base: string | undefined,
  pipeline?: Trigger,
): Promise<{ baseCommit: string; files: string[] }> {
  const baseCommit = await findBase(git, head, base, pipeline);
  return { baseCommit, files: (await diffTrees(git, baseCommit, head.id)).map(({ path }) => path) };
}

/** The commit that `findChanges` compares with. */
export async function findBase(git: Git, head: Commit, base: string | undefined, pipeline?: Trigger): Promise<string> {
  const { pullRequest, isContinuousIntegration } = pipeline ?? {};
  // A PR build's merge commit already sits on the target, whatever has happened to that branch since.
  const isPrMerge =
    head.parents.length > 1 &&
    pullRequest?.isMergeCommit &&
    (base === undefined || shortName(base) === shortName(pullRequest.targetBranch ?? ""));
  const target = isPrMerge ? undefined : (base ?? pullRequest?.targetBranch);
  const baseCommit = target === undefined ? await firstParent(git, head) : await mergeBase(git, head, target);
  // After a merge, the branch that was named already holds the commit.
  return baseCommit === head.id && isContinuousIntegration ? firstParent(git, head) : baseCommit;
}

export function shortName(branch: string): string {
  return branch.replace(/^(refs\/heads|(refs\/remotes\/)?origin)\//, "");
}

export async function firstParent(git: Git, { id, parents: [parent] }: Commit): Promise<string> {
  if (!parent) return git.text(["hash-object", "-t", "tree", "-w", "--stdin"], { input: "" });
  if (!(await git.resolve(parent))) await deepen(git, ["--deepen=1", "origin", id], "the parent of the commit");
  return parent;
}

function requireName(base: string): void {
  if (/^-|[\s:]/.test(base)) throw new InputError(`The base ${quote(base)} is not the name of a branch or commit.`);
}

/** The commit that a name stands for, fetched if the checkout lacks it. */
export async function findCommit(git: Git, name: string): Promise<string> {
  requireName(name);
  const find = async (): Promise<string | undefined> =>
    (await git.resolve(name)) ?? git.resolve(`refs/remotes/origin/${shortName(name)}`);
  let commit = await find();
  if (!commit && /[~^]/.test(name) && (await git.isShallow())) {
    await deepen(git, [`--deepen=${DEEPEN_BY[0]!}`, "origin", (await readCommit(git)).id], quote(name));
    commit = await find();
  }
  return commit ?? fetchBase(git, name, await git.isShallow());
}

async function mergeBase(git: Git, head: Commit, base: string): Promise<string> {
  requireName(base);
  const atOnce = await git.textIfAny(["merge-base", base, head.id]);
  if (atOnce) return atOnce;

  const tip = await findCommit(git, base);
  for (const depth of [...DEEPEN_BY, undefined]) {
    const found = await git.textIfAny(["merge-base", tip, head.id]);
    if (found) return found;
    if (depth === undefined || !(await git.isShallow())) break;
    await deepen(git, [`--depth=${depth}`, "origin", tip, head.id], `a commit shared with ${quote(base)}`);
  }
  throw new InputError(`The base ${quote(base)} shares no history with the checkout.`);
}

async function fetchBase(git: Git, base: string, isShallow: boolean): Promise<string> {
  try {
    await git.text([...FETCH, ...(isShallow ? [`--depth=${DEEPEN_BY[0]!}`] : []), "origin", shortName(base)]);
    return await git.text(["rev-parse", "--verify", "FETCH_HEAD^{commit}"]);
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    const fix = isShallow
      ? "The checkout is shallow: set `fetchDepth: 0` on it, or give the step a GITHUB_TOKEN that may read."
      : "Correct the name.";
    throw new InputError(
      `The base ${quote(base)} is not in the checkout, and could not be fetched. ${fix}\n${error.message}`,
    );
  }
}

export async function deepen(git: Git, args: readonly string[], wanted: string): Promise<void> {
  try {
    await git.text([...FETCH, ...args]);
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    throw new RunError(
      `The checkout is too shallow to hold ${wanted}, and could not be deepened. Set \`fetchDepth: 2\` on it (0 for all history), or give the step a GITHUB_TOKEN that may read.\n${error.message}`,
    );
  }
}
