import { groupBy } from "../../base/collections/index.ts";
import { detectMarkup } from "../../base/markup/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { type CheckResult, type Finding, toFinding } from "../findings/index.ts";
import { isClassicName, type Target, type WideExcuse } from "../settings/index.ts";
import { type Outline, readOutlines } from "./outline.ts";
import { describeMissing, SectionChecker } from "./sections.ts";
import type { Survey } from "./survey.ts";

/** `walked` has the readmes that the walk met by their names. */
export function checkReadmes(survey: Survey, walked: readonly Outline[]): CheckResult {
  const { settings, known } = survey;
  const packageReadmes = listPackageReadmes(survey);
  const outlines = settings.sections.length > 0 ? selectOutlines(survey, walked, packageReadmes) : [];
  const checker = new SectionChecker(settings.sections, outlines);
  const findings = outlines.flatMap((outline) => {
    const { path } = outline;
    return checkOutline(outline, checker, survey, { target: "readme", file: path, folders: packageReadmes.get(path) });
  });
  if (settings.sections.length > 0) findings.push(...warnIfAllOmitted(survey, "readme"));

  const needText = settings.requireReadmeText ? [...packageReadmes.keys()] : [];
  findings.push(...needText.flatMap((path) => checkHasText(survey, path)));
  known.markChecked("readme-section-missing", "readme-empty");
  return { checked: new Set([...outlines.map(({ path }) => path), ...needText]).size, findings };
}

/** Gives each readme the folders of its packages for which doc-warden would have found no readme. */
function listPackageReadmes({ required, files, omissions }: Survey): Map<string, string[]> {
  const readmes = new Map<string, string[]>();
  for (const item of required) {
    const path = files.own(item, "readme");
    if (!path || omissions.omits(path)) continue;
    const folders = readmes.get(path) ?? [];
    readmes.set(path, isClassicName(path, "readme", item) ? folders : [...folders, item.folder]);
  }
  return readmes;
}

function selectOutlines(survey: Survey, walked: readonly Outline[], packageReadmes: Map<string, string[]>): Outline[] {
  const selected = walked.filter(
    ({ path }) => !survey.isIgnored(path) && (!survey.settings.publishedOnly || packageReadmes.has(path)),
  );
  const met = new Set(walked.map(({ path }) => path));
  const unusual = [...packageReadmes].filter(([path, folders]) => folders.length > 0 && !met.has(path));
  return [
    ...selected,
    ...readOutlines(
      survey.scope.root,
      unusual.map(([path]) => path),
    ),
  ];
}

/** Gives one finding for the missing sections that are known, and one for the others. */
function checkOutline(
  { path, headings, problem }: Outline,
  checker: SectionChecker,
  { settings, known }: Survey,
  wide: WideExcuse,
): Finding[] {
  if (problem) return [known.excuse(toFinding("file-unreadable", "error", problem), undefined, wide)];
  // In reStructuredText, a single top heading is the document's title, and does not use up a level.
  const hasDocumentTitle = detectMarkup(path) === "rst" && headings.filter(({ level }) => level === 1).length === 1;
  const missing = checker.findMissing(headings, settings.maxHeadingLevel + (hasDocumentTitle ? 1 : 0));
  const rule = "readme-section-missing";
  const bySeverity = groupBy(missing, ({ name }) =>
    known.excuses({ rule, path, subject: name }, wide) ? "known" : "error",
  );
  return Array.from(bySeverity, ([severity, sections]) => ({
    rule,
    severity,
    path,
    column: 1,
    ...describeMissing(sections),
  }));
}

function checkHasText({ repository, known }: Survey, path: string): Finding[] {
  const { value: text, problem } = tryReading(() => repository.read(path));
  const wide: WideExcuse = { target: "readme", file: path };
  if (problem) return [known.excuse(toFinding("file-unreadable", "error", problem), undefined, wide)];
  if (/\S/.test(text)) return [];
  const message = "The readme is empty. Say what the package is for.";
  return [
    known.excuse({ rule: "readme-empty", severity: "error", path, line: 1, column: 1, message }, undefined, wide),
  ];
}

/** Warns when the packages have readmes, or changelogs, and the omissions hide every one. */
export function warnIfAllOmitted(survey: Survey, target: Target): Finding[] {
  const patterns = new Set<string>();
  for (const path of survey.required.flatMap((item) => survey.files.own(item, target) ?? [])) {
    const pattern = survey.omissions.patternFor(path);
    if (pattern === undefined) return [];
    patterns.add(pattern);
  }
  if (patterns.size === 0) return [];
  const message = `No package's ${target} is checked: omitted_paths hides them all, by ${listOf([...patterns].map(quote), "and", 5)}. There, * also matches /.`;
  return [toFinding("nothing-checked", "warning", { message, location: survey.settings.omissionsLocation })];
}
