// The table of a package's API changes, with which a comment and a release pull request open.
import { count, escapeMarkdown, listOf, markdownTable } from "../../base/text/index.ts";
import type { ApiChange, Level } from "../api/index.ts";
import { inlineCode } from "./markdown.ts";

const MOST_ROWS = 100;
const MOST_OPERATIONS_NAMED = 3;
const LONGEST_MESSAGE = 300;
/** About the length of a row. */
const ROW_LENGTH = 200;
const EFFECTS: Record<Level, string> = {
  wire: "**Breaks calls**",
  source: "**Breaks code**",
  unknown: "**Not known**",
  added: "Added",
  other: "Changed",
};

export function renderApiChanges(changes: readonly ApiChange[] | undefined, detailLength: number): string[] {
  if (!changes) return [];
  if (changes.length === 0) return ["The API does not change."];
  const shown = changes.slice(0, Math.min(MOST_ROWS, detailLength / ROW_LENGTH));
  const rest =
    shown.length < changes.length
      ? [`${count(changes.length - shown.length, "more change")} of the API not shown.`]
      : [];
  if (shown.length === 0) return rest;
  return [markdownTable(["Effect", "Operation", "Change", "Where"], shown.map(toRow), String).trimEnd(), ...rest];
}

function toRow({ level, operations, message, path, line, side }: ApiChange): string[] {
  const code = (text: string): string => inlineCode(text).replaceAll("|", "\\|");
  const [only] = operations;
  const isNamed = operations.length === 1 && only !== undefined && message.startsWith(only);
  const change = isNamed ? message.slice(only.length).replace(/^[:,] /, "") : message;
  // An entity after @ keeps a name from mentioning anyone.
  const text = escapeMarkdown(change.slice(0, LONGEST_MESSAGE)).replaceAll("@", "@&#8203;");
  return [
    EFFECTS[level],
    listOf(operations.map(code), "and", MOST_OPERATIONS_NAMED),
    text,
    `${code(`${path}:${line}`)}${side === "old" ? " before" : ""}`,
  ];
}
