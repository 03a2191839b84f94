// What a pipeline run shows of a report. The run page and the Tests tab cannot take 45,000 findings.
import { groupBy } from "../../base/collections/index.ts";
import { formatLocation } from "../../base/diagnostics/index.ts";
import { count, escapeMarkdown, markdownTable } from "../../base/text/index.ts";
import { type Finding, headline, type Report } from "./report.ts";

const MOST_FILES = 200;
const MOST_IN_A_FILE = 10;
const MOST_FINDINGS = 500;

interface FileFindings {
  readonly shown: readonly Finding[];
  readonly more: number;
}

export interface Excerpt {
  /** Those with errors first. */
  readonly files: readonly FileFindings[];
  readonly moreFiles: number;
  /** How many findings are not shown. */
  readonly more: number;
}

export function excerptOf({ findings }: Report): Excerpt {
  const all = [...groupBy(findings, ({ path }) => path).values()];
  const each = Math.max(1, Math.min(MOST_IN_A_FILE, Math.floor(MOST_FINDINGS / Math.min(all.length, MOST_FILES))));
  const files = all
    .slice(0, MOST_FILES)
    .map((own) => ({ shown: own.slice(0, each), more: Math.max(0, own.length - each) }));
  return {
    files,
    moreFiles: all.length - files.length,
    more: files.reduce((left, { shown }) => left - shown.length, findings.length),
  };
}

export function omissionNote({ more, moreFiles }: Excerpt, whereAll: string): string {
  return more === 0
    ? ""
    : `Not shown: ${count(more, "finding")}${moreFiles > 0 ? `, among them all those of ${count(moreFiles, "file")}` : ""}. The full report is ${whereAll}.`;
}

export function markdownSummary(report: Report, { files }: Excerpt, note: string): string {
  const rows = files.flatMap(({ shown, more }) => [
    ...shown.map((finding) => [finding.severity, formatLocation(finding), finding.rule, finding.message]),
    ...(more > 0 ? [["", shown[0]!.path, "", `And ${count(more, "more finding")} in this file.`]] : []),
  ]);
  const table = rows.length > 0 ? markdownTable(["Severity", "Where", "Rule", "Message"], rows) : "";
  return `${escapeMarkdown([headline(report), note].filter(Boolean).join(" "))}\n\n${table}`;
}

/** One finding for each file, which lists that file's, so that a file is one test. */
export function byFile({ files }: Excerpt, note: string): Finding[] {
  return files.map(({ shown, more }, i) => {
    const { rule, severity, path } = shown[0]!;
    const lines = shown.map((finding) => `${formatLocation(finding)}: ${finding.message}`);
    const ending = [
      ...(more > 0 ? [`And ${count(more, "more finding")}.`] : []),
      ...(note && (more > 0 || i === files.length - 1) ? [note] : []),
    ];
    return { rule, severity, path, message: [...lines, ...ending].join("\n") };
  });
}
