// The part of a report that a pipeline run shows. The run page and the Tests tab cannot take 45,000 findings.
import { groupBy } from "../../base/collections/index.ts";
import { formatLocation } from "../../base/diagnostics/index.ts";
import { count, escapeMarkdown, markdownTable } from "../../base/text/index.ts";
import { type Finding, headline, type Report } from "./report.ts";

const MOST_FILES = 200;
const MOST_IN_A_FILE = 10;
const MOST_FINDINGS = 500;

interface FileExcerpt {
  /** Never empty. */
  readonly shown: readonly Finding[];
  readonly omittedFindings: number;
}

export interface Excerpt {
  /** Files with errors come first. */
  readonly files: readonly FileExcerpt[];
  readonly omittedFiles: number;
  /** Counts the findings of omitted files too. */
  readonly omittedFindings: number;
}

/** Takes the first findings of the first files. The more files there are, the fewer findings each one shows. */
export function takeExcerpt({ findings }: Report): Excerpt {
  const allFiles = [...groupBy(findings, ({ path }) => path).values()];
  const shownFiles = allFiles.slice(0, MOST_FILES);
  const mostPerFile = Math.min(MOST_IN_A_FILE, Math.floor(MOST_FINDINGS / shownFiles.length));
  const files = shownFiles.map((inFile) => {
    const shown = inFile.slice(0, mostPerFile);
    return { shown, omittedFindings: inFile.length - shown.length };
  });
  const shownFindings = files.reduce((sum, { shown }) => sum + shown.length, 0);
  return { files, omittedFiles: allFiles.length - files.length, omittedFindings: findings.length - shownFindings };
}

/** Says what the excerpt leaves out and where to find it. Empty when nothing is left out. */
export function omissionNote({ omittedFindings, omittedFiles }: Excerpt, fullReportPlace: string): string {
  if (omittedFindings === 0) return "";
  const wholeFiles = omittedFiles > 0 ? `, among them all those of ${count(omittedFiles, "file")}` : "";
  return `Not shown: ${count(omittedFindings, "finding")}${wholeFiles}. The full report is ${fullReportPlace}.`;
}

export function markdownSummary(report: Report, { files }: Excerpt, note: string): string {
  const rows: string[][] = [];
  for (const { shown, omittedFindings } of files) {
    for (const finding of shown) rows.push([finding.severity, formatLocation(finding), finding.rule, finding.message]);
    if (omittedFindings > 0)
      rows.push(["", shown[0]!.path, "", `And ${count(omittedFindings, "more finding")} in this file.`]);
  }
  const table = rows.length > 0 ? markdownTable(["Severity", "Where", "Rule", "Message"], rows) : "";
  return `${escapeMarkdown([headline(report), note].filter(Boolean).join(" "))}\n\n${table}`;
}

/** Merges each file's findings into one, so that the Tests tab shows one test for each file. */
export function mergeByFile({ files }: Excerpt, note: string): Finding[] {
  return files.map(({ shown, omittedFindings }, index) => {
    const lines = shown.map((finding) => `${formatLocation(finding)}: ${finding.message}`);
    const isCut = omittedFindings > 0;
    const isLastFile = index === files.length - 1;
    if (isCut) lines.push(`And ${count(omittedFindings, "more finding")}.`);
    if (note && (isCut || isLastFile)) lines.push(note);
    const { rule, severity, path } = shown[0]!;
    return { rule, severity, path, message: lines.join("\n") };
  });
}
