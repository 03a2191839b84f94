export { discoverPackages, ECOSYSTEMS, LANGUAGES, parseLanguage, parseLanguages } from "./discover.ts";
export { artifactNameOf, type Language, type Package } from "./ecosystem.ts";
export { globMatcher } from "./globs.ts";
export { readPackageProperties } from "./package-properties.ts";
export { Repository } from "./repository.ts";
export { listFolder, type Listing, walk } from "./walk.ts";
