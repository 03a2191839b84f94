import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath, isFile, readText, resolveUserPath } from "../../base/files/index.ts";
import { createReport, type Finding, type Report } from "../findings/index.ts";
import { Changelog } from "./changelog.ts";
import { looksLikeDate, parseDate } from "./dates.ts";
import { inferVersion } from "./infer-version.ts";
import { type LocatedChangelog, locatePackage } from "./locate.ts";
import type { Problem, Style } from "./model.ts";
import { findReleaseProblems } from "./release-rules.ts";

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

/** Checks that a changelog has an entry for a version and, for a release, that the entry is ready. */
export function verifyChangelog(options: ChangelogOptions): Report {
  const { cwd = process.cwd() } = options;
  const target = locateChangelog(options, cwd);
  const path = displayPath(cwd, target.path);
  const report = (scope: string, findings: Finding[]): Report => createReport({ title: "Changelog", scope, findings });
  if (!isFile(target.path)) return report(`Looked for ${path}.`, [missingChangelog(path)]);

  const version = options.version ?? target.version ?? inferVersion(target.path, cwd);
  const { findings, isRelease } = checkVersion(target.path, path, version, options);
  return report(`Checked version ${version} in ${path}${isRelease ? ", for release" : ""}.`, findings);
}

function locateChangelog(options: ChangelogOptions, cwd: string): LocatedChangelog {
  if (options.packageName) return locatePackage(options.packageName, cwd, options.serviceDirectory);
  if (options.changelogPath) return { path: resolveUserPath(cwd, options.changelogPath) };
  throw new InputError("There is nothing to check. Name a changelog file or a package, or give base (--base).");
}

/** Checks one version's notes. A date as their status makes them a release. `path` names the file in findings. */
export function checkVersion(
  file: string,
  path: string,
  version: string,
  { forRelease = false, style }: RuleOptions,
): { findings: Finding[]; isRelease: boolean } {
  const changelog = new Changelog(readText(file, { shownAs: path, maxMebibytes: 16 }), path, style);
  const notes = changelog.findNotes(version);
  if (!notes) {
    const isExcused = changelog.mayLack(version) && !forRelease;
    return { findings: isExcused ? [] : toErrors(path, [changelog.describeMissing(version)]), isRelease: forRelease };
  }
  const isRelease = forRelease || parseDate(notes.status) !== undefined || looksLikeDate(notes.status);
  const problems = [...changelog.findMistakes(notes), ...(isRelease ? findReleaseProblems(notes, changelog) : [])];
  return { findings: toErrors(path, problems), isRelease };
}

export function toErrors(path: string, problems: Iterable<Problem>): Finding[] {
  return Array.from(problems, ({ rule, line, message }) => ({
    rule,
    severity: "error",
    path,
    line,
    column: 1,
    message,
  }));
}

export function missingChangelog(path: string): Finding {
  return { rule: "changelog-missing", severity: "error", path, message: "There is no changelog here." };
}
