import { count, markdownCode, type Paint, type Passage, toMarkdown, toText } from "../../base/text/index.ts";
import { type PackageOutcome, type RunOutcome, wasChecked } from "./outcome.ts";

const LONGEST_ERROR = 300;
const COLUMNS = [
  "Package",
  "Version",
  "State",
  "Changes",
  "Breaking change",
  "Failing step",
  "First error",
  "Published",
];

function row(item: PackageOutcome): string[] {
  const { packageName, version = "", result, breaking, failure, diff, pullRequestUrl, branch } = item;
  const breakingChange = breaking.isPresent
    ? breaking.isSuppressed
      ? "suppressed"
      : "yes"
    : wasChecked(item)
      ? "no"
      : "not checked";
  return [
    packageName,
    version,
    result,
    diff ? `${count(diff.added + diff.changed + diff.removed, "file")}, +${diff.insertions} -${diff.deletions}` : "",
    breakingChange,
    failure ? `${failure.step}${failure.isInherited ? " (inherited)" : ""}` : "",
    failure?.error.slice(0, LONGEST_ERROR) ?? "",
    pullRequestUrl ?? branch ?? "",
  ];
}

/** Each package's state for a log and for the run page, and how to repeat the run. */
export function summarize({ sdkName, result, nextStep, failure, packages, notes, repeatCommand }: RunOutcome): {
  text: (paint?: Paint) => string;
  markdown: string;
} {
  const rows = packages.map(row);
  const used = (cells: readonly string[]): string[] => cells.filter((_, i) => rows.some((other) => other[i] !== ""));
  const passages: Passage[] = [
    {
      text: `${sdkName}: ${result}${nextStep && result !== "notEnabled" ? " so far" : ""}, ${count(packages.length, "package")}.`,
      verdict: result,
    },
    ...(failure
      ? [
          `The step ${failure.step} failed${failure.isInherited ? ", as it does at the base" : ""}: ${failure.error.slice(0, LONGEST_ERROR)}`,
        ]
      : []),
    ...(result === "notEnabled" ? notes : []),
    { header: used(COLUMNS), rows: rows.map(used), verdicts: "State" },
  ];
  const lead = "To repeat this in the spec checkout:";
  return {
    text: (paint) =>
      toText(repeatCommand && result === "failed" ? [...passages, `${lead} ${repeatCommand}`] : passages, paint),
    markdown: toMarkdown(passages) + (repeatCommand ? `\n${lead} ${markdownCode(repeatCommand)}\n` : ""),
  };
}
