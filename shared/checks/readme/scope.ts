import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError, type Location } from "../../base/diagnostics/index.ts";
import { asOnDisk, displayPath, isFile, isFolder, relativeInside, resolveUserPath } from "../../base/files/index.ts";
import { readPackageProperties } from "../../repository/packages/index.ts";

export const SETTINGS_FILE = ".docsettings.yml";

export interface ScopeOptions {
  /** Default: .docsettings.yml in the root. */
  readonly settingsPath?: string;
  /** Folders to search; by default `cwd`. An item may also be a comma-separated list. */
  readonly scanPaths?: readonly string[];
  /** Search the `DirectoryPath` of each JSON file in this folder, in place of `scanPaths`. */
  readonly packagePropertiesFolder?: string;
  /** With `packagePropertiesFolder`: also take packages that only depend on a change. Default: true. */
  readonly includeIndirect?: boolean;
  /** Default: the scan path when there is just one, else `cwd`; or the folder above that which holds the settings. */
  readonly repoRoot?: string;
  /** Where relative paths start. Default: the process's working folder. */
  readonly cwd?: string;
}

export interface Scope {
  readonly root: string;
  /** From the root. */
  readonly starts: readonly string[];
}

/** The search ends at the top of a checkout. */
function settingsFolderAround(folder: string): string | undefined {
  if (isFile(join(folder, SETTINGS_FILE))) return folder;
  return existsSync(join(folder, ".git")) || dirname(folder) === folder
    ? undefined
    : settingsFolderAround(dirname(folder));
}

export function resolveScope(
  {
    scanPaths = [],
    packagePropertiesFolder,
    includeIndirect = true,
    repoRoot,
    cwd = process.cwd(),
    settingsPath,
  }: ScopeOptions,
  { findsSettings = true } = {},
): Scope {
  const existing = (path: string, what: string, location?: Location): string => {
    if (isFolder(path)) return path;
    throw new InputError(`The ${what} ${displayPath(cwd, path)} is not a folder. Correct the path.`, location);
  };
  const fromRoot = (root: string, path: string, location?: Location): string => {
    const start =
      relativeInside(root, existing(path, "scan path", location)) ??
      relativeInside(realpathSync(root), realpathSync(path));
    if (start !== undefined) return asOnDisk(root, start);
    throw new InputError(
      `The scan path ${path} is outside the repository root ${root}. Set repoRoot (-u) to a folder that holds it.`,
      location,
    );
  };

  const folders = (packagePropertiesFolder ? [] : scanPaths.length > 0 ? scanPaths : ["."])
    .flatMap((item) =>
      isFolder(resolveUserPath(cwd, item))
        ? item
        : item
            .split(",")
            .map((part) => part.trim())
            .filter(Boolean),
    )
    .map((path) => existing(resolveUserPath(cwd, path), "scan path"));
  const nearest = folders.length === 1 ? folders[0]! : cwd;
  const root = repoRoot
    ? existing(resolveUserPath(cwd, repoRoot), "repository root")
    : ((findsSettings && !settingsPath ? settingsFolderAround(nearest) : undefined) ?? nearest);
  if (!packagePropertiesFolder) {
    if (folders.length === 0) throw new InputError("There is no folder to scan. Give one with scanPaths (-d).");
    return { root, starts: folders.map((path) => fromRoot(root, path)) };
  }

  const packages = readPackageProperties(resolveUserPath(cwd, packagePropertiesFolder), cwd).filter(
    ({ values }) => includeIndirect || !values.IncludedForValidation,
  );
  const starts = packages.map(({ document, values }) => {
    const location = document.locateKeys("DirectoryPath");
    if (!values.DirectoryPath) throw new InputError('The key "DirectoryPath" is missing or empty.', location);
    return fromRoot(root, resolveUserPath(root, values.DirectoryPath), location);
  });
  return { root, starts };
}
