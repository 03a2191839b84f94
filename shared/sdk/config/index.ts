export { breakingChangeLabel, languageOf } from "./languages.ts";
export { type LineFilter, readSdkConfig, type Script, type SdkConfig } from "./sdk-config.ts";
export { configOf, readSdkFile, SDK_FILE, SDK_NAME } from "./sdk-file.ts";
export type { SdkDefinition } from "./definition.ts";
