import { resolve } from "node:path";
import type { Outcome } from "../../base/command/index.ts";
import { displayPath } from "../../base/files/index.ts";
import { markdownSummary, mergeByFile, omissionNote, takeExcerpt } from "./excerpt.ts";
import { headline, type Report } from "./report.ts";
import { formatReport } from "./reporters.ts";

const ATTACHMENT_NAME = "findings.txt";

interface ViewOptions {
  readonly cwd: string;
  /** A report file that the user asked for, which makes an attachment unnecessary. */
  readonly reportFile: string | undefined;
  readonly publishTestResults: boolean;
}

/** Builds a check's log, issues, summary and test results from an excerpt of its report. */
export function buildPipelineView(
  report: Report,
  { cwd, reportFile, publishTestResults }: ViewOptions,
): ReturnType<Outcome["pipelineView"]> {
  const { title, root = cwd } = report;
  const excerpt = takeExcerpt(report);
  const note = omissionNote(
    excerpt,
    reportFile ? `in ${reportFile}` : `${ATTACHMENT_NAME}, which comes with this step's downloaded logs`,
  );
  const issues = excerpt.files
    .flatMap(({ shown }) => shown)
    .flatMap(({ severity, rule, message, path, line, column }) => {
      if (severity === "known") return [];
      const location = { path: displayPath(cwd, resolve(root, path)), line, column };
      return { severity, code: rule, message, location };
    });
  return {
    log: [headline(report), note].filter(Boolean).join("\n"),
    issues,
    summary: { title, markdown: markdownSummary(report, excerpt, note) },
    attachment: note && !reportFile ? { name: ATTACHMENT_NAME, content: formatReport(report) } : undefined,
    testResults: publishTestResults
      ? { title, junit: formatReport({ ...report, findings: mergeByFile(excerpt, note) }, "junit") }
      : undefined,
  };
}
