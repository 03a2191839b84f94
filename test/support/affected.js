import { rmSync } from "node:fs";
import { join } from "node:path";
import { findAffected } from "../../shared/index.ts";
import { writeFiles } from "./folders.js";
import { repositoryWith } from "./git.js";

/** A repository with an uncommitted change, which is quicker to make than a commit. A null deletes. */
export function changed(base, change) {
  const cwd = repositoryWith(base);
  for (const path of Object.keys(change)) rmSync(join(cwd, path), { recursive: true, force: true });
  return writeFiles(cwd, Object.fromEntries(Object.entries(change).filter(([, content]) => content !== null)));
}

export const report = (base, change, options) =>
  findAffected({ cwd: changed(base, change), base: "main", uncommitted: true, unownedFiles: "none", ...options });

/** The affected folders in one line. A file that nothing explains selects none, so it cannot hide a missing rule. */
export const selected = async (...args) =>
  (await report(...args)).packages
    .map(({ path }) => path)
    .sort()
    .join(" ");

/** The same file with a part replaced. */
export const edit = (files, path, from, to) => ({ [path]: files[path].replace(from, to) });
