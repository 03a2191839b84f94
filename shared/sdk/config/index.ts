export type { SdkDefinition } from "./definition.ts";
export { configOf } from "./definition-to-config.ts";
export { breakingChangeLabel, inferLanguage } from "./languages.ts";
export { readSdkConfig } from "./read-sdk-config.ts";
export type { FileSearch, LineFilter, Script, SdkConfig, StreamFilters } from "./sdk-config.ts";
export { readRunFrom, readSdkFile, SDK_FILE, SDK_NAME } from "./sdk-file.ts";
