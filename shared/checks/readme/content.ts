import { listOf, quote } from "../../base/text/index.ts";
import { nameOfPackage, type Package, tryReading } from "../../repository/packages/index.ts";
import { Changelog, toErrors } from "../changelog/index.ts";
import { type Finding, toFinding } from "../findings/index.ts";
import { KnownIssues } from "./known-issues.ts";
import { isRst, type Outline } from "./outline.ts";
import { SectionChecker } from "./sections.ts";
import type { Survey } from "./survey.ts";
import type { CheckResult, Target } from "./targets.ts";

export function checkReadmes(survey: Survey, allOutlines: readonly Outline[]): CheckResult {
  const { settings, scope } = survey;
  const outlines = selectOutlines(survey, allOutlines);
  const known = new KnownIssues(settings.knownContentIssues, "content", "readme");
  const checker = new SectionChecker(settings.sections, outlines);
  const findings = outlines.flatMap((outline) => {
    const finding = checkOutline(outline, checker, settings.maxHeadingLevel);
    return finding ? known.excuse(finding, outline.path) : [];
  });
  if (settings.sections.length > 0) findings.push(...warnIfAllOmitted(survey, "readme"));
  return { checked: outlines.length, findings, stale: known.stale(scope.starts) };
}

function selectOutlines(survey: Survey, outlines: readonly Outline[]): Outline[] {
  const notIgnored = outlines.filter(({ path }) => !survey.isIgnored(path));
  if (!survey.settings.publishedOnly) return notIgnored;
  const packageReadmes = new Set(survey.required.map((item) => survey.ownFile(item, "readme")));
  return notIgnored.filter(({ path }) => packageReadmes.has(path));
}

function checkOutline(
  { path, headings, problem }: Outline,
  checker: SectionChecker,
  maxLevel: number,
): Finding | undefined {
  if (problem) return toFinding("file-unreadable", "error", problem);
  // In reStructuredText, a single top heading is the document's title, and does not use up a level.
  const hasDocumentTitle = isRst(path) && headings.filter(({ level }) => level === 1).length === 1;
  const missing = checker.check(headings, hasDocumentTitle ? maxLevel + 1 : maxLevel);
  return missing && { rule: "readme-section-missing", severity: "error", path, column: 1, ...missing };
}

export function checkChangelogs(survey: Survey, isRelease: boolean): CheckResult {
  const known = new KnownIssues(survey.settings.knownContentIssues, "content", "changelog");
  const changelogs = survey.packages.flatMap((item) => {
    const path = selectChangelog(survey, item);
    return path ? { path, item } : [];
  });
  // Packages that share a changelog and a version are checked once. Reversing lets the first of them win.
  const distinct = new Map(changelogs.toReversed().map((each) => [`${each.path} ${each.item.version ?? ""}`, each]));
  const findings = [...distinct.values()].flatMap(({ path, item }) => {
    const { value, problem } = tryReading(() => checkChangelog(survey, path, item, isRelease));
    const found = value ?? [toFinding("file-unreadable", "error", { location: { path }, ...problem })];
    return found.map((finding) => known.excuse(finding, path));
  });
  return {
    checked: new Set(changelogs.filter(({ item }) => item.version).map(({ path }) => path)).size,
    findings: [...findings, ...warnIfAllOmitted(survey, "changelog")],
    stale: known.stale(survey.scope.starts),
  };
}

/** Returns the changelog to check for a package, unless it has none or the settings leave it out. */
function selectChangelog(survey: Survey, item: Package): string | undefined {
  const { settings, omissions } = survey;
  if (settings.excludedPackages.has(item.name ?? "")) return undefined;
  if (settings.publishedOnly && !item.isPublished) return undefined;
  const path = survey.ownFile(item, "changelog") ?? settings.sharedChangelog;
  if (!path || omissions.omits(path)) return undefined;
  // Omitting only the manifest keeps the changelog checked, but silences the warning of an unknown version.
  return item.version || !omissions.omits(item.manifest) ? path : undefined;
}

function checkChangelog({ repository, settings }: Survey, path: string, item: Package, isRelease: boolean): Finding[] {
  const { version } = item;
  if (!version) {
    const message = `This changelog is not checked, because the version of ${quote(nameOfPackage(item))} is not known: ${item.manifest} ${explainUnknownVersion(item)}. Check it with VerifyChangelog and a version, and list it under known_content_issues.`;
    return [{ rule: "version-unknown", severity: "warning", path, line: 1, column: 1, message }];
  }
  const changelog = new Changelog(repository.read(path), path, settings.changelogStyle);
  const notes = changelog.findNotesForScan(version);
  if (!notes)
    return changelog.mayLack(version) ? [] : toErrors(path, [changelog.describeMissing(version, nameOfPackage(item))]);

  const findings = toErrors(path, changelog.findMistakes(notes));
  if (notes.isBlank) {
    const severity = isRelease ? "error" : "warning";
    const message = `The entry for ${version} has no notes. A release needs them.`;
    findings.push({ rule: "changelog-entry-empty", severity, path, line: notes.line, column: 1, message });
  }
  return findings;
}

function explainUnknownVersion({ problem, version }: Package): string {
  if (problem) return "cannot be read";
  return version === "" ? "states none, as when it comes from a tag" : "does not state it in a way that can be read";
}

/** Warns when the packages have readmes, or changelogs, and the omissions hide every one. */
function warnIfAllOmitted(survey: Survey, target: Target): Finding[] {
  const patterns = new Set<string>();
  for (const path of survey.required.flatMap((item) => survey.ownFile(item, target) ?? [])) {
    const pattern = survey.omissions.patternFor(path);
    if (pattern === undefined) return [];
    patterns.add(pattern);
  }
  if (patterns.size === 0) return [];
  const message = `No package's ${target} is checked: omitted_paths hides them all, by ${listOf([...patterns].map(quote), "and", 5)}. There, * also matches /.`;
  return [toFinding("nothing-checked", "warning", { message, location: survey.settings.omissionsLocation })];
}
