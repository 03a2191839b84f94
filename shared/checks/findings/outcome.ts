import { extname } from "node:path";
import { resolveUserPath } from "../../base/files/index.ts";
import { type Host, inGroup, input, type Outcome, type Values } from "../../base/command/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { buildPipelineView } from "./pipeline-view.ts";
import { type Report, overallResult, withSeverity } from "./report.ts";
import { formatReport, REPORT_FORMATS, type ReportFormat, textReport } from "./reporters.ts";

const FORMAT_BY_EXTENSION: Record<string, ReportFormat> = {
  ".txt": "text",
  ".json": "json",
  ".sarif": "sarif",
  ".xml": "junit",
  ".html": "html",
};
const EXTENSIONS = listOf(Object.keys(FORMAT_BY_EXTENSION), "or");

function parseReportFile(path: string): { path: string; format: ReportFormat } {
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
    parse: (given: readonly string[]) => given.map(parseReportFile),
  },
  publishTestResults: input.boolean({
    label: "Publish test results",
    help: "Show the findings in the run's Tests tab.",
    default: true,
  }),
});

export const CHECK_OUTPUTS = { errorCount: "The number of findings that are errors." };

/** Writes the report files, and turns the report into a command's outcome. Every check ends with this. */
export function checkOutcome(
  report: Report,
  inputs: Values<typeof REPORT_INPUTS>,
  { cwd, secrets }: Host,
): Outcome<"errorCount"> {
  const { root = cwd } = report;
  for (const { path, format } of inputs.reportFiles)
    secrets.writeMasked(resolveUserPath(cwd, path), formatReport(report, format, root));
  return {
    result: overallResult(report),
    outputs: { errorCount: String(withSeverity(report, "error").length) },
    print: (paint) =>
      inputs.format === "text" ? textReport(report, paint) : formatReport(report, inputs.format, root),
    pipelineView: () =>
      buildPipelineView(report, {
        cwd,
        reportFile: inputs.reportFiles[0]?.path,
        publishTestResults: inputs.publishTestResults,
      }),
  };
}
