// engsys-sdk.yml, and its translation into the config that the steps run.
import validate from "#validators/engsys-sdk";
import { didYouMean, InputError } from "../../base/diagnostics/index.ts";
import { childOf, type Document, isWithin, tidyRelativePath } from "../../base/files/index.ts";
import { needsShell, splitCommandLine } from "../../base/process/index.ts";
import { UserRegex } from "../../base/regex/index.ts";
import { quote } from "../../base/text/index.ts";
import { parseRepo } from "../../forge/servers/index.ts";
import { COMMANDS, type SdkDefinition } from "./definition.ts";
import type { Script, SdkConfig } from "./sdk-config.ts";

export const SDK_FILE = "engsys-sdk.yml";
export const SDK_NAME = /^[a-z\d][a-z\d._-]{0,99}$/;

const PLACEHOLDERS = ["{spec}", "{output}"];
/** What tools need to find their runtimes and registries, since there is no wrapper script to set them. */
const USUAL_ENVS = [
  ...["HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY", "NPM_CONFIG_REGISTRY"].flatMap((name) => [name, name.toLowerCase()]),
  ...["NODE_EXTRA_CA_CERTS", "SSL_CERT_FILE", "JAVA_HOME", "DOTNET_ROOT", "LANG", "CI"],
];

export function readSdkFile(document: Document): Map<string, SdkDefinition> {
  const { sdks } = document.check(validate) as { sdks: Record<string, Pick<SdkDefinition, "breakingChangeDetect">> };
  const [repeated] = document.repeatedKeys;
  if (repeated) throw new InputError(repeated.message.replace("; this last one counts", ""), repeated.location);
  const entries = Object.entries(sdks).map(([name, { breakingChangeDetect }]) => {
    if (!SDK_NAME.test(name) || name.endsWith("-pr"))
      throw new InputError(
        `The name ${quote(name)} must be of lower-case letters, digits and . _ -, and not end in -pr.`,
        document.locateKeys("sdks", name),
      );
    return [name, readDefinition(document.at("sdks", name), breakingChangeDetect)] as const;
  });
  return new Map(entries);
}

function readDefinition(sdk: Document, breakingChangeDetect: string | boolean | undefined): SdkDefinition {
  const refuse = (key: string, problem: string): never => {
    throw new InputError(`${quote(key)} ${problem}`, sdk.locateKeys(key));
  };
  const texts = (key: string): string[] =>
    sdk
      .at(key)
      .items()
      .map((item) => item.text());
  const paths = (key: string): string[] =>
    texts(key).map((path) => {
      if (/[*?]/.test(path)) refuse(key, "takes files and folders, not patterns.");
      return tidyRelativePath(path) ?? refuse(key, `has ${quote(path)}, which is not a path inside the repository.`);
    });
  const command = (key: string, line: string): string[] => {
    const words = splitCommandLine(line, sdk.locateKeys(key));
    if (words.length === 0) refuse(key, "has an empty command.");
    if (/\n\s*\S/.test(line) || needsShell(line))
      refuse(key, "is run with no shell. Write several commands as a list, or name a script.");
    for (const [word] of line.matchAll(/(?<!\$)\{\w+\}/g)) {
      const hint = PLACEHOLDERS.includes(word) ? "" : didYouMean(word, PLACEHOLDERS);
      if (hint) refuse(key, `has ${word}, which is not filled in.${hint}`);
    }
    return words;
  };

  const [spec = refuse("spec", "is empty.")] = paths("spec");
  const output =
    paths("output")[0] || refuse("output", "is emptied before generating, so it must be a folder below the root.");
  const [repository] = texts("repository");
  if (repository) parseRepo(repository, "any", sdk.locateKeys("repository"));
  else if (isWithin(output, spec)) refuse("output", "holds the spec, which would be deleted.");
  const commands = Object.fromEntries(
    COMMANDS.map((key) => [key, texts(key).map((line) => command(key, line))]),
  ) as Record<(typeof COMMANDS)[number], string[][]>;
  if (commands.generate.length === 0) refuse("generate", "needs a command.");
  if (breakingChangeDetect && commands.changelog.length === 0)
    refuse("breakingChangeDetect", "needs a changelog command.");
  if (typeof breakingChangeDetect === "string")
    new UserRegex(breakingChangeDetect, {
      dialect: "javascript",
      within: "breakingChangeDetect",
      location: sdk.locateKeys("breakingChangeDetect"),
    });
  const keep = paths("keep").map((path) => childOf(output, path));
  return { spec, watch: paths("watch"), output, keep, repository, commands, breakingChangeDetect, envs: texts("envs") };
}

export function configOf(definition: SdkDefinition): SdkConfig {
  const { commands, breakingChangeDetect: detect = false, envs } = definition;
  const unjudged = { showInComment: false, scriptError: false, scriptWarning: false };
  const script = (name: keyof typeof commands): Script | undefined =>
    commands[name][0] && {
      name,
      words: commands[name][0],
      commands: commands[name],
      envs: [...USUAL_ENVS, ...envs],
      logPrefix: name,
      stdout: unjudged,
      stderr: unjudged,
      exitResult: "error",
      showExitInComment: false,
      breakingChangeDetect:
        typeof detect === "string"
          ? new UserRegex(detect, { dialect: "javascript", within: "breakingChangeDetect" })
          : detect,
    };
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
    init: script("init"),
    generate: script("generate")!,
    build: script("build"),
    changelog: script("changelog"),
  };
}
