import { quote } from "../../base/text/index.ts";
import { nameOfPackage, type Package, tryReading } from "../../repository/packages/index.ts";
import {
  Changelog,
  ENTRY_RULES,
  findVersionProblems,
  type Problem,
  subjectOfProblem,
  toError,
} from "../changelog/index.ts";
import { type CheckResult, type Finding, toFinding } from "../findings/index.ts";
import { isClassicName, type WideExcuse } from "../settings/index.ts";
import { warnIfAllOmitted } from "./content.ts";
import type { Survey } from "./survey.ts";

export function checkChangelogs(survey: Survey, isRelease: boolean): CheckResult {
  const { repository, settings, known, packages } = survey;
  const parse = (text: string, path: string): Changelog => Changelog.parse(text, path, settings.changelogStyle);
  const packageNames = new Set(packages.map(nameOfPackage));
  const checkedPaths = new Set<string>();
  const findings = new Map<string, Finding>();
  for (const item of packages) {
    const path = selectChangelog(survey, item);
    if (!path) continue;
    if (item.version) checkedPaths.add(path);
    const read = (): Changelog => repository.parse(path, parse).ofPackage(nameOfPackage(item), packageNames);
    for (const finding of checkPackage({ survey, item, path, isRelease }, read)) {
      // Packages that share a changelog and a version have one finding between them, which names the first.
      const key = [path, item.version, finding.rule, finding.line, finding.severity].join(" ");
      if (!findings.has(key)) findings.set(key, finding);
    }
  }
  known.markChecked(...ENTRY_RULES, "version-unknown");
  return { checked: checkedPaths.size, findings: [...findings.values(), ...warnIfAllOmitted(survey, "changelog")] };
}

/** Returns the changelog to check for a package, unless it has none or the settings leave it out. */
function selectChangelog({ settings, omissions, files }: Survey, item: Package): string | undefined {
  if (settings.excludedPackages.has(item.name ?? "")) return undefined;
  if (settings.publishedOnly && !item.isPublished) return undefined;
  const path = files.own(item, "changelog") ?? settings.sharedChangelog;
  if (!path || omissions.omits(path)) return undefined;
  if (!omissions.omits(item.manifest)) return path;
  // Omitting only the manifest keeps a usual changelog checked, but silences the warning of an unknown version.
  return item.version && (path === settings.sharedChangelog || isClassicName(path, "changelog", item))
    ? path
    : undefined;
}

interface EntryCheck {
  readonly survey: Survey;
  readonly item: Package;
  readonly path: string;
  readonly isRelease: boolean;
}

function checkPackage({ survey: { known }, item, path, isRelease }: EntryCheck, read: () => Changelog): Finding[] {
  const { version } = item;
  const name = nameOfPackage(item);
  const folders = isClassicName(path, "changelog", item) ? [] : [item.folder];
  const wide: WideExcuse = { target: "changelog", file: path, folders };
  if (!version) {
    const message = `This changelog is not checked, because the version of ${quote(name)} is not known: ${item.manifest} ${explainUnknownVersion(item)}. Check it with VerifyChangelog and a version, and list it as a known issue.`;
    return [
      known.excuse({ rule: "version-unknown", severity: "warning", path, line: 1, column: 1, message }, name, wide),
    ];
  }
  const { value: changelog, problem } = tryReading(read);
  if (problem)
    return [known.excuse(toFinding("file-unreadable", "error", { location: { path }, ...problem }), undefined, wide)];

  // VerifyChangelog is stricter. The scan does not report what it would, but knows the issues that excuse that.
  for (const stricter of findVersionProblems(changelog, version, {}).problems)
    known.excuses({ rule: stricter.rule, path, subject: subjectOfProblem(stricter, name, version) }, wide);
  return findScanProblems(changelog, version, name).map((each) => {
    const severity = each.rule === "changelog-entry-empty" && !isRelease ? "warning" : "error";
    return known.excuse({ ...toError(path, each), severity }, subjectOfProblem(each, name, version), wide);
  });
}

function findScanProblems(changelog: Changelog, version: string, name: string): Problem[] {
  const notes = changelog.findNotesForScan(version);
  if (!notes) return changelog.mayLack(version) ? [] : [changelog.describeMissing(version, name)];
  const message = `The entry for ${version} has no notes. A release needs them.`;
  const blank = notes.isBlank ? [{ rule: "changelog-entry-empty", line: notes.line, message }] : [];
  return [...changelog.findMistakes(notes), ...blank];
}

function explainUnknownVersion({ problem, version }: Package): string {
  if (problem) return "cannot be read";
  return version === "" ? "states none, as when it comes from a tag" : "does not state it in a way that can be read";
}
