import type { LineEdit } from "../../base/files/index.ts";
import type { Fence } from "../../base/markup/index.ts";

/** Captures what comes before a fence, such as a quote's or a list's marks; the fence; and the rest. */
const FENCE_LINE = /^(.*?)(`{3,}|~{3,})(.*)$/;

/** The edits that put code into a fenced block. There are none for a block that is never closed. */
export function rewriteFence(
  pageLines: readonly string[],
  { line, lastLine }: Fence,
  code: readonly string[],
): LineEdit[] {
  const [, before = "", marks = "", info = ""] = FENCE_LINE.exec(pageLines[line - 1]!) ?? [];
  const closing = pageLines[lastLine - 1]!.replace(/^[\s>]+/, "").trimEnd();
  if (lastLine === line || !closing.startsWith(marks) || /[^`~]/.test(closing)) return [];

  const indent = before.replace(/[^\s>]/g, " ");
  const added = code.map((text) => (indent + text).trimEnd());
  const longestInCode = code.reduce((longest, text) => Math.max(longest, countMarks(text, marks[0]!)), 0);
  if (longestInCode < marks.length) return [{ line: line + 1, removed: lastLine - line - 1, added }];
  // The code has a fence of its own, so the block needs a longer one.
  const longer = marks[0]!.repeat(longestInCode + 1);
  return [{ line, removed: lastLine - line + 1, added: [before + longer + info, ...added, indent + longer] }];
}

function countMarks(text: string, mark: string): number {
  const run = /^\s*(`+|~+)/.exec(text)?.[1] ?? "";
  return run.startsWith(mark) ? run.length : 0;
}
