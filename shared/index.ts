// The public library. Every name here is a promise to keep.
export { type Diagnostic, EngsysError, InputError, type Location, RunError } from "./diagnostics/index.ts";
export {
  formatMatrix,
  generateMatrix,
  type Job,
  type Matrix,
  type MatrixFormat,
  type MatrixOptions,
  type Selection,
  type Value,
} from "./matrix/index.ts";
