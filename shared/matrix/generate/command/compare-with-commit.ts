// compareWith: what an edit to a config does to its jobs.
import { realpathSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { Host } from "../../../base/command/index.ts";
import { InputError, Warnings } from "../../../base/diagnostics/index.ts";
import { decodeDocument, displayPath, relativeInside, resolveUserPath } from "../../../base/files/index.ts";
import { count, listOf, type Passage } from "../../../base/text/index.ts";
import { checkoutAround, findCommit, type Git, gitOfBuild, ignoredAmong } from "../../../repository/git/index.ts";
import { findImportTarget } from "../config/load-config.ts";
import { type ConfigFiles, filesOnDisk, listImportPaths } from "../config/config-source.ts";
import { listRow } from "../jobs/serialize.ts";
import { generateJobs, type MatrixOptions } from "../generate-matrix.ts";
import { JOBS_IN_A_STAGE } from "../model/size-limits.ts";
import { type Job, type Value, valueJson } from "../model/types.ts";

/** Lists the jobs that were added, removed and changed since a commit. `jobs` are today's, before any rotation. */
export async function compareJobs(
  jobs: readonly Job[],
  options: MatrixOptions,
  ref: string,
  host: Host,
): Promise<Passage[]> {
  const path = resolveUserPath(host.cwd, options.configPath);
  const root = checkoutAround(dirname(path));
  if (!root)
    throw new InputError("compareWith (--compare-with) needs the config to be in a git checkout.", {
      path: displayPath(host.cwd, path),
    });
  const git = gitOfBuild(root, host);
  const commit = await findCommit(git, ref);
  try {
    const files = await filesAt(git, commit, path, host.cwd);
    return describeChanges(files.has(path) ? generateJobs(options, new Warnings(), { files }).jobs : [], jobs, ref);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The change may be the very one that mends it.
    host.log.warn({ message: `Nothing is compared, because the config at ${ref} gives no jobs: ${error.message}` });
    return [];
  }
}

/** A config and its imports as a commit has them. One that git could not have, outside the checkout or ignored, is today's. */
async function filesAt(git: Git, commit: string, config: string, cwd: string): Promise<ConfigFiles> {
  const disk = filesOnDisk(cwd);
  const contents = new Map<string, Buffer>();
  const fetch = async (path: string): Promise<boolean> => {
    // Links inside the checkout are followed as the commit has them.
    const inside =
      relativeInside(git.folder, resolve(realpathSync(cwd), relative(cwd, path))) ??
      (disk.has(path) ? relativeInside(git.folder, disk.identify(path)) : undefined);
    const committed = inside === undefined ? undefined : await git.readFile(commit, inside, { followLinks: true });
    const isTodays = !committed && disk.has(path) && (!inside || ignoredAmong(git, [inside]).size > 0);
    if (committed ?? isTodays) contents.set(path, committed ?? disk.read(path));
    return contents.has(path);
  };
  for (let places = [config]; places[0] !== undefined && !contents.has(places[0]);) {
    const [path, ...others] = places as [string, ...string[]];
    const wanted = (await fetch(path))
      ? findImportTarget(decodeDocument(contents.get(path)!, displayPath(cwd, path)))
      : undefined;
    places = wanted ? listImportPaths(wanted.target, path, cwd) : contents.has(path) ? [] : others;
  }
  return { has: (path) => contents.has(path), read: (path) => contents.get(path)!, identify: (path) => path };
}

function describeChanges(before: readonly Job[], after: readonly Job[], ref: string): Passage[] {
  const earlier = new Map(before.map((job) => [job.name, job]));
  const present = new Set(after.map(({ name }) => name));
  const row = (change: string, job: Job): string[] => [change, ...listRow(job)];
  const added = after.filter(({ name }) => !earlier.has(name));
  const removed = before.filter(({ name }) => !present.has(name));
  const changed = after.flatMap((job) => {
    const differences = earlier.has(job.name) ? describeDifferences(earlier.get(job.name)!, job) : [];
    return differences.length > 0 ? [["changed", job.name, differences.join(", ")]] : [];
  });
  if (added.length + removed.length + changed.length === 0) return [`The jobs are the same as at ${ref}.`];
  const rows = [
    ...added.slice(0, JOBS_IN_A_STAGE).map((job) => row("added", job)),
    ...removed.slice(0, JOBS_IN_A_STAGE).map((job) => row("removed", job)),
    ...changed.slice(0, JOBS_IN_A_STAGE),
  ];
  const figures = [`${count(added.length, "job")} added`, `${removed.length} removed`, `${changed.length} changed`];
  const isCut = rows.length < added.length + removed.length + changed.length;
  return [
    `Since ${ref}: ${listOf(figures)}.${isCut ? ` The first ${JOBS_IN_A_STAGE} of each are listed.` : ""}`,
    { header: ["Change", "Job", "Variables"], rows },
  ];
}

function describeDifferences(before: Job, after: Job): string[] {
  const text = (value: Value | undefined): string => (value === undefined ? "unset" : valueJson(value));
  return [...new Set([...before.variables.keys(), ...after.variables.keys()])].flatMap((name) => {
    const [from, to] = [text(before.variables.get(name)), text(after.variables.get(name))];
    return from === to ? [] : `${name} from ${from} to ${to}`;
  });
}
