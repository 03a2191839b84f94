export { checkedPackages, openRepository } from "./checked.ts";
export {
  LANGUAGES,
  manifestTest,
  type PackageGraph,
  parseLanguage,
  parseLanguages,
  readGraph,
  registryPageOf,
} from "./discover.ts";
export { globMatcher, type PathTest } from "./globs.ts";
export type { Links, Use } from "./links.ts";
export { artifactNameOf, tryReading, type Language, nameOfPackage, type Package } from "./package.ts";
export { readPackageProperties } from "./package-properties.ts";
export { Repository } from "./repository.ts";
export { compareResolutions } from "./resolution.ts";
export { listFolder, type Listing, walk } from "./walk.ts";
