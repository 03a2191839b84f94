import type { SdkConfig } from "./sdk-config.ts";

const LANGUAGES: Record<string, string> = { js: "JavaScript", net: "DotNet" };

export function languageOf(sdkName: string): string {
  const suffix = /^azure-sdk-for-([a-z]+)/.exec(sdkName)?.[1] ?? sdkName.split("-").at(-1)!;
  return Object.hasOwn(LANGUAGES, suffix) ? LANGUAGES[suffix]! : suffix.charAt(0).toUpperCase() + suffix.slice(1);
}

export function breakingChangeLabel(config: SdkConfig, sdkName: string): string {
  return config.label ?? `BreakingChange-${languageOf(sdkName)}-Sdk`;
}
