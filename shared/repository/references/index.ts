export { isHousekeeping } from "./housekeeping.ts";
export { isPackageSource, linkReferences, type Scope } from "./link-references.ts";
export { findBarePaths } from "./written-paths.ts";
