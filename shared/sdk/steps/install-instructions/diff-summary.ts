// What a package changes, in the figures and the excerpt that the comment shows.
import { DELETED, type Difference, type Git, parseRawDiff, RAW_DIFF } from "../../../repository/git/index.ts";
import type { DiffSummary, FileChange } from "../../report/index.ts";

const MAX_FILES_LISTED = 20;
const MAX_FILES_QUOTED = 5;
/** A file with more changed lines than this is not quoted: its whole diff would be read, to show only the start. */
const MAX_CHANGED_LINES_TO_QUOTE = 20_000;
const MAX_EXCERPT_LINES = 60;
const MAX_EXCERPT_LINE_LENGTH = 200;
/** Keeps git's command line short. */
const FILES_IN_ONE_CALL = 100;
const PATCH_COMMAND = ["-c", "core.quotePath=false", "diff-tree", "-r", "-p", "--no-renames", "--no-prefix", "-U2"];

export type CountedChange = Difference & FileChange;

/** What differs between two trees, with the lines of each file counted. */
export async function countChanges(git: Git, from: string, to: string): Promise<CountedChange[]> {
  const fields = await git.list(["diff-tree", ...RAW_DIFF, "--numstat", from, to]);
  // git prints the raw diff, with two fields for each file, and then the line counts, with one.
  const fileCount = fields.length / 3;
  const changes = parseRawDiff(fields.slice(0, 2 * fileCount));
  const lineCounts = fields.slice(2 * fileCount);
  return changes.map((change, i) => {
    // A binary file has "-" for both counts.
    const [insertions = 0, deletions = 0] = lineCounts[i]!.split("\t", 2).map((text) => Number(text) || 0);
    return { ...change, kind: classifyChange(change), insertions, deletions };
  });
}

function classifyChange({ mode, formerBlob }: Difference): FileChange["kind"] {
  if (mode === DELETED) return "removed";
  return /^0+$/.test(formerBlob) ? "added" : "changed";
}

export function summarizeChanges(changes: readonly FileChange[]): DiffSummary {
  const countKind = (kind: FileChange["kind"]): number => changes.filter((change) => change.kind === kind).length;
  const sum = (key: "insertions" | "deletions"): number => changes.reduce((total, change) => total + change[key], 0);
  return {
    added: countKind("added"),
    changed: countKind("changed"),
    removed: countKind("removed"),
    insertions: sum("insertions"),
    deletions: sum("deletions"),
    files: changes
      .slice(0, MAX_FILES_LISTED)
      .map(({ path, kind, insertions, deletions }) => ({ path, kind, insertions, deletions })),
  };
}

/** The start of the diff for each package's changes. All packages are read together, to start git less often. */
export async function readExcerpts(
  git: Git,
  from: string,
  to: string,
  changesByPackage: readonly (readonly FileChange[])[],
): Promise<string[]> {
  const pathsByPackage = changesByPackage.map(pickFilesToQuote);
  const patches = await readPatches(git, from, to, [...new Set(pathsByPackage.flat())]);
  return pathsByPackage.map((paths) =>
    paths
      .flatMap((path) => patches.get(path) ?? [])
      .slice(0, MAX_EXCERPT_LINES)
      .map((line) => line.slice(0, MAX_EXCERPT_LINE_LENGTH))
      .join("\n"),
  );
}

/** Edited files come before added and removed ones, since their diffs say more. */
function pickFilesToQuote(changes: readonly FileChange[]): string[] {
  const quotable = changes.filter(({ insertions, deletions }) => {
    const changedLines = insertions + deletions;
    return changedLines > 0 && changedLines <= MAX_CHANGED_LINES_TO_QUOTE;
  });
  const edited = quotable.filter(({ kind }) => kind === "changed");
  const others = quotable.filter(({ kind }) => kind !== "changed");
  return [...edited, ...others].slice(0, MAX_FILES_QUOTED).map(({ path }) => path);
}

/** The first lines of each file's patch, from its `---` line on. */
async function readPatches(
  git: Git,
  from: string,
  to: string,
  paths: readonly string[],
): Promise<Map<string, string[]>> {
  const patches = new Map<string, string[]>();
  for (let start = 0; start < paths.length; start += FILES_IN_ONE_CALL) {
    const text = await git.text([...PATCH_COMMAND, from, to, "--", ...paths.slice(start, start + FILES_IN_ONE_CALL)]);
    for (const patch of text.split(/^diff --git /m).slice(1)) {
      // The header is the path, a space, and the path again.
      const header = patch.slice(0, patch.indexOf("\n"));
      const path = header.slice(0, Math.floor(header.length / 2));
      const body = patch.slice(patch.indexOf("\n--- ") + 1).trimEnd();
      patches.set(path, body.split("\n", MAX_EXCERPT_LINES));
    }
  }
  return patches;
}
