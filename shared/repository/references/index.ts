export { isHousekeeping } from "./housekeeping.ts";
export { linkReferences } from "./link-references.ts";
export { findBarePaths } from "./written-paths.ts";
