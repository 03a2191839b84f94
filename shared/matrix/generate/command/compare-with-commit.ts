// compareWith: what an edit to a config does to its jobs.
import { realpathSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { Host } from "../../../base/command/index.ts";
import { InputError, Warnings } from "../../../base/diagnostics/index.ts";
import { decodeDocument, displayPath, relativeInside, resolveUserPath } from "../../../base/files/index.ts";
import { count, listOf, type Passage } from "../../../base/text/index.ts";
import {
  checkoutAround,
  findBase,
  type Git,
  gitOfBuild,
  ignoredAmong,
  readCommit,
} from "../../../repository/git/index.ts";
import { type ConfigFiles, filesOnDisk, listImportPaths } from "../config/config-source.ts";
import { findImportTarget } from "../config/load-config.ts";
import type { MatrixOptions } from "../config/matrix-options.ts";
import { generateJobs } from "../generate-matrix.ts";
import { listRow } from "../jobs/serialize.ts";
import { JOBS_IN_A_STAGE } from "../model/size-limits.ts";
import type { Job, Value } from "../model/types.ts";
import { valueJson } from "../model/values.ts";

/** Lists the jobs that were added, removed and changed since the merge base with `ref`. `jobs` are the current ones, before any rotation. */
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
  const commit = await findBase(git, await readCommit(git), ref, host.pipeline);
  try {
    const files = await filesAt(git, commit, path, host.cwd);
    return describeChanges(files.has(path) ? generateJobs(options, new Warnings(), { files }).jobs : [], jobs, ref);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Only warn, since the change under review may be the one that fixes the old config.
    host.log.warn({ message: `Nothing is compared, because the config at ${ref} gives no jobs: ${error.message}` });
    return [];
  }
}

/** Reads a config and its imports as a commit has them. That is done ahead, since configs are loaded synchronously. */
async function filesAt(git: Git, commit: string, config: string, cwd: string): Promise<ConfigFiles> {
  const contents = new Map<string, Buffer>();
  // `candidates` are the paths to try for one file: the config, or an import.
  const readWithImports = async (candidates: readonly string[]): Promise<void> => {
    for (const path of candidates) {
      if (contents.has(path)) return;
      const content = await readAtCommit(git, commit, path, cwd);
      if (!content) continue;
      contents.set(path, content);
      const imported = findImportTarget(decodeDocument(content, displayPath(cwd, path)));
      if (imported) await readWithImports(listImportPaths(imported.target, path, cwd));
      return;
    }
  };
  await readWithImports([config]);
  return {
    has: (path) => contents.has(path),
    read(path) {
      const content = contents.get(path);
      if (!content) throw new Error(`${path} was not read from the commit.`);
      return content;
    },
    identify: (path) => path,
  };
}

/** A file that no commit could have, because it is ignored or outside the checkout, is read from the disk. */
async function readAtCommit(git: Git, commit: string, path: string, cwd: string): Promise<Buffer | undefined> {
  const disk = filesOnDisk(cwd);
  // Links inside the checkout are followed as the commit has them.
  const inCheckout =
    relativeInside(git.folder, resolve(realpathSync(cwd), relative(cwd, path))) ??
    (disk.has(path) ? relativeInside(git.folder, disk.identify(path)) : undefined);
  const committed =
    inCheckout === undefined ? undefined : await git.readFile(commit, inCheckout, { followLinks: true });
  if (committed) return committed;
  const isOutsideGit = disk.has(path) && (!inCheckout || ignoredAmong(git, [inCheckout]).size > 0);
  return isOutsideGit ? disk.read(path) : undefined;
}

function describeChanges(before: readonly Job[], after: readonly Job[], ref: string): Passage[] {
  const earlier = new Map(before.map((job) => [job.name, job]));
  const present = new Set(after.map(({ name }) => name));
  const row = (change: string, job: Job): string[] => [change, ...listRow(job)];
  const added = after.filter(({ name }) => !earlier.has(name));
  const removed = before.filter(({ name }) => !present.has(name));
  const changed = after.flatMap((job) => {
    const earlierJob = earlier.get(job.name);
    const differences = earlierJob ? describeDifferences(earlierJob, job) : [];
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
    const from = text(before.variables.get(name));
    const to = text(after.variables.get(name));
    return from === to ? [] : `${name} from ${from} to ${to}`;
  });
}
