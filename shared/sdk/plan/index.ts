export { type Mapping, SpecRepoConfig } from "./repo-config.ts";
export { batchOf, planSpecChange } from "./plan.ts";
export { sdksNamedBy, type SpecConfig } from "./spec-config.ts";
export { identifyRun, normalizeSdkName, type SpecChange, type SpecOptions } from "./spec-checkout.ts";
export { CONFIG_FILE, readOrigin, readRepoConfig } from "./default-branch.ts";
export { whyUnpublishable } from "./unpublishable.ts";
