export { checkedPackages, openRepository } from "./checked.ts";
export {
  ALL_LANGUAGES,
  type GraphOptions,
  LANGUAGES,
  manifestTest,
  type PackageGraph,
  parseLanguage,
  parseLanguages,
  readGraph,
  registryPageOf,
} from "./discover.ts";
export { globMatcher, type PathTest } from "./globs.ts";
export { listUnreadSystems } from "./ecosystems/plain/plain.ts";
export { isBuiltCode, isLockfile, isOwnProse, isOwnTest, isSourceCode } from "./file-kinds.ts";
export type { ImportSyntax, Links, SharedFile, Use, UseOptions } from "./links.ts";
export { Owners } from "./owners.ts";
export { artifactNameOf, tryReading, type Language, nameOfPackage, type Package, packageAt } from "./package.ts";
export { readPackageProperties } from "./package-properties.ts";
export { FileTree } from "./file-tree.ts";
export { Repository } from "./repository.ts";
export { compareResolutions } from "./resolution.ts";
export { listFolder, type Listing, walk } from "./walk.ts";
export type { TestTarget } from "./test-target.ts";
