import { count, markdownCode, type Paint, type Passage, toMarkdown, toText } from "../../base/text/index.ts";
import {
  countFiles,
  type DiffSummary,
  type Failure,
  type PackageOutcome,
  type RunOutcome,
  wasChecked,
} from "./outcome.ts";

const MAX_ERROR_LENGTH = 300;
const REPEAT_LEAD = "To repeat this in the spec checkout:";

interface Column {
  readonly title: string;
  cell(item: PackageOutcome): string;
}

const COLUMNS: readonly Column[] = [
  { title: "Package", cell: ({ packageName }) => packageName },
  { title: "Version", cell: ({ version }) => version ?? "" },
  { title: "State", cell: ({ result }) => result },
  { title: "Changes", cell: ({ diff }) => (diff ? describeDiff(diff) : "") },
  { title: "Breaking change", cell: describeBreakingChange },
  { title: "Failing step", cell: ({ failure }) => (failure ? describeFailingStep(failure) : "") },
  { title: "First error", cell: ({ failure }) => failure?.error.slice(0, MAX_ERROR_LENGTH) ?? "" },
  { title: "Published", cell: ({ pullRequestUrl, branch }) => pullRequestUrl ?? branch ?? "" },
];

/** Each package's state for a log and for the run page, and how to repeat the run. */
export function summarize(outcome: RunOutcome): { text: (paint?: Paint) => string; markdown: string } {
  const { result, failure, packages, notes, repeatCommand } = outcome;
  const passages: Passage[] = [
    { text: describeRun(outcome), verdict: result },
    ...(failure ? [describeRunFailure(failure)] : []),
    // The notes of a run that had nothing to do say why.
    ...(result === "notEnabled" ? notes : []),
    tabulate(packages),
  ];
  // The run page always says how to repeat the run, and the log only after a failure.
  const repeatInText = repeatCommand && result === "failed" ? [`${REPEAT_LEAD} ${repeatCommand}`] : [];
  const repeatInMarkdown = repeatCommand ? `\n${REPEAT_LEAD} ${markdownCode(repeatCommand)}\n` : "";
  return {
    text: (paint) => toText([...passages, ...repeatInText], paint),
    markdown: toMarkdown(passages) + repeatInMarkdown,
  };
}

function describeRun({ sdkName, result, nextStep, packages }: RunOutcome): string {
  const soFar = nextStep && result !== "notEnabled" ? " so far" : "";
  return `${sdkName}: ${result}${soFar}, ${count(packages.length, "package")}.`;
}

function describeRunFailure({ step, isInherited, error }: Failure): string {
  const inherited = isInherited ? ", as it does at the base" : "";
  return `The step ${step} failed${inherited}: ${error.slice(0, MAX_ERROR_LENGTH)}`;
}

/** A row for each package, without the columns that would be empty. */
function tabulate(packages: readonly PackageOutcome[]): Passage {
  const columns = COLUMNS.filter((column) => packages.some((item) => column.cell(item) !== ""));
  return {
    header: columns.map(({ title }) => title),
    rows: packages.map((item) => columns.map((column) => column.cell(item))),
    verdicts: "State",
  };
}

function describeDiff(diff: DiffSummary): string {
  return `${count(countFiles(diff), "file")}, +${diff.insertions} -${diff.deletions}`;
}

function describeBreakingChange(item: PackageOutcome): string {
  if (item.breaking.isPresent) return item.breaking.isSuppressed ? "suppressed" : "yes";
  if (wasChecked(item)) return "no";
  return item.apiChanges ? "not known" : "not checked";
}

function describeFailingStep({ step, isInherited }: Failure): string {
  return isInherited ? `${step} (inherited)` : step;
}
