import { listOf, quote } from "../../base/text/index.ts";
import { tryReading, nameOfPackage, type Package } from "../../repository/packages/index.ts";
import { Changelog, toErrors } from "../changelog/index.ts";
import { type Finding, toFinding } from "../findings/index.ts";
import { KnownIssues } from "./known-issues.ts";
import { isRst, type Outline } from "./outline.ts";
import type { Checked } from "./presence.ts";
import { SectionChecker } from "./sections.ts";
import type { Survey, Target } from "./survey.ts";

export function checkReadmes(survey: Survey, all: readonly Outline[]): Checked {
  const { settings, scope } = survey;
  const own = new Set(settings.publishedOnly ? survey.required.map((item) => survey.ownFile(item, "readme")) : []);
  const outlines = all.filter(({ path }) => !survey.ignored.has(path) && (!settings.publishedOnly || own.has(path)));
  const known = new KnownIssues(settings.knownContentIssues, "content", "readme");
  const checker = new SectionChecker(settings.sections, outlines);
  const findings = outlines.flatMap(({ path, headings, problem }) => {
    if (problem) return known.excuse(toFinding("file-unreadable", "error", problem), path);
    // A lone top title of reStructuredText is the document's title, and leaves all the levels to its sections.
    const extraLevel = Number(isRst(path) && headings.filter(({ level }) => level === 1).length === 1);
    const missing = checker.check(headings, settings.maxHeadingLevel + extraLevel);
    return missing
      ? known.excuse({ rule: "readme-section-missing", severity: "error", path, column: 1, ...missing }, path)
      : [];
  });
  const hidden = settings.sections.length > 0 ? allOmitted(survey, "readme") : [];
  return { amount: outlines.length, findings: [...findings, ...hidden], stale: known.stale(scope.starts) };
}

export function checkChangelogs(survey: Survey, isRelease: boolean): Checked {
  const { settings, omissions } = survey;
  const known = new KnownIssues(settings.knownContentIssues, "content", "changelog");
  const changelogs = survey.packages.flatMap((item) => {
    const isLeftOut = settings.excludedPackages.has(item.name ?? "") || (settings.publishedOnly && !item.isPublished);
    const path = isLeftOut ? undefined : (survey.ownFile(item, "changelog") ?? settings.sharedChangelog);
    return path && !omissions.omits(path) && (item.version || !omissions.omits(item.manifest)) ? { path, item } : [];
  });
  // Packages that share a changelog mostly share a version too.
  const distinct = new Map(changelogs.toReversed().map((each) => [`${each.path} ${each.item.version ?? ""}`, each]));
  const findings = [...distinct.values()].flatMap(({ path, item }) => {
    const { value, problem } = tryReading(() => checkEntry(survey, path, item, isRelease));
    return (value ?? [toFinding("file-unreadable", "error", { location: { path }, ...problem })]).map((finding) =>
      known.excuse(finding, path),
    );
  });
  return {
    amount: new Set(changelogs.filter(({ item }) => item.version).map(({ path }) => path)).size,
    findings: [...findings, ...allOmitted(survey, "changelog")],
    stale: known.stale(survey.scope.starts),
  };
}

function checkEntry({ repository, settings }: Survey, path: string, item: Package, isRelease: boolean): Finding[] {
  const { version, manifest, problem } = item;
  if (!version) {
    const cause = problem
      ? "cannot be read"
      : version === ""
        ? "states none, as when it comes from a tag"
        : "does not state it in a way that can be read";
    const message = `This changelog is not checked, because the version of ${quote(nameOfPackage(item))} is not known: ${manifest} ${cause}. Check it with VerifyChangelog and a version, and list it under known_content_issues.`;
    return [{ rule: "version-unknown", severity: "warning", path, line: 1, column: 1, message }];
  }
  const changelog = new Changelog(repository.read(path), path, settings.changelogStyle);
  const entry = changelog.findNotesForScan(version);
  if (!entry)
    return changelog.mayLack(version) ? [] : toErrors(path, [changelog.describeMissing(version, nameOfPackage(item))]);
  const message = `The entry for ${version} has no notes. A release needs them.`;
  const empty: Finding = {
    rule: "changelog-entry-empty",
    severity: isRelease ? "error" : "warning",
    path,
    line: entry.line,
    column: 1,
    message,
  };
  return [...toErrors(path, changelog.findMistakes(entry)), ...(entry.isBlank ? [empty] : [])];
}

/** A warning when the packages have such files, and the omissions hide every one. */
function allOmitted(survey: Survey, target: Target): Finding[] {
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
