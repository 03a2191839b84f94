import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath, isFile, readText, resolveUserPath } from "../../base/files/index.ts";
import { createReport, type Finding, type Report } from "../findings/index.ts";
import { Changelog } from "./changelog.ts";
import { dateOf, looksLikeDate } from "./dates.ts";
import type { Problem, Style } from "./entry.ts";
import { locatePackage, versionBeside } from "./locate.ts";
import { releaseProblems } from "./release-rules.ts";

export interface RuleOptions {
  /** Apply the release rules even when the entry has no date. */
  readonly forRelease?: boolean;
  /** How entries are written. Default: `auto`, which goes by the file. */
  readonly style?: Style;
}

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

export function errorsAt(path: string, problems: Iterable<Problem>): Finding[] {
  return Array.from(problems, ([rule, line, message]) => ({ rule, severity: "error", path, line, column: 1, message }));
}

export function missingChangelog(path: string): Finding {
  return { rule: "changelog-missing", severity: "error", path, message: "There is no changelog here." };
}

/** `path` names the file in findings. */
export function checkEntry(
  file: string,
  path: string,
  version: string,
  { forRelease = false, style }: RuleOptions,
): { findings: Finding[]; isRelease: boolean } {
  const changelog = new Changelog(readText(file, { shownAs: path, maxMebibytes: 16 }), path, style);
  const entry = changelog.entryFor(version);
  const isRelease =
    forRelease || (entry !== undefined && (dateOf(entry.status) !== undefined || looksLikeDate(entry.status)));
  const problems = entry
    ? [...changelog.mistakesIn(entry), ...(isRelease ? releaseProblems(entry, changelog) : [])]
    : changelog.mayLack(version) && !forRelease
      ? []
      : [changelog.missingEntry(version)];
  return { findings: errorsAt(path, problems), isRelease };
}

/** Checks that a changelog has an entry for a version and, for a release, that the entry is ready. */
export function verifyChangelog(options: ChangelogOptions): Report {
  const { changelogPath, packageName, cwd = process.cwd() } = options;
  if (!changelogPath && !packageName)
    throw new InputError("There is nothing to check. Name a changelog file or a package, or give base (--base).");
  const target = packageName
    ? locatePackage(packageName, options.serviceDirectory, cwd)
    : { path: resolveUserPath(cwd, changelogPath!) };
  const path = displayPath(cwd, target.path);
  const report = (scope: string, findings: Finding[]): Report => createReport({ title: "Changelog", scope, findings });
  if (!isFile(target.path)) return report(`Looked for ${path}.`, [missingChangelog(path)]);

  const version = options.version ?? target.version ?? versionBeside(target.path, cwd);
  const { findings, isRelease } = checkEntry(target.path, path, version, options);
  return report(`Checked version ${version} in ${path}${isRelease ? ", for release" : ""}.`, findings);
}
