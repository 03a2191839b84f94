import { markdownFences } from "../../base/markup/index.ts";
import { count, defuse, listOf, oneLine } from "../../base/text/index.ts";
import { type DiffSummary, type Failure, type PackageOutcome, type RunOutcome, wasChecked } from "./outcome.ts";

const LOG_LINES = 60;
/** A comment that is too long is tried again with each block of detail cut to these lengths. */
const DETAIL_LENGTHS = [Infinity, 8000, 2000, 500, 0];
const CUT_NOTICE = "\n\nThis was cut to fit. The run's log and its out/ folder have everything.\n";

const escape = (text: string): string => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
/** In code style a name such as @azure/core mentions no one. */
const code = (text: string): string => `\`${escape(oneLine(text).slice(0, 300)).replaceAll("`", "'")}\``;

/** Markdown from a script, with no HTML outside its code blocks and no code block left open. */
export function safeMarkdown(markdown: string): string {
  const lines = defuse(markdown).trim().split("\n");
  // The code blocks are looked for after escaping, as a reader's parser will: an HTML block can hide a fence.
  const escaped = lines.map((line) => line.replaceAll("<", "&lt;"));
  const isCode = lines.map(() => false);
  let closer = "";
  for (const { line, lastLine } of markdownFences(`${escaped.join("\n")}\n\nend`)) {
    isCode.fill(true, line, lastLine);
    if (lastLine > lines.length) closer = `\n${/[`~]+/.exec(lines[line - 1]!)![0]}`;
  }
  return lines.map((line, i) => (isCode[i] ? line : escaped[i])).join("\n") + closer;
}

/** The comment for the spec pull request, in at most `limit` characters. */
export function renderComment(outcome: RunOutcome, limit = Infinity): string {
  let sections: string[] = [];
  for (const length of DETAIL_LENGTHS) {
    sections = [
      runSection(outcome, length),
      ...outcome.packages.map((item) => packageSection(item, outcome.sdkName, length)),
    ];
    const comment = sections.join("\n\n") + (length === Infinity ? "\n" : CUT_NOTICE);
    if (comment.length <= limit) return comment;
  }
  let room = limit - CUT_NOTICE.length - 100;
  const kept = sections.filter((section) => (room -= section.length + 2) >= 0);
  return `${kept.join("\n\n")}\n\n${count(sections.length - kept.length, "more package")} not shown.${CUT_NOTICE}`;
}

function block(title: string, text: string, length: number, keep: "start" | "end" = "start"): string[] {
  if (text === "" || length === 0) return [];
  const shown =
    text.length <= length ? text : keep === "start" ? `${text.slice(0, length)}\n...` : `...\n${text.slice(-length)}`;
  return [`${title}\n\n<pre>\n${escape(defuse(shown))}\n</pre>`];
}

function logBlock(notes: readonly string[], length: number): string[] {
  return block("Log:", notes.slice(-LOG_LINES).join("\n"), length, "end");
}

function failureBlock(failure: Failure | undefined, length: number): string[] {
  const inherited = failure?.isInherited
    ? ". The failure is inherited: the base commit has it too, so this change is not its cause"
    : "";
  return failure ? block(`The step ${code(failure.step)} failed${inherited}:`, failure.error, length) : [];
}

function runSection(
  { sdkName, result, spec, failure, notes, packages, repeatCommand = "" }: RunOutcome,
  length: number,
): string {
  const hasFailure = failure !== undefined || packages.some((item) => item.failure);
  return [
    `## ${sdkName}: ${result}`,
    `${count(packages.length, "package")}${spec ? ` from commit ${spec.commit}` : ""}.`,
    ...failureBlock(failure, Math.max(length, 500)),
    ...logBlock(notes, length),
    ...block("To repeat this in a checkout of the spec:", hasFailure ? repeatCommand : "", Math.max(length, 1000)),
  ].join("\n\n");
}

function figuresOf(diff: DiffSummary): string {
  const kinds = (["added", "changed", "removed"] as const).filter((kind) => diff[kind] > 0);
  const files = listOf(kinds.map((kind, i) => `${i === 0 ? count(diff[kind], "file") : diff[kind]} ${kind}`));
  return files ? `${files} (+${diff.insertions} -${diff.deletions} lines)` : "no file differs";
}

/** The figures, and folded below them the files and the start of the diff. */
function diffBlock(title: string, diff: DiffSummary | undefined, length: number): string[] {
  if (!diff) return [];
  const more = diff.added + diff.changed + diff.removed - diff.files.length;
  const files = diff.files.map(
    ({ kind, path, insertions, deletions }) => `${kind.padEnd(8)}${oneLine(path)} +${insertions} -${deletions}`,
  );
  const list = block("", [...files, ...(more > 0 ? [`and ${count(more, "more file")}`] : [])].join("\n"), length);
  if (list.length === 0) return [`${title}: ${figuresOf(diff)}.`];
  const excerpt = defuse(diff.excerpt ?? "").slice(0, length);
  const fence = "`".repeat((excerpt.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), 3));
  return [
    `<details><summary>${title}: ${figuresOf(diff)}</summary>`,
    list[0]!.trim(),
    ...(excerpt ? [`${fence}diff\n${excerpt}\n${fence}`] : []),
    "</details>",
  ];
}

function packageSection(item: PackageOutcome, sdkName: string, length: number): string {
  const {
    packageName,
    version,
    result,
    pullRequestUrl,
    failure,
    breaking,
    instructions,
    diff,
    drift,
    ignored = [],
  } = item;
  const isUsed = (line: string): boolean => breaking.items.includes(line);
  const notice = breaking.isSuppressed
    ? "It has breaking changes, all of them suppressed."
    : "**It has breaking changes.**";
  const entry = [
    `suppressions:`,
    `  ${sdkName}:`,
    `    - package: ${JSON.stringify(packageName)}`,
    "      breaking-changes:",
  ];
  const toPaste = breaking.absentSuppressions.map((line) => `        - ${JSON.stringify(line)}`);
  const changelogLines = new Set(item.changelog?.split("\n"));
  const lite = instructions?.lite ?? "";
  return [
    `### ${code(packageName)}${version ? ` ${code(version)}` : ""}: ${result}`,
    ...(pullRequestUrl ? [`[SDK pull request](${pullRequestUrl})`] : []),
    ...failureBlock(failure, length),
    // A changelog script's lines are often chosen for the comment too.
    ...logBlock(
      item.notes.filter((line) => !changelogLines.has(line)),
      length,
    ),
    ...diffBlock(drift ? "What this change does" : "Changes", diff, length),
    ...diffBlock("Drift that was there before this change", drift, length),
    ...(ignored.length > 0 && length > 0
      ? [`Left out, because git ignores them: ${listOf(ignored.map(code), "and", 5)}.`]
      : []),
    ...block("Changelog:", item.changelog ?? "", length),
    ...(breaking.isPresent ? [notice] : wasChecked(item) || failure ? [] : ["Breaking changes: not checked."]),
    ...block("Suppressed in sdk-suppressions.yaml:", breaking.presentSuppressions.filter(isUsed).join("\n"), length),
    ...block(
      "Unused in sdk-suppressions.yaml, since they match no breaking change:",
      breaking.presentSuppressions.filter((line) => !isUsed(line)).join("\n"),
      length,
    ),
    ...block(
      "If they are intended, add these to sdk-suppressions.yaml beside the config:",
      toPaste.length > 0 ? [...entry, ...toPaste].join("\n") : "",
      length,
    ),
    ...(lite !== "" && lite.length <= length ? [`Install:\n\n${safeMarkdown(lite)}`] : []),
  ].join("\n\n");
}
