import { InputError } from "../../base/diagnostics/index.ts";
import { displayPath, isFile, readText, resolveUserPath } from "../../base/files/index.ts";
import { createReport, type Finding, type Report } from "../findings/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { isIsoDate, readsAsDate } from "./dates.ts";
import { canTitleAnEntry, type Entry, parseEntries, sectionLevel } from "./entries.ts";
import { locatePackage, versionBeside } from "./locate.ts";

const RECOMMENDED_SECTIONS = ["Features Added", "Breaking Changes", "Bugs Fixed", "Other Changes"];

export interface ChangelogOptions {
  readonly changelogPath?: string;
  /** In place of `changelogPath`: the package whose changelog to check. */
  readonly packageName?: string;
  /** Where to look for `packageName`. */
  readonly serviceDirectory?: string;
  /** Default: that of the package beside the changelog. */
  readonly version?: string;
  /** Apply the release rules even when the entry has no date. */
  readonly forRelease?: boolean;
  readonly cwd?: string;
}

type Problem = readonly [rule: string, line: number, message: string];

/** Checks that a changelog has an entry for a version and, for a release, that the entry is ready. */
export function verifyChangelog(options: ChangelogOptions): Report {
  const { changelogPath, packageName, forRelease = false, cwd = process.cwd() } = options;
  if (!changelogPath && !packageName)
    throw new InputError("There is nothing to check. Name a changelog file, or a package.");
  const target = packageName
    ? locatePackage(packageName, options.serviceDirectory, cwd)
    : { path: resolveUserPath(cwd, changelogPath!) };
  const path = displayPath(cwd, target.path);
  const report = (scope: string, findings: Finding[]): Report => createReport({ title: "Changelog", scope, findings });
  if (!isFile(target.path))
    return report(`Looked for ${path}.`, [
      { rule: "changelog-missing", severity: "error", path, message: "There is no changelog here." },
    ]);

  const version = options.version ?? target.version ?? versionBeside(target.path, cwd);
  const lines = readText(target.path, { shownAs: path, maxMebibytes: 16 }).split("\n");
  const entries = parseEntries(lines);
  const entry = entries.get(version.toLowerCase());
  const isRelease = forRelease || (entry !== undefined && readsAsDate(entry.status));
  const problems = !entry
    ? [missingEntry(lines, version)]
    : isRelease
      ? [...releaseProblems(entry, [...entries.values()], sectionLevel(lines))]
      : [];
  return report(
    `Checked version ${version} in ${path}${isRelease ? ", for release" : ""}.`,
    problems.map(([rule, line, message]) => ({ rule, severity: "error", path, line, column: 1, message })),
  );
}

function missingEntry(lines: readonly string[], version: string): Problem {
  const near = lines.findIndex(
    (line) => line.startsWith("#") && line.split(/[\s[\]()]+/).some((word) => word.replace(/^v/i, "") === version),
  );
  const example = quote(`## ${version} (Unreleased)`);
  const fix = !canTitleAnEntry(version)
    ? "This check reads only versions such as 1.2.3, 1.2.3-beta.4, 1.2.3b4 and 1.2.3.post1."
    : near === -1
      ? `Add a heading such as ${example}.`
      : `This heading needs the bare version and a status in parentheses, as in ${example}.`;
  return ["changelog-entry-missing", Math.max(1, near + 1), `There is no entry for version ${version}. ${fix}`];
}

function* releaseProblems(entry: Entry, all: readonly Entry[], level: number): Generator<Problem> {
  const { version, status, line, sections } = entry;
  if (!isIsoDate(status)) {
    yield [
      "changelog-date",
      line,
      `The status of ${version} is ${quote(status)}. A release needs a real date, written yyyy-MM-dd.`,
    ];
  }
  const later = all.find((other) => other.status.toLowerCase() > status.toLowerCase());
  if (later) {
    yield [
      "changelog-date-order",
      line,
      `The release must be the latest entry, but ${later.version} on line ${later.line} has the status ${quote(later.status)}.`,
    ];
  }
  if (entry.isBlank)
    yield ["changelog-entry-empty", line, `The entry for ${version} has no notes. A release needs them.`];
  for (const section of sections.filter(({ isBlank }) => isBlank)) {
    yield [
      "changelog-section-empty",
      section.line,
      `The section ${quote(section.name)} is empty. Fill it in or remove it.`,
    ];
  }
  if (!sections.some(({ name }) => RECOMMENDED_SECTIONS.some((known) => known.toLowerCase() === name.toLowerCase()))) {
    yield [
      "changelog-section-missing",
      line,
      `The entry for ${version} needs at least one of the sections ${listOf(RECOMMENDED_SECTIONS.map(quote), "or")}, as a level ${level} heading.`,
    ];
  }
}
