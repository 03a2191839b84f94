// Makes text from a script safe to show in a comment.
import { markdownFences } from "../../base/markup/index.ts";
import { defuse, oneLine } from "../../base/text/index.ts";

const MAX_INLINE_CODE_LENGTH = 300;

export function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** Names are shown as code, so that one such as @azure/core does not mention a user or a team. */
export function inlineCode(text: string): string {
  const shown = escapeHtml(oneLine(text).slice(0, MAX_INLINE_CODE_LENGTH)).replaceAll("`", "'");
  return `\`${shown}\``;
}

/** A code block whose fence is longer than any run of backticks in the text, so that the text cannot close it. */
export function fencedBlock(language: string, text: string): string {
  let fence = "```";
  for (const [backticks] of text.matchAll(/`+/g)) {
    if (backticks.length >= fence.length) fence = `${backticks}\``;
  }
  return `${fence}${language}\n${text}\n${fence}`;
}

/** Markdown from a script, with no HTML outside its code blocks and no code block left open. */
export function safeMarkdown(markdown: string): string {
  const lines = defuse(markdown).trim().split("\n");
  // The code blocks are looked for after escaping, as a reader's parser will: an HTML block can hide a fence.
  const escaped = lines.map((line) => line.replaceAll("<", "&lt;"));
  const isCode = lines.map(() => false);
  let closingFence = "";
  // A code block that is left open takes in the paragraph added here, and so ends after the last line.
  for (const { line, lastLine } of markdownFences(`${escaped.join("\n")}\n\nend`)) {
    isCode.fill(true, line, lastLine);
    if (lastLine > lines.length) closingFence = `\n${findFence(lines[line - 1]!)}`;
  }
  return lines.map((line, i) => (isCode[i] ? line : escaped[i])).join("\n") + closingFence;
}

/** The backticks or tildes in the line that opens a code block. They may follow a list's or a quote's marker. */
function findFence(openingLine: string): string {
  return openingLine.replace(/^[^`~]*([`~]+).*/s, "$1");
}
