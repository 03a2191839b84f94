import { extname, resolve } from "node:path";
import { displayPath, resolveUserPath } from "../../base/files/index.ts";
import { type Host, inGroup, input, type Outcome, type Values } from "../../base/command/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { byFile, excerptOf, markdownSummary, omissionNote } from "./bounded.ts";
import { headline, type Report, resultOf, withSeverity } from "./report.ts";
import { formatReport, REPORT_FORMATS, type ReportFormat, textReport } from "./reporters.ts";

const FULL_REPORT = "findings.txt";
const FORMAT_BY_EXTENSION: Record<string, ReportFormat> = {
  ".txt": "text",
  ".json": "json",
  ".sarif": "sarif",
  ".xml": "junit",
  ".html": "html",
};
const EXTENSIONS = listOf(Object.keys(FORMAT_BY_EXTENSION), "or");

function reportFile(path: string): { path: string; format: ReportFormat } {
  const format = FORMAT_BY_EXTENSION[extname(path).toLowerCase()];
  if (!format) throw new Error(`must name files that end in ${EXTENSIONS}, but has ${quote(path)}.`);
  return { path, format };
}

/** The inputs that every check has. */
export const REPORT_INPUTS = inGroup("Output", {
  format: input.choice({
    flag: "--format <format>",
    help: "How to print the findings.",
    choices: REPORT_FORMATS,
    default: "text",
  }),
  reportFiles: {
    ...input.list({
      flag: "--report <file>",
      label: "Report files",
      help: `Files to write the findings to, in the format that each one's ending names: ${EXTENSIONS}.`,
    }),
    parse: (given: readonly string[]) => given.map(reportFile),
  },
  publishTestResults: input.boolean({
    label: "Publish test results",
    help: "Show the findings in the run's Tests tab.",
    default: true,
  }),
});

export const CHECK_OUTPUTS = { errorCount: "The number of findings that are errors." };

/** The one place where findings become a result. */
export function checkOutcome(
  report: Report,
  inputs: Values<typeof REPORT_INPUTS>,
  { cwd, secrets }: Host,
): Outcome<"errorCount"> {
  const { root = cwd } = report;
  for (const { path, format } of inputs.reportFiles)
    secrets.writeMasked(resolveUserPath(cwd, path), formatReport(report, format, root));
  return {
    result: resultOf(report),
    outputs: { errorCount: String(withSeverity(report, "error").length) },
    print: (paint) =>
      inputs.format === "text" ? textReport(report, paint) : formatReport(report, inputs.format, root),
    pipelineView() {
      const excerpt = excerptOf(report);
      const [written] = inputs.reportFiles;
      const note = omissionNote(
        excerpt,
        written ? `in ${written.path}` : `${FULL_REPORT}, which comes with this step's downloaded logs`,
      );
      return {
        log: [headline(report), note].filter(Boolean).join("\n"),
        issues: excerpt.files
          .flatMap(({ shown }) => shown)
          .flatMap(({ severity, rule, message, path, line, column }) => {
            const location = { path: displayPath(cwd, resolve(root, path)), line, column };
            return severity === "known" ? [] : { severity, code: rule, message, location };
          }),
        summary: { title: report.title, markdown: markdownSummary(report, excerpt, note) },
        attachment: note && !written ? { name: FULL_REPORT, content: formatReport(report) } : undefined,
        testResults: inputs.publishTestResults
          ? { title: report.title, junit: formatReport({ ...report, findings: byFile(excerpt, note) }, "junit") }
          : undefined,
      };
    },
  };
}
