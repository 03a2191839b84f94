import type { SdkConfig } from "./sdk-config.ts";

/** The languages whose name is not just the capitalized word. */
const LANGUAGES = new Map([
  ["js", "JavaScript"],
  ["net", "DotNet"],
]);

/** Takes the language from the word after `azure-sdk-for-`, or else from the last word of the name. */
export function inferLanguage(sdkName: string): string {
  const word = /^azure-sdk-for-([a-z]+)/.exec(sdkName)?.[1] ?? sdkName.split("-").at(-1)!;
  return LANGUAGES.get(word) ?? word.charAt(0).toUpperCase() + word.slice(1);
}

export function breakingChangeLabel(config: SdkConfig, sdkName: string): string {
  return config.label ?? `BreakingChange-${inferLanguage(sdkName)}-Sdk`;
}
