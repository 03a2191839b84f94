// The comment on the spec pull request. Each function that renders a part of it returns that part's paragraphs.
import { count, defuse, listOf, oneLine } from "../../base/text/index.ts";
import { renderApiChanges } from "./api-table.ts";
import { escapeHtml, fencedBlock, inlineCode, safeMarkdown } from "./markdown.ts";
import {
  countFiles,
  type DiffSummary,
  type Failure,
  type PackageOutcome,
  type RunOutcome,
  wasChecked,
} from "./outcome.ts";

const MAX_LOG_LINES = 60;
const MAX_IGNORED_PATHS = 5;
/** A comment that is too long is tried again with each block of detail cut to these lengths. */
const DETAIL_LENGTHS = [Infinity, 8000, 2000, 500, 0];
/** The run's own error and the command that repeats the run are never cut shorter than these. */
const MIN_RUN_ERROR_LENGTH = 500;
const MIN_REPEAT_COMMAND_LENGTH = 1000;
/** Room for the line that counts the packages which are not shown. */
const RESERVED_LENGTH = 100;
const PARAGRAPH_BREAK = "\n\n";
const CUT_NOTICE = "\n\nThis was cut to fit. The run's log and its out/ folder have everything.\n";

/** The comment for the spec pull request, in at most `limit` characters. */
export function renderComment(outcome: RunOutcome, limit = Infinity): string {
  for (const detailLength of DETAIL_LENGTHS) {
    const ending = detailLength === Infinity ? "\n" : CUT_NOTICE;
    const comment = renderSections(outcome, detailLength).join(PARAGRAPH_BREAK) + ending;
    if (comment.length <= limit) return comment;
  }
  return keepFirstSections(renderSections(outcome, 0), limit);
}

/** What a release pull request says of its package, in at most `limit` characters. */
export function renderRelease(item: PackageOutcome, subjects: readonly string[], limit: number): string {
  const render = (detailLength: number): string =>
    [
      ...(item.version ? [`This releases version ${inlineCode(item.version)}.`] : []),
      ...renderBreakingVerdict(item),
      ...renderApiChanges(item.apiChanges, detailLength),
      ...renderBlock("Breaking changes:", item.changelog ? "" : item.breaking.items.join("\n"), detailLength),
      ...renderChangelog(item, detailLength),
      ...renderBlock("Changes to the spec:", subjects.map(oneLine).join("\n"), detailLength),
    ].join(PARAGRAPH_BREAK);
  return DETAIL_LENGTHS.map(render).find((text) => text.length <= limit) ?? "";
}

function renderSections(outcome: RunOutcome, detailLength: number): string[] {
  const sections = [
    renderRun(outcome, detailLength),
    ...outcome.packages.map((item) => renderPackage(item, outcome.sdkName, detailLength)),
  ];
  return sections.map((paragraphs) => paragraphs.join(PARAGRAPH_BREAK));
}

/** The last resort: as many whole sections as fit, and a count of the rest. */
function keepFirstSections(sections: readonly string[], limit: number): string {
  const kept: string[] = [];
  let room = limit - CUT_NOTICE.length - RESERVED_LENGTH;
  for (const section of sections) {
    room -= section.length + PARAGRAPH_BREAK.length;
    if (room < 0) break;
    kept.push(section);
  }
  const leftOut = count(sections.length - kept.length, "more package");
  return `${kept.join(PARAGRAPH_BREAK)}${PARAGRAPH_BREAK}${leftOut} not shown.${CUT_NOTICE}`;
}

function renderRun(outcome: RunOutcome, detailLength: number): string[] {
  const { sdkName, result, spec, failure, notes, packages, repeatCommand = "" } = outcome;
  const paragraphs = [
    `## ${sdkName}: ${result}`,
    `${count(packages.length, "package")}${spec ? ` from commit ${spec.commit}` : ""}.`,
    ...renderFailure(failure, Math.max(detailLength, MIN_RUN_ERROR_LENGTH)),
    ...renderLog(notes, detailLength),
  ];
  if (failure || packages.some((item) => item.failure)) {
    const commandLength = Math.max(detailLength, MIN_REPEAT_COMMAND_LENGTH);
    paragraphs.push(...renderBlock("To repeat this in a checkout of the spec:", repeatCommand, commandLength));
  }
  return paragraphs;
}

function renderPackage(item: PackageOutcome, sdkName: string, detailLength: number): string[] {
  const { packageName, version, result, pullRequestUrl, failure, changelog, diff, drift } = item;
  // A changelog script's lines are often chosen for the log too, and are shown only once.
  const changelogLines = new Set(changelog?.split("\n"));
  const logLines = item.notes.filter((line) => !changelogLines.has(line));
  return [
    `### ${inlineCode(packageName)}${version ? ` ${inlineCode(version)}` : ""}: ${result}`,
    ...(pullRequestUrl ? [`[SDK pull request](${pullRequestUrl})`] : []),
    ...renderFailure(failure, detailLength),
    ...renderApiChanges(item.apiChanges, detailLength),
    ...renderLog(logLines, detailLength),
    ...renderDiff(drift ? "What this change does" : "Changes", diff, detailLength),
    ...renderDiff("Drift that was there before this change", drift, detailLength),
    ...renderIgnored(item, detailLength),
    ...renderChangelog(item, detailLength),
    ...renderBreakingVerdict(item),
    ...renderSuppressions(item, sdkName, detailLength),
    ...renderInstructions(item, detailLength),
  ];
}

