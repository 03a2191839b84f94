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

/** Where a docs command looks. */
export interface Scope {
  readonly root: string;
  /** The folders at which the walk starts, as paths from the root. */
  readonly starts: readonly string[];
}

/**
 * Without `findsSettings`, the root is not moved up to a folder that holds a settings file. With `takesFiles`, a scan
 * path may also be a file.
 */
export function resolveScope(options: ScopeOptions, { findsSettings = true, takesFiles = false } = {}): Scope {
  const { scanPaths = [], packagePropertiesFolder, includeIndirect = true, cwd = process.cwd() } = options;
  if (packagePropertiesFolder) {
    const root = resolveRoot(options, cwd, cwd, findsSettings);
    const packages = readPackageProperties(resolveUserPath(cwd, packagePropertiesFolder), cwd).filter(
      ({ values }) => includeIndirect || !values.IncludedForValidation,
    );
    const starts = packages.map(({ document, values }) => {
      const location = document.locateKeys("DirectoryPath");
      if (!values.DirectoryPath) throw new InputError('The key "DirectoryPath" is missing or empty.', location);
      return toStart(
        root,
        requireFolder(resolveUserPath(root, values.DirectoryPath), "scan path", cwd, location),
        location,
      );
    });
    return { root, starts };
  }

  const folders = (scanPaths.length > 0 ? scanPaths : ["."])
    .flatMap((item) => splitScanPath(item, cwd))
    .map((path) => resolveUserPath(cwd, path))
    .map((path) => (takesFiles && isFile(path) ? path : requireFolder(path, "scan path", cwd)));
  const root = resolveRoot(
    options,
    cwd,
    folders.length === 1 && isFolder(folders[0]!) ? folders[0]! : cwd,
    findsSettings,
  );
  if (folders.length === 0) throw new InputError("There is no folder to scan. Give one with scanPaths (-d).");
  return { root, starts: folders.map((folder) => toStart(root, folder)) };
}

/** Gives the settings file's full path, and its path from the working folder for messages. */
export function locateSettings(
  { settingsPath, cwd = process.cwd() }: ScopeOptions,
  { root }: Scope,
): { path: string; shownAs: string } {
  const path = settingsPath ? resolveUserPath(cwd, settingsPath) : join(root, SETTINGS_FILE);
  return { path, shownAs: displayPath(cwd, path) };
}

/** Commas separate paths, unless a folder really has them in its name. */
function splitScanPath(item: string, cwd: string): string[] {
  if (isFolder(resolveUserPath(cwd, item))) return [item];
  return item
    .split(",")
    .map((part) => part.trim())
    .filter(Boolean);
}

function resolveRoot(options: ScopeOptions, cwd: string, defaultRoot: string, findsSettings: boolean): string {
  if (options.repoRoot) return requireFolder(resolveUserPath(cwd, options.repoRoot), "repository root", cwd);
  if (!findsSettings || options.settingsPath) return defaultRoot;
  return findSettingsFolder(defaultRoot) ?? defaultRoot;
}

/** Looks upward for a settings file, as far as the top of a checkout. */
function findSettingsFolder(folder: string): string | undefined {
  if (isFile(join(folder, SETTINGS_FILE))) return folder;
  const isTop = existsSync(join(folder, ".git")) || dirname(folder) === folder;
  return isTop ? undefined : findSettingsFolder(dirname(folder));
}

function requireFolder(path: string, what: string, cwd: string, location?: Location): string {
  if (isFolder(path)) return path;
  throw new InputError(`The ${what} ${displayPath(cwd, path)} is not a folder. Correct the path.`, location);
}

/** Turns a folder's full path into one from the root. Either of them may be reached through a link. */
function toStart(root: string, folder: string, location?: Location): string {
  const start = relativeInside(root, folder) ?? relativeInside(realpathSync(root), realpathSync(folder));
  if (start !== undefined) return asOnDisk(root, start);
  throw new InputError(
    `The scan path ${folder} is outside the repository root ${root}. Set repoRoot (-u) to a folder that holds it.`,
    location,
  );
}
