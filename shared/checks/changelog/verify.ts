import { dirname } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath, isFile, isFolder, resolveUserPath } from "../../base/files/index.ts";
import { createReport, type Finding, type Report } from "../findings/index.ts";
import { inferRelease } from "./infer-version.ts";
import { type LocatedChangelog, locatePackage } from "./locate.ts";
import { ChangelogPolicy } from "./policy.ts";
import { missingChangelog, type RuleOptions } from "./version-problems.ts";

export interface ChangelogOptions extends RuleOptions {
  readonly changelogPath?: string;
  /** In place of `changelogPath`: the package whose changelog to check, by its name, its folder's name or its path. */
  readonly packageName?: string;
  /** Where to look for `packageName`. */
  readonly serviceDirectory?: string;
  /** Default: that of the package beside the changelog. */
  readonly version?: string;
  readonly cwd?: string;
}

/** Checks that a changelog has an entry for a version and, for a release, that the entry is ready. */
export function verifyChangelog(options: ChangelogOptions): Report {
  const { cwd = process.cwd() } = options;
  const target = locateChangelog(options, cwd);
  const { file } = target;
  const path = displayPath(cwd, file);
  const report = (scope: string, findings: Finding[]): Report => createReport({ title: "Changelog", scope, findings });
  if (!isFile(file)) return report(`Looked for ${path}.`, [missingChangelog(path)]);

  const policy = new ChangelogPolicy(options, cwd, dirname(file));
  // A tag, and every version in Go, starts with "v".
  const version = options.version?.replace(/^v(?=\d)/i, "") ?? target.version;
  const release = version === undefined ? inferRelease(file, cwd, policy.settings) : { ...target, version };
  const { findings, isRelease } = policy.checkRelease(policy.read(file, path), path, release);
  return report(`Checked version ${release.version} in ${path}${isRelease ? ", for release" : ""}.`, findings);
}

function locateChangelog(options: ChangelogOptions, cwd: string): LocatedChangelog {
  const { packageName, serviceDirectory, changelogPath } = options;
  if (packageName) return locatePackage(packageName, cwd, new ChangelogPolicy(options, cwd), serviceDirectory);
  if (changelogPath && isFolder(resolveUserPath(cwd, changelogPath)))
    return locatePackage(`${changelogPath}/`, cwd, new ChangelogPolicy(options, cwd), serviceDirectory);
  if (changelogPath) return { file: resolveUserPath(cwd, changelogPath), names: [], allNames: new Set() };
  throw new InputError(
    "There is nothing to check. Name a changelog file, or give packageName (--package-name) or base (--base).",
  );
}
