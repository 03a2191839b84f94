export {
  type Diagnostic,
  didYouMean,
  formatDiagnostic,
  formatLocation,
  type Location,
  Warnings,
} from "./diagnostic.ts";
export { diagnose, EngsysError, errorCode, InputError, reasonOf, RunError } from "./errors.ts";
