export { type Selection, type SelectionOptions, selectPackages } from "./affected.ts";
export { affectedCommand, BASE_INPUT, SELECTION_INPUTS } from "./command.ts";
export { reasonFor, wayTo } from "./reasons.ts";
export {
  type Affected,
  type AffectedOptions,
  type AffectedPackage,
  describeSelection,
  findAffected,
} from "./report.ts";
export type { ServiceFile } from "./services.ts";
export { isHousekeeping } from "./housekeeping.ts";
