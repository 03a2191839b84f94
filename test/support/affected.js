import assert from "node:assert/strict";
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
export function edit(files, path, from, to) {
  const text = typeof files[path] === "string" ? files[path] : JSON.stringify(files[path], null, 2);
  assert.notEqual(text.replace(from, to), text, `${path} does not hold ${from}`);
  return { [path]: text.replace(from, to) };
}

/**
 * A suite for one repository. Each expectation is a title, a change, the folders that it must select, and options.
 * A change is a path to write to, the arguments of `edit`, or new files.
 */
export function cases(name, files, expectations) {
  const toFiles = (change) => {
    if (typeof change === "string") return { [change]: `${files[change] ?? ""}\n` };
    return Array.isArray(change) ? edit(files, ...change) : change;
  };
  describe(name, () => {
    for (const [what, change, expected, options] of expectations)
      it(what, async () => assert.equal(await selected(files, toFiles(change), options), expected));
  });
}
