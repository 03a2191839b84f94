// The public library. Every name here is a promise to keep.
export { type AsciiOptions, checkAscii } from "./checks/ascii/index.ts";
export {
  type ChangelogOptions,
  type ChangelogsOptions,
  verifyChangelog,
  verifyChangelogs,
} from "./checks/changelog/index.ts";
export { type Diagnostic, EngsysError, InputError, type Location, RunError } from "./base/diagnostics/index.ts";
export { checkDocs, type DocsCheckOptions, type DocsOptions, indexPackages } from "./checks/readme/index.ts";
export { checkLinks, type LinksOptions } from "./checks/links/index.ts";
export { checkSnippets, type SnippetsOptions } from "./checks/snippets/index.ts";
export { type Finding, formatReport, type Report, type ReportFormat, type Severity } from "./checks/findings/index.ts";
export {
  formatMatrix,
  generateMatrix,
  type Job,
  type Matrix,
  type MatrixFormat,
  type MatrixOptions,
  type Selection,
  type Syntax,
  type Value,
} from "./matrix/generate/index.ts";
export type { Log, Surroundings } from "./base/command/index.ts";
export { type ApiChange, type ApiDiff, type ApiDiffOptions, diffApi } from "./sdk/api/index.ts";
export type { ExecutionReport, PackageReport } from "./sdk/report/index.ts";
export {
  planSdkJobs,
  publishSdk,
  runSdkAutomation,
  type SdkJob,
  type SdkOptions,
  type SdkPublishOptions,
} from "./sdk/commands/index.ts";
export { generatePrMatrix, type PrMatrix, type PrMatrixOptions } from "./matrix/pull-request/index.ts";
export {
  type Affected,
  type AffectedOptions,
  type AffectedPackage,
  findAffected,
} from "./repository/affected/index.ts";
export { definePerfTest, type PerfTest, runPerfProgram } from "./perf/harness/index.ts";
export { type PerfOptions, type PerfResults, runPerfTests, type TestResult } from "./perf/run/index.ts";
