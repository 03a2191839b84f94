// Translates an SDK of engsys-sdk.yml into the config that the steps run.
import type { CommandName, SdkDefinition } from "./definition.ts";
import type { Script, SdkConfig, StreamFilters } from "./sdk-config.ts";
import { compileBreakingChangeRegex } from "./sdk-file.ts";

/** What tools need to find their runtimes and registries, since there is no wrapper script to set them. */
const USUAL_ENVS = [
  ...["HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY", "NPM_CONFIG_REGISTRY"].flatMap((name) => [name, name.toLowerCase()]),
  ...["NODE_EXTRA_CA_CERTS", "SSL_CERT_FILE", "JAVA_HOME", "DOTNET_ROOT", "LANG", "CI"],
];

/** Only a command's exit code decides whether it failed. */
const NO_FILTERS: StreamFilters = { showInComment: false, scriptError: false, scriptWarning: false };

export function configOf(definition: SdkDefinition): SdkConfig {
  const scriptIfAny = (name: CommandName): Script | undefined =>
    definition.commands[name].length > 0 ? toScript(definition, name) : undefined;
  return {
    definition,
    createSdkPullRequests: true,
    // No release tool stands behind this file, so the release pull request is left open for people to merge.
    closeIntegrationPR: false,
    draftIntegrationPR: false,
    draftGenerationPR: true,
    isOnePerConfig: false,
    cloneDir: "",
    parseGenerateOutput: false,
    hasDryRun: false,
    hasForeignBuild: false,
    init: scriptIfAny("init"),
    generate: toScript(definition, "generate"),
    build: scriptIfAny("build"),
    changelog: scriptIfAny("changelog"),
  };
}

/** The definition must have a command under `name`. */
function toScript({ commands, envs, breakingChangeDetect: detect = false }: SdkDefinition, name: CommandName): Script {
  return {
    name,
    words: commands[name][0]!,
    commands: commands[name],
    envs: [...USUAL_ENVS, ...envs],
    logPrefix: name,
    stdout: NO_FILTERS,
    stderr: NO_FILTERS,
    exitResult: "error",
    showExitInComment: false,
    breakingChangeDetect: typeof detect === "string" ? compileBreakingChangeRegex(detect) : detect,
  };
}
