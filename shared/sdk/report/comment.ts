import { markdownFences } from "../../base/markup/index.ts";
import { count, defuse, oneLine } from "../../base/text/index.ts";
import type { PackageOutcome, RunOutcome } from "./outcome.ts";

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

function runSection({ sdkName, result, spec, failure, notes, packages }: RunOutcome, length: number): string {
  return [
    `## ${sdkName}: ${result}`,
    `${count(packages.length, "package")}${spec ? ` from commit ${spec.commit}` : ""}.`,
    ...(failure ? block(`The step ${code(failure.step)} failed:`, failure.error, Math.max(length, 500)) : []),
    ...logBlock(notes, length),
  ].join("\n\n");
}

function packageSection(item: PackageOutcome, sdkName: string, length: number): string {
  const { packageName, version, result, pullRequestUrl, failure, breaking, instructions } = item;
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
    ...(failure ? block(`The step ${code(failure.step)} failed:`, failure.error, length) : []),
    // A changelog script's lines are often chosen for the comment too.
    ...logBlock(
      item.notes.filter((line) => !changelogLines.has(line)),
      length,
    ),
    ...block("Changelog:", item.changelog ?? "", length),
    ...(breaking.isPresent ? [notice] : []),
    ...block("Suppressed in sdk-suppressions.yaml:", breaking.presentSuppressions.join("\n"), length),
    ...block(
      "If they are intended, add these to sdk-suppressions.yaml beside the config:",
      toPaste.length > 0 ? [...entry, ...toPaste].join("\n") : "",
      length,
    ),
    ...(lite !== "" && lite.length <= length ? [`Install:\n\n${safeMarkdown(lite)}`] : []),
  ].join("\n\n");
}
