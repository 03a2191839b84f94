// What the selection would have saved on a repository's last commits.
import type { Host } from "../../base/command/index.ts";
import { groupBy } from "../../base/collections/index.ts";
import { type Diagnostic, Warnings } from "../../base/diagnostics/index.ts";
import { count } from "../../base/text/index.ts";
import { type Difference, type Git, openCheckout, parseRawDiff, RAW_DIFF, ScratchCheckout } from "../git/index.ts";
import { NoPackages, type Selection, selectForComparison } from "./affected.ts";
import { relativeTo, type SelectionOptions } from "./options.ts";

export const MOST_COMMITS = 10_000;
const MOST_CULPRITS = 10;

export interface CommitSavings {
  readonly commit: string;
  readonly subject: string;
  readonly selected: number;
  readonly total: number;
  /** When every package is selected, the changed files that are the cause. */
  readonly selectedAllBy: readonly string[];
}

/** A file that often selects every package. */
export interface Culprit {
  readonly path: string;
  readonly commits: number;
  /** `unowned`: nothing explains it. `selectAllOn` names it. `graph`: every package is built from it. */
  readonly why: "unowned" | "selectAllOn" | "graph";
  /** For an unowned file, the folders of the packages that name it, and of one in the root, which may read any. */
  readonly namedBy: readonly string[];
}

export interface Savings {
  readonly formatVersion: 1;
  /** The newest first. */
  readonly commits: readonly CommitSavings[];
  /** The mean share of packages that a commit selects, from 0 to 1. */
  readonly share: number;
  readonly culprits: readonly Culprit[];
  readonly warnings: readonly Diagnostic[];
}

type Select = (
  changes: readonly Difference[],
  more?: SelectionOptions,
  warnings?: Warnings,
) => Promise<Selection | undefined>;

/** Compares each of the last commits on the first-parent line with the one before it. */
export async function measureSavings(options: SelectionOptions, commitCount: number, host: Host): Promise<Savings> {
  const source = openCheckout(options.repoRoot, host);
  const warnings = new Warnings();
  const commits = await listCommits(source, commitCount, warnings);
  const signal = host.cancellation();
  const scratch = await ScratchCheckout.of(source, host.env);
  const own = { ...relativeTo(source.folder, options), uncommitted: false };
  if (own.unownedFiles === "fail") own.unownedFiles = "all";
  const select: Select = (changes, more, told = new Warnings()) =>
    selectForComparison(scratch.git, { baseName: "", changes }, { ...own, ...more }, host, told).catch(
      (error: unknown) => {
        if (error instanceof NoPackages) return undefined;
        throw error;
      },
    );

  try {
    const results: CommitSavings[] = [];
    const causes: Pick<Culprit, "path" | "why">[] = [];
    for (const [i, { commit, parent, subject }] of commits.toReversed().entries()) {
      signal.throwIfAborted();
      host.log.progress?.(`Commit ${i + 1} of ${commits.length}`);
      await scratch.moveTo(commit);
      const range = parent ? [parent, commit] : ["--root", "--no-commit-id", commit];
      const changes = parseRawDiff(await source.list(["diff-tree", ...RAW_DIFF, ...range, "--"]));
      // What was wrong with an earlier commit is of no use to anyone now.
      const selection = await select(changes, {}, i === commits.length - 1 ? warnings : undefined);
      const found = selection ? findCauses(selection) : [];
      causes.push(...found);
      const selectedAllBy = found.map(({ path }) => path);
      results.unshift({
        commit,
        subject,
        selected: selection?.selected.length ?? 0,
        total: selection?.packages.length ?? 0,
        selectedAllBy,
      });
    }
    const shares = results.filter(({ total }) => total > 0).map(({ selected, total }) => selected / total);
    if (shares.length === 0) warnings.add("None of these commits has a package.");
    const share = shares.reduce((sum, each) => sum + each, 0) / Math.max(1, shares.length);
    return {
      formatVersion: 1,
      commits: results,
      share,
      culprits: await rankCulprits(causes, select),
      warnings: warnings.list(),
    };
  } finally {
    scratch.remove();
  }
}

async function listCommits(
  git: Git,
  most: number,
  warnings: Warnings,
): Promise<{ commit: string; parent?: string; subject: string }[]> {
  const lines = await git.list([
    "log",
    "-z",
    "--first-parent",
    "--no-show-signature",
    `--max-count=${most}`,
    "--format=%H %P%n%s",
    "HEAD",
    "--",
  ]);
  const commits = lines.map((line) => {
    const [ids = "", subject = ""] = line.split("\n");
    const [commit = "", parent] = ids.trim().split(" ");
    return { commit, parent, subject };
  });
  if (commits.at(-1)?.parent || !(await git.isShallow())) return commits;
  warnings.add(
    `The clone is shallow, so only ${count(commits.length - 1, "commit")} can be compared. Run git fetch --unshallow.`,
  );
  return commits.slice(0, -1);
}

function findCauses({ selected, packages, selectedAllBy, otherFiles }: Selection): Pick<Culprit, "path" | "why">[] {
  if (packages.length < 2 || selected.length < packages.length) return [];
  if (selectedAllBy === undefined) {
    const byFile = [...groupBy(selected, ({ reach }) => reach.file)].sort(([, a], [, b]) => b.length - a.length);
    const [path] = byFile[0]!;
    return path === undefined ? [] : [{ path, why: "graph" }];
  }
  if (!otherFiles.unowned.includes(selectedAllBy)) return [{ path: selectedAllBy, why: "selectAllOn" }];
  return otherFiles.unowned.map((path) => ({ path, why: "unowned" }));
}

/** The most frequent causes. Who names an unowned one is asked of the newest commit. */
async function rankCulprits(causes: readonly Pick<Culprit, "path" | "why">[], select: Select): Promise<Culprit[]> {
  const ranked = [...groupBy(causes, ({ path }) => path).values()].sort((a, b) => b.length - a.length);
  const culprits: Culprit[] = [];
  for (const group of ranked.slice(0, MOST_CULPRITS)) {
    const { path, why } = group.at(-1)!;
    const change = { path, mode: "100644", blob: "", formerBlob: "" };
    const alone = why === "unowned" ? await select([change], { unownedFiles: "none" }) : undefined;
    const nearest = alone?.selected.filter(({ reach }) => reach.distance === 0) ?? [];
    const readers = nearest.filter(({ reach }) => reach.via !== undefined || reach.how === "surrounds");
    culprits.push({ path, why, commits: group.length, namedBy: readers.map(({ item }) => item.folder || ".") });
  }
  return culprits;
}
