export { branchName, listBranchNames, RELEASED_COMMIT_HEADER } from "./branch-name.ts";
export { renderComment, renderRelease } from "./comment.ts";
export { type ExecutionReport, type PackageReport, toReport, writeReports } from "./execution-report.ts";
export { safeMarkdown } from "./markdown.ts";
export {
  OUT_FILES,
  readOutcome,
  type RunOutcome,
  type PackageOutcome,
  type BreakingChange,
  type DiffSummary,
  type Failure,
  type FileChange,
  type Publication,
  type Step,
  STEP_TASKS,
  STEPS,
  writeOutcome,
} from "./outcome.ts";
export { summarize } from "./summary.ts";
