export { discoverPackages, ECOSYSTEMS, LANGUAGES } from "./discover.ts";
export type { Language, Package } from "./ecosystem.ts";
export { readPackageProperties } from "./package-properties.ts";
export { Repository } from "./repository.ts";
export { listFolder, type Listing, walk } from "./walk.ts";
