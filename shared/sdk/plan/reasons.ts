// Why a config selects nothing, in words that say what to add.
import { type Diagnostic, didYouMean } from "../../base/diagnostics/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import type { SpecRepoConfig } from "./repo-config.ts";
import type { SpecConfig } from "./spec-config.ts";

export function missingSetting({ kind, path }: SpecConfig, sdkName: string, { emitters }: SpecRepoConfig): Diagnostic {
  const wanted = [...emitters].filter(([, sdk]) => sdk === sdkName).map(([emitter]) => `"${emitter}"`);
  const lack =
    kind === "readme"
      ? `its swagger-to-sdk block has no "- repo: ${sdkName}"`
      : wanted.length > 0
        ? `neither its "emit" nor its "options" has ${listOf(wanted, "or")}`
        : `typespecEmitterToSdkRepositoryMapping has no emitter for ${sdkName}`;
  return { message: `Skipped, because ${lack}.`, location: { path } };
}

export function whyNoSdk(
  { kind, path }: SpecConfig,
  named: readonly string[],
  { sdkNames, emitters }: SpecRepoConfig,
): Diagnostic {
  const unknown = named.filter((name) => !sdkNames.includes(name));
  const message =
    unknown.length > 0
      ? `It names ${listOf(unknown.map(quote), "and", 10)}, which sdkRepositoryMappings lacks.${didYouMean(unknown[0]!, sdkNames)}`
      : named.length > 0
        ? `It names ${listOf(named)}, but is paired with a project, and skipOpenApi is set.`
        : kind === "readme"
          ? "It has no swagger-to-sdk block that names an SDK."
          : `Neither its "emit" nor its "options" has ${listOf([...emitters.keys()].map(quote), "or", 10) || "a mapped emitter"}.`;
  return { message, location: { path } };
}
