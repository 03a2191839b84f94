// Where configs come from: the disk, or an earlier commit.
import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import { displayPath, isFile, readBytes, resolveUserPath } from "../../../base/files/index.ts";

export interface ConfigFiles {
  has(path: string): boolean;
  read(path: string): Buffer;
  /** Equal for two paths to one file. */
  identify(path: string): string;
}

export function filesOnDisk(cwd: string): ConfigFiles {
  return {
    has: isFile,
    read: (path) => readBytes(path, { shownAs: displayPath(cwd, path) }),
    identify: (path) => realpathSync(path),
  };
}

/** The paths to try for an import, in order: from the working folder, then beside the importer. */
export function listImportPaths(target: string, importer: string, cwd: string): string[] {
  return [cwd, dirname(importer)].map((folder) => resolveUserPath(folder, target));
}
