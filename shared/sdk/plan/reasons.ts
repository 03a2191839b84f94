// Why a config selects nothing, in words that say what to add.
import { type Diagnostic, didYouMean } from "../../base/diagnostics/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import type { SpecRepoConfig } from "./repo-config.ts";
import type { SpecConfig } from "./spec-config.ts";

const MOST_LISTED = 10;

/** Says what a config lacks to select one SDK. */
export function explainSkip(config: SpecConfig, sdkName: string, repoConfig: SpecRepoConfig): Diagnostic {
  return { message: `Skipped, because ${describeLack(config, sdkName, repoConfig)}.`, location: { path: config.path } };
}

function describeLack({ kind }: SpecConfig, sdkName: string, { emitters }: SpecRepoConfig): string {
  if (kind === "readme") return `its swagger-to-sdk block has no "- repo: ${sdkName}"`;
  const wanted = [...emitters].filter(([, sdk]) => sdk === sdkName).map(([emitter]) => `"${emitter}"`);
  if (wanted.length === 0) return `typespecEmitterToSdkRepositoryMapping has no emitter for ${sdkName}`;
  return `neither its "emit" nor its "options" has ${listOf(wanted, "or")}`;
}

/** Says why a config gave no SDK a job. `named` are the SDKs that it names. */
export function explainNoSdk(config: SpecConfig, named: readonly string[], repoConfig: SpecRepoConfig): Diagnostic {
  return { message: describeNoSdk(config, named, repoConfig), location: { path: config.path } };
}

function describeNoSdk({ kind }: SpecConfig, named: readonly string[], { sdkNames, emitters }: SpecRepoConfig): string {
  const unknown = named.filter((name) => !sdkNames.includes(name));
  if (unknown.length > 0)
    return `It names ${listOf(unknown.map(quote), "and", MOST_LISTED)}, which sdkRepositoryMappings lacks.${didYouMean(unknown[0]!, sdkNames)}`;
  if (named.length > 0) return `It names ${listOf(named)}, but is paired with a project, and skipOpenApi is set.`;
  if (kind === "readme") return "It has no swagger-to-sdk block that names an SDK.";
  const wanted = listOf([...emitters.keys()].map(quote), "or", MOST_LISTED) || "a mapped emitter";
  return `Neither its "emit" nor its "options" has ${wanted}.`;
}
