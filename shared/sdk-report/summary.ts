import { count, escapeMarkdown, markdownCode, markdownTable, oneLine, textTable } from "../text/index.ts";
import type { PackageOutcome, RunOutcome } from "./outcome.ts";

const LONGEST_ERROR = 300;

function row({
  packageName,
  version = "",
  result,
  breaking,
  failure,
  pullRequestUrl,
  branch,
}: PackageOutcome): string[] {
  const breakingChange = breaking.isPresent ? (breaking.isSuppressed ? "suppressed" : "yes") : "no";
  return [
    packageName,
    version,
    result,
    breakingChange,
    failure?.step ?? "",
    failure?.error.slice(0, LONGEST_ERROR) ?? "",
    pullRequestUrl ?? branch ?? "",
  ];
}

/** Each package's state for a log and for the run page, and how to repeat the run. */
export function summarize(outcome: RunOutcome): { text: string; markdown: string } {
  const { sdkName, result, nextStep, failure, packages, notes, repeatCommand } = outcome;
  const lines = [
    `${sdkName}: ${result}${nextStep && result !== "notEnabled" ? " so far" : ""}, ${count(packages.length, "package")}.`,
    ...(failure ? [`The step ${failure.step} failed: ${failure.error.slice(0, LONGEST_ERROR)}`] : []),
    ...(result === "notEnabled" ? notes : []),
  ];
  const rows = packages.map(row);
  const used = (cells: readonly string[]): string[] => cells.filter((_, i) => rows.some((other) => other[i] !== ""));
  const table = [
    used(["Package", "Version", "State", "Breaking change", "Failing step", "First error", "Published"]),
    rows.map(used),
  ] as const;
  const repeat = (format: (text: string) => string): string[] =>
    repeatCommand ? [`To repeat this in the spec checkout: ${format(repeatCommand)}\n`] : [];
  return {
    text: [
      ...lines.map((line) => `${oneLine(line)}\n`),
      rows.length > 0 ? textTable(...table) : "",
      ...(result === "failed" ? repeat(oneLine) : []),
    ].join(""),
    markdown: [
      ...lines.map((line) => `${escapeMarkdown(line)}\n`),
      rows.length > 0 ? markdownTable(...table) : "",
      ...repeat(markdownCode),
    ].join("\n"),
  };
}
