import { rmSync } from "node:fs";
import type { Git } from "./git.ts";

/** The mode of a change that deletes its path. */
export const DELETED = "000000";

export const RAW_DIFF = ["--raw", "-r", "-z", "--no-renames", "--no-abbrev"];

export interface Change {
  readonly path: string;
  readonly mode: string;
  readonly blob: string;
}

/** A change as git reports it, with the id of what was there before. */
export type Difference = Change & { readonly formerBlob: string };

/** What differs between two trees or commits. A rename is a deletion and an addition, so both names are there. */
export async function diffTrees(git: Git, from: string, to: string): Promise<Change[]> {
  const changes = parseRawDiff(await git.list(["diff-tree", ...RAW_DIFF, "--relative", from, to]));
  return changes.map(({ path, mode, blob }) => ({ path, mode, blob }));
}

export function parseRawDiff(fields: readonly string[]): Difference[] {
  return Array.from({ length: fields.length / 2 }, (_, i) => {
    const [, mode = "", formerBlob = "", blob = ""] = fields[2 * i]!.split(" ");
    return { path: fields[2 * i + 1]!, mode, blob, formerBlob };
  });
}

/** The tree that results from making changes to another. It touches no working files; `indexFile` is scratch space. */
export async function withChanges(
  git: Git,
  indexFile: string,
  tree: string,
  changes: readonly Change[],
): Promise<string> {
  const env = { GIT_INDEX_FILE: indexFile };
  rmSync(`${indexFile}.lock`, { force: true });
  await git.text(["read-tree", tree], { env });
  await git.text(["update-index", "-z", "--index-info"], {
    env,
    input: changes.map(({ mode, blob, path }) => `${mode} ${blob}\t${path}\0`).join(""),
  });
  // A partial clone lacks most files, and need not fetch them for this.
  return git.text(["write-tree", "--missing-ok"], { env });
}

/** Writes the files of a commit into a folder. It touches neither the checkout nor its index; `indexFile` is scratch space. */
export async function checkOutFiles(
  git: Git,
  indexFile: string,
  commit: string,
  folder: string,
  isWanted: (path: string) => boolean = () => true,
): Promise<void> {
  const env = { GIT_INDEX_FILE: indexFile };
  rmSync(`${indexFile}.lock`, { force: true });
  await git.text(["-c", "core.sparseCheckout=false", "read-tree", commit], { env });
  const input = (await git.list(["ls-files", "-z"], { env }))
    .filter(isWanted)
    .map((path) => `${path}\0`)
    .join("");
  await git.text(["checkout-index", "--force", "-z", "--stdin", `--prefix=${folder.replaceAll("\\", "/")}/`], {
    env,
    input,
  });
}
