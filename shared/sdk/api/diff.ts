import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { type Host, libraryHost, type Surroundings } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath, isFile, relativeInside, resolveUserPath } from "../../base/files/index.ts";
import { quote } from "../../base/text/index.ts";
import { checkoutAround, checkOutFiles, chooseBase, type Git, openCheckout } from "../../repository/git/index.ts";
import { compareApis } from "./compare.ts";
import { Description } from "./description.ts";
import type { ApiChange } from "./rules.ts";

export interface ApiDiffOptions {
  /** The old description. With no `newPath`, this file is compared with itself as it was at `base`. */
  readonly oldPath?: string;
  readonly newPath?: string;
  /** A branch or commit, at whose merge base the old description is read. Default, with one path: the default branch. */
  readonly base?: string;
}

/** It is a stored format. */
export interface ApiDiff {
  readonly formatVersion: 1;
  readonly changes: readonly ApiChange[];
}

/** Compares two OpenAPI 2.0, 3.0 or 3.1 descriptions. Throws an InputError when one cannot be read. */
export function diffApi(options: ApiDiffOptions & Surroundings): Promise<ApiDiff> {
  return diffOnHost(options, libraryHost(options));
}

export async function diffOnHost(options: ApiDiffOptions, host: Host): Promise<ApiDiff> {
  const { oldPath = options.newPath, newPath = oldPath, base } = options;
  if (oldPath === undefined || newPath === undefined)
    throw new InputError("Name two descriptions, or one and a base (--base).");
  const after = open(newPath, host.cwd, false);
  const isOnDisk = base === undefined && options.oldPath !== undefined && options.newPath !== undefined;
  if (isOnDisk) return { formatVersion: 1, changes: compareApis(open(oldPath, host.cwd, true), after) };

  const git = openCheckout(dirname(resolveUserPath(host.cwd, newPath)), host);
  const [commit, baseName] = await chooseBase(git, host, { base, uncommitted: true });
  const path = relativeInside(git.folder, resolveUserPath(realpathSync(host.cwd), oldPath));
  const changes = await withFilesAt(git, commit, (root) => {
    if (path === undefined || !isFile(join(root, path)))
      throw new InputError(`${quote(baseName)} has no such file.`, { path: oldPath });
    const show = (each: string): string => displayPath(realpathSync(host.cwd), join(git.folder, each));
    return compareApis(new Description(join(root, path), { root, show, isOld: true }), after);
  });
  return { formatVersion: 1, changes };
}

/** Outside a checkout, a reference may not leave the working folder, or else the description's own. */
function open(path: string, cwd: string, isOld: boolean): Description {
  const given = resolveUserPath(cwd, path);
  if (!isFile(given)) throw new InputError("There is no such file.", { path: displayPath(cwd, given) });
  const file = join(realpathSync(dirname(given)), basename(given));
  const home = realpathSync(cwd);
  const root = checkoutAround(dirname(file)) ?? (relativeInside(home, file) === undefined ? dirname(file) : home);
  return new Description(file, { root, show: (each) => displayPath(home, join(root, each)), isOld });
}

/** Runs `action` on a temporary folder that holds the JSON and YAML files of a commit or a tree. */
export async function withFilesAt<T>(git: Git, commit: string, action: (root: string) => T): Promise<T> {
  const scratch = mkdtempSync(join(tmpdir(), "engsys-api-"));
  try {
    const root = join(scratch, "files");
    mkdirSync(root);
    await checkOutFiles(git, join(scratch, "index"), commit, root, (path) =>
      /\.(jsonc?|ya?ml)$|(^|\/)[^./]+$/i.test(path),
    );
    return action(root);
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
