export { type Selection, selectPackages } from "./affected.ts";
export type { SelectionOptions } from "./options.ts";
export { affectedCommand, BASE_INPUT, SCOPE_INPUTS, SELECTION_INPUTS } from "./command.ts";
export { reasonFor, wayTo } from "./reasons.ts";
export {
  type Affected,
  type AffectedOptions,
  type AffectedPackage,
  describeSelection,
  findAffected,
} from "./report.ts";
export type { ServiceFile } from "./services.ts";
export { isHousekeeping } from "../references/index.ts";
export { affectedPage } from "./drawing.ts";
export { splitPair } from "./options.ts";
