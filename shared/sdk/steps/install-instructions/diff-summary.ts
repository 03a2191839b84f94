// What a package changes, in the figures and the excerpt that the comment shows.
import { isWithin } from "../../../base/files/index.ts";
import { DELETED, type Difference, type Git, parseRawDiff, RAW_DIFF } from "../../../repository/git/index.ts";
import type { DiffSummary, FileChange } from "../../report/index.ts";

const MOST_FILES_LISTED = 20;
const MOST_FILES_QUOTED = 5;
/** A file with more changed lines than this would fill the excerpt with its first. */
const MOST_LINES_TO_QUOTE = 20_000;
const EXCERPT_LINES = 60;
const LONGEST_LINE = 200;
const FILES_IN_ONE_CALL = 100;

export type CountedChange = Difference & FileChange;

/** What differs between two trees, with the lines of each file counted. */
export async function countChanges(git: Git, from: string, to: string): Promise<CountedChange[]> {
  const fields = await git.list(["diff-tree", ...RAW_DIFF, "--numstat", from, to]);
  // Two fields for each file, and then one.
  const files = fields.length / 3;
  return parseRawDiff(fields.slice(0, 2 * files)).map((change, i) => {
    const [insertions = 0, deletions = 0] = fields[2 * files + i]!.split("\t", 2).map((text) => Number(text) || 0);
    const kind = change.mode === DELETED ? "removed" : /^0+$/.test(change.formerBlob) ? "added" : "changed";
    return { ...change, kind, insertions, deletions };
  });
}

export function inPaths<T extends { readonly path: string }>(changes: readonly T[], paths: readonly string[]): T[] {
  return changes.filter(({ path }) => paths.some((own) => isWithin(own, path)));
}

export function summarizeChanges(changes: readonly FileChange[]): DiffSummary {
  const amount = (kind: FileChange["kind"]): number => changes.filter((change) => change.kind === kind).length;
  const sum = (key: "insertions" | "deletions"): number => changes.reduce((total, change) => total + change[key], 0);
  return {
    added: amount("added"),
    changed: amount("changed"),
    removed: amount("removed"),
    insertions: sum("insertions"),
    deletions: sum("deletions"),
    files: changes
      .slice(0, MOST_FILES_LISTED)
      .map(({ path, kind, insertions, deletions }) => ({ path, kind, insertions, deletions })),
  };
}

/** The start of the diff for each of several packages. Edits come before new files, since they say more. */
export async function excerptsOf(
  git: Git,
  from: string,
  to: string,
  packages: readonly (readonly FileChange[])[],
): Promise<string[]> {
  const chosen = packages.map((changes) =>
    changes
      .filter(
        ({ insertions, deletions }) => insertions + deletions > 0 && insertions + deletions <= MOST_LINES_TO_QUOTE,
      )
      .sort((a, b) => Number(b.kind === "changed") - Number(a.kind === "changed"))
      .slice(0, MOST_FILES_QUOTED)
      .map(({ path }) => path),
  );
  const all = [...new Set(chosen.flat())];
  const patches = new Map<string, string[]>();
  for (let start = 0; start < all.length; start += FILES_IN_ONE_CALL) {
    const text = await git.text([
      "-c",
      "core.quotePath=false",
      "diff-tree",
      "-r",
      "-p",
      "--no-renames",
      "--no-prefix",
      "-U2",
      from,
      to,
      "--",
      ...all.slice(start, start + FILES_IN_ONE_CALL),
    ]);
    for (const patch of text.split(/^diff --git /m).slice(1)) {
      // The header is the path twice.
      const header = patch.slice(0, patch.indexOf("\n"));
      patches.set(
        header.slice(0, header.length >> 1),
        patch
          .slice(patch.indexOf("\n--- ") + 1)
          .trimEnd()
          .split("\n", EXCERPT_LINES),
      );
    }
  }
  return chosen.map((paths) =>
    paths
      .flatMap((path) => patches.get(path) ?? [])
      .slice(0, EXCERPT_LINES)
      .map((line) => line.slice(0, LONGEST_LINE))
      .join("\n"),
  );
}
