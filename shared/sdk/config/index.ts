export { breakingChangeLabel, languageOf } from "./languages.ts";
export { type LineFilter, readSdkConfig, type Script, type SdkConfig } from "./sdk-config.ts";
