import { type Finding, findingOf } from "../findings/index.ts";
import type { Heading } from "../../base/markup/index.ts";
import { quote } from "../../base/text/index.ts";
import { KnownIssues } from "./known-issues.ts";
import { isRst, type Outline, readOutlines } from "./outline.ts";
import type { Checked } from "./presence.ts";
import { SectionChecker } from "./sections.ts";
import type { Survey } from "./survey.ts";

export function checkReadmes({ settings, scope }: Survey, outlines: readonly Outline[]): Checked {
  const known = new KnownIssues(settings.knownContentIssues, "content", "readme");
  const checker = new SectionChecker(settings.sections, outlines);
  const findings = outlines.flatMap(({ path, headings, problem }) => {
    if (problem) return known.excuse(findingOf("file-unreadable", "error", problem), path);
    // A lone top title of reStructuredText is the document's title, and leaves all the levels to its sections.
    const extraLevel = Number(isRst(path) && headings.filter(({ level }) => level === 1).length === 1);
    const missing = checker.check(headings, settings.maxHeadingLevel + extraLevel);
    return missing
      ? known.excuse(
          {
            rule: "readme-section-missing",
            severity: "error",
            path,
            line: missing.line,
            column: 1,
            message: missing.message,
          },
          path,
        )
      : [];
  });
  return { amount: outlines.length, findings: [...findings, ...known.stale(scope.starts)] };
}

export function checkChangelogs(survey: Survey, isRelease: boolean): Checked {
  const known = new KnownIssues(survey.settings.knownContentIssues, "content", "changelog");
  const changelogs = survey.indexed.flatMap((item) => {
    const path = item.version === "" ? undefined : survey.ownFile(item, "changelog");
    return path && !survey.omissions.omits(path) ? { path, ...item } : [];
  });
  const findings = changelogs.flatMap(({ path, name, version }) => {
    const { headings, problem } = readOutlines(survey.scope.root, [path])[0]!;
    const finding = problem
      ? findingOf("file-unreadable", "error", problem)
      : checkEntry(path, headings, name, version, isRelease);
    return finding ? known.excuse(finding, path) : [];
  });
  return {
    amount: changelogs.length,
    findings: [...findings, ...known.stale(survey.scope.starts), ...survey.unindexed()],
  };
}

function checkEntry(
  path: string,
  headings: readonly Heading[],
  name: string,
  version: string,
  isRelease: boolean,
): Finding | undefined {
  const start = headings.findIndex(({ level, text }) => (level === 2 || isRst(path)) && text.split(" ")[0] === version);
  const entry = headings[start];
  if (!entry) {
    const near = headings.find(({ text }) =>
      text.split(/[\s[\]]+/).some((word) => word.replace(/^v/i, "") === version),
    );
    const fix = near
      ? `The heading here must be of level 2 and start with ${version} alone.`
      : `Add a heading such as ${quote(`${isRst(path) ? "" : "## "}${version} (Unreleased)`)}.`;
    return {
      rule: "changelog-entry-missing",
      severity: "error",
      path,
      line: near?.line ?? 1,
      column: 1,
      message: `There is no entry for version ${version} of ${quote(name)}. ${fix}`,
    };
  }
  const end = headings.findIndex(({ level }, i) => i > start && level <= entry.level);
  if (headings.slice(start, end === -1 ? undefined : end).some(({ hasContent }) => hasContent)) return undefined;
  return {
    rule: "changelog-entry-empty",
    severity: isRelease ? "error" : "warning",
    path,
    line: entry.line,
    column: 1,
    message: `The entry for ${version} has no notes. A release needs them.`,
  };
}
