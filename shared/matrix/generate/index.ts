export { JOB_INPUTS, MATRIX_OUTPUTS, matrixCommand } from "./command/matrix-command.ts";
export { describeJobs } from "./command/summary-text.ts";
export { Filter } from "./jobs/variable-filter.ts";
export { formatMatrix, type MatrixFormat, matrixVariable } from "./jobs/serialize.ts";
export {
  generateJobs,
  generateMatrix,
  type Matrix,
  type MatrixOptions,
  parseSelection,
  warnOfJobCount,
} from "./generate-matrix.ts";
export { KeyUse } from "./diagnostics/unused-key-warnings.ts";
export { MAX_JOBS } from "./model/size-limits.ts";
export type { Job, Selection, Syntax, Value } from "./model/types.ts";
export { namePart, withDistinctNames, withSuffix } from "./jobs/job-names.ts";
export { Replacement } from "./jobs/replacements.ts";