/** The table of API changes says all that their changelog does. */
function renderChangelog({ changelog = "", apiChanges }: PackageOutcome, detailLength: number): string[] {
  return apiChanges ? [] : renderBlock("Changelog:", changelog, detailLength);
}

/** A title and preformatted text. A text longer than `maxLength` is cut, and only its start or its end is kept. */
function renderBlock(title: string, text: string, maxLength: number, keep: "start" | "end" = "start"): string[] {
  if (text === "" || maxLength === 0) return [];
  return [title, preformatted(cut(text, maxLength, keep))];
}

function cut(text: string, maxLength: number, keep: "start" | "end"): string {
  if (text.length <= maxLength) return text;
  return keep === "start" ? `${text.slice(0, maxLength)}\n...` : `...\n${text.slice(-maxLength)}`;
}

function preformatted(text: string): string {
  return `<pre>\n${escapeHtml(defuse(text))}\n</pre>`;
}

function renderLog(lines: readonly string[], detailLength: number): string[] {
  return renderBlock("Log:", lines.slice(-MAX_LOG_LINES).join("\n"), detailLength, "end");
}

function renderFailure(failure: Failure | undefined, detailLength: number): string[] {
  if (!failure) return [];
  const inherited = failure.isInherited
    ? ". The failure is inherited: the base commit has it too, so this change is not its cause"
    : "";
  return renderBlock(`The step ${inlineCode(failure.step)} failed${inherited}:`, failure.error, detailLength);
}

/** The figures, and folded below them the files and the start of the diff. */
function renderDiff(title: string, diff: DiffSummary | undefined, detailLength: number): string[] {
  if (!diff) return [];
  const headline = `${title}: ${describeFigures(diff)}`;
  const fileList = listFiles(diff);
  if (fileList === "" || detailLength === 0) return [`${headline}.`];
  const excerpt = defuse(diff.excerpt ?? "").slice(0, detailLength);
  return [
    `<details><summary>${headline}</summary>`,
    preformatted(cut(fileList, detailLength, "start")),
    ...(excerpt ? [fencedBlock("diff", excerpt)] : []),
    "</details>",
  ];
}

/** Such as "2 files added and 1 removed (+10 -4 lines)". */
function describeFigures(diff: DiffSummary): string {
  const kinds = (["added", "changed", "removed"] as const).filter((kind) => diff[kind] > 0);
  if (kinds.length === 0) return "no file differs";
  const amounts = kinds.map((kind, i) => `${i === 0 ? count(diff[kind], "file") : diff[kind]} ${kind}`);
  return `${listOf(amounts)} (+${diff.insertions} -${diff.deletions} lines)`;
}

function listFiles(diff: DiffSummary): string {
  const lines = diff.files.map(
    ({ kind, path, insertions, deletions }) => `${kind.padEnd(8)}${oneLine(path)} +${insertions} -${deletions}`,
  );
  const unlisted = countFiles(diff) - diff.files.length;
  if (unlisted > 0) lines.push(`and ${count(unlisted, "more file")}`);
  return lines.join("\n");
}

function renderIgnored({ ignored = [] }: PackageOutcome, detailLength: number): string[] {
  if (ignored.length === 0 || detailLength === 0) return [];
  return [`Left out, because git ignores them: ${listOf(ignored.map(inlineCode), "and", MAX_IGNORED_PATHS)}.`];
}

function renderBreakingVerdict(item: PackageOutcome): string[] {
  const { isPresent, isSuppressed } = item.breaking;
  if (isPresent && isSuppressed) return ["It has breaking changes, all of them suppressed."];
  if (isPresent) return ["**It has breaking changes.**"];
  if (wasChecked(item) || item.failure) return [];
  return [item.apiChanges ? "**It is not known whether it has breaking changes.**" : "Breaking changes: not checked."];
}

function renderSuppressions(
  { packageName, breaking }: PackageOutcome,
  sdkName: string,
  detailLength: number,
): string[] {
  const used = breaking.presentSuppressions.filter((line) => breaking.items.includes(line));
  const unused = breaking.presentSuppressions.filter((line) => !breaking.items.includes(line));
  const toPaste = formatSuppressions(sdkName, packageName, breaking.absentSuppressions);
  return [
    ...renderBlock("Suppressed in sdk-suppressions.yaml:", used.join("\n"), detailLength),
    ...renderBlock(
      "Unused in sdk-suppressions.yaml, since they match no breaking change:",
      unused.join("\n"),
      detailLength,
    ),
    ...renderBlock(
      "If they are intended, add these to sdk-suppressions.yaml beside the config:",
      toPaste,
      detailLength,
    ),
  ];
}

/** The YAML that would suppress these breaking changes, or "" when there are none. */
function formatSuppressions(sdkName: string, packageName: string, breakingChanges: readonly string[]): string {
  if (breakingChanges.length === 0) return "";
  return [
    "suppressions:",
    `  ${sdkName}:`,
    `    - package: ${JSON.stringify(packageName)}`,
    "      breaking-changes:",
    ...breakingChanges.map((line) => `        - ${JSON.stringify(line)}`),
  ].join("\n");
}

/** Instructions are shown whole or not at all, since part of a command is of no use. */
function renderInstructions({ instructions }: PackageOutcome, detailLength: number): string[] {
  const lite = instructions?.lite;
  return lite && lite.length <= detailLength ? ["Install:", safeMarkdown(lite)] : [];
}
