export { type Mapping, SpecRepoConfig } from "./repo-config.ts";
export { batchOf, planSpecChange, type SpecPlan } from "./plan.ts";
export { sdksNamedBy, type SpecConfig } from "./spec-config.ts";
export { identifyRun, normalizeSdkName, type SpecOptions } from "./options.ts";
export type { SpecChange } from "./spec-checkout.ts";
export { CONFIG_FILE, readOrigin, readRepoConfig, type TrustedConfig } from "./default-branch.ts";
export { whyUnpublishable } from "./unpublishable.ts";
export { listChangedFiles, runsFromChange } from "./defined.ts";
export {
  isKeptByDefault,
  isPlainSpecFile,
  listSuppressionFiles,
  RECORD_FILE,
  SdkInputs,
  SUPPRESSIONS_FILE,
} from "./sdk-inputs.ts";
