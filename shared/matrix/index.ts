export { matrixCommand } from "./command.ts";
export { formatMatrix, type MatrixFormat, matrixVariable } from "./format.ts";
export { generateMatrix, type Matrix, type MatrixOptions } from "./generate.ts";
export type { Job, Selection, Value } from "./model.ts";
export { jobsFrom } from "./names.ts";
