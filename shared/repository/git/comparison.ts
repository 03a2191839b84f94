// What "this change" means when a step or command is given no base.
import type { Host } from "../../base/command/index.ts";
import { EngsysError, InputError } from "../../base/diagnostics/index.ts";
import { displayPath, isFolder, resolveUserPath } from "../../base/files/index.ts";
import { gitOfBuild } from "./access.ts";
import { type Commit, findBase, firstParent, readCommit } from "./changes.ts";
import { checkoutAround } from "./checkout.ts";
import type { Git } from "./git.ts";
import { type Difference, parseRawDiff, RAW_DIFF } from "./trees.ts";

const USUAL_DEFAULTS = ["origin/HEAD", "origin/main", "origin/master", "main", "master"];

export interface ComparisonOptions {
  readonly base?: string;
  /** Also count what is staged, modified or untracked. */
  readonly uncommitted?: boolean;
}

export interface Comparison {
  /** Words for what was compared with, such as "main" or "the commit before". */
  readonly baseName: string;
  readonly changes: readonly Difference[];
}

/** The failure to find what to compare with, when nobody said. */
export class NoDefaultBase extends InputError {}

/** Git at the top of the checkout that holds a folder. */
export function openCheckout(folder: string | undefined, host: Host): Git {
  const path = resolveUserPath(host.cwd, folder ?? ".");
  const root = isFolder(path) ? checkoutAround(path) : undefined;
  if (root) return gitOfBuild(root, host);
  throw new InputError(
    "The changes cannot be found, because this is not a folder of a git checkout. With several checkouts, name one with repoRoot (--repo-root).",
    { path: displayPath(host.cwd, path) },
  );
}

/**
 * The merge base with `base`. Without one: with a pull request's target, else with the default branch, and on that
 * branch itself the commit before.
 */
export async function chooseBase(
  git: Git,
  host: Host,
  { base, uncommitted = false }: ComparisonOptions,
): Promise<[commit: string, name: string]> {
  const { pipeline } = host;
  const head = await readCommit(git);
  const isNamed = base !== undefined || pipeline?.pullRequest !== undefined;
  const trigger = pipeline && { pullRequest: pipeline.pullRequest, isContinuousIntegration: false };
  const [commit, name] = isNamed
    ? [await findBase(git, head, base, trigger), base ?? "the pull request's target"]
    : await mergeBaseWithDefault(git, head, host);
  // A person or a pull request that names the checkout's own commit means that nothing has changed.
  const mayBeEmpty = uncommitted || (isNamed && (!pipeline || pipeline.pullRequest !== undefined));
  if (commit !== head.id || mayBeEmpty) return [commit, name];
  if (pipeline?.isBatched)
    host.log.warn({
      message:
        "This run may stand for several commits, and only the last is compared. Turn batching off, or give base.",
    });
  return [await firstParent(git, head), "the commit before"];
}

/** The changes since the base that `chooseBase` gives. */
export async function compare(git: Git, host: Host, options: ComparisonOptions): Promise<Comparison> {
  const { base, uncommitted } = options;
  // Starting git is much of a short run, and in a full clone one call does it all.
  if (base && !base.startsWith("-") && !uncommitted && !host.pipeline) {
    const diff = await git.textIfAny(["diff-tree", ...RAW_DIFF, "--merge-base", base, "HEAD", "--"]);
    if (diff !== undefined) return { baseName: base, changes: parseRawDiff(diff.split("\0").filter(Boolean)) };
  }
  const [commit, baseName] = await chooseBase(git, host, options);
  if (!uncommitted) return compareWithCommit(git, commit, baseName);

  const [tracked, untracked] = await Promise.all([
    git.list(["diff", ...RAW_DIFF, commit, "--"]),
    git.list(["ls-files", "-z", "--others", "--exclude-standard"]),
  ]);
  const added = untracked.map((path) => ({ path, mode: "100644", blob: "", formerBlob: "0".repeat(40) }));
  return { baseName, changes: [...parseRawDiff(tracked), ...added] };
}

export async function compareWithCommit(git: Git, commit: string, baseName: string): Promise<Comparison> {
  return { baseName, changes: parseRawDiff(await git.list(["diff-tree", ...RAW_DIFF, commit, "HEAD", "--"])) };
}

const NOT_A_PULL_REQUEST = "This is not a pull request's build, and the default branch";

export async function findDefaultBranch(git: Git, { pipeline }: Host): Promise<string> {
  const fromServer = async (): Promise<string | undefined> =>
    /^ref: refs\/heads\/(.*)\tHEAD$/m.exec(
      (await git.textIfAny(["ls-remote", "--symref", "origin", "HEAD"])) ?? "",
    )?.[1];
  const lastSeen = async (): Promise<string | undefined> =>
    USUAL_DEFAULTS[(await git.readObjects(USUAL_DEFAULTS)).findIndex(Boolean)];
  // An agent's checkout does not record which branch is the default, and a terminal should not wait for a server.
  const name = pipeline ? ((await fromServer()) ?? (await lastSeen())) : ((await lastSeen()) ?? (await fromServer()));
  if (name === undefined) throw new NoDefaultBase(`${NOT_A_PULL_REQUEST} is not known. Give base (--base).`);
  return name;
}

export async function mergeBaseWithDefault(
  git: Git,
  head: Commit,
  host: Host,
  known?: string,
): Promise<[commit: string, name: string]> {
  const name = known ?? (await findDefaultBranch(git, host));
  if (host.pipeline?.branch === `refs/heads/${name}`) return [head.id, name];
  try {
    return [await findBase(git, head, name), name === "origin/HEAD" ? "the default branch" : name];
  } catch (error) {
    throw error instanceof EngsysError
      ? new NoDefaultBase(`${NOT_A_PULL_REQUEST} cannot be compared with. ${error.message}`)
      : error;
  }
}
