import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Git } from "./git.ts";

/** The mode of a submodule's entry. */
export const SUBMODULE = "160000";

/** The top of the checkout that holds a folder, found without starting git. */
export function checkoutAround(folder: string): string | undefined {
  for (let path = realpathSync(folder); ; path = dirname(path)) {
    if (existsSync(join(path, ".git"))) return path;
    if (dirname(path) === path) return undefined;
  }
}

export const SYMBOLIC_LINK = "120000";

export interface Tracked {
  readonly files: string[];
  readonly submodules: string[];
  /** Those of the files that are symbolic links. */
  readonly links: Set<string>;
  /** Those of the files that a sparse checkout may have left off the disk. */
  readonly skipped: string[];
}

export async function trackedFiles(git: Git): Promise<Tracked> {
  const tracked: Tracked = { files: [], submodules: [], links: new Set(), skipped: [] };
  // Each line is a tag, a mode, an id and a stage, then a tab and the path. A file in conflict has several.
  for (const line of await git.list(["ls-files", "-z", "-t", "--stage"])) {
    const path = line.slice(line.indexOf("\t") + 1);
    if (line.startsWith(SUBMODULE, 2)) tracked.submodules.push(path);
    else if (tracked.files.at(-1) !== path) tracked.files.push(path);
    if (line.startsWith(SYMBOLIC_LINK, 2)) tracked.links.add(path);
    if (line.startsWith("S")) tracked.skipped.push(path);
  }
  return tracked;
}
