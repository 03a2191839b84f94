export { JOB_INPUTS, MATRIX_OUTPUTS, matrixCommand } from "./command.ts";
export { describeJobs } from "./describe.ts";
export { Filter } from "./filter.ts";
export { formatMatrix, type MatrixFormat, matrixVariable } from "./format.ts";
export {
  generateJobs,
  generateMatrix,
  type Matrix,
  type MatrixOptions,
  parseSelection,
  warnOfJobCount,
} from "./generate.ts";
export { KeyUse } from "./key-use.ts";
export { MAX_JOBS } from "./limits.ts";
export type { Job, Selection, Syntax, Value } from "./model.ts";
export { namePart, withDistinctNames, withSuffix } from "./names.ts";
export { Replacement } from "./replace.ts";
