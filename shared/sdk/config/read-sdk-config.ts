// Reads swagger_to_sdk_config.json.
import validate from "#validators/sdk-config";
import { InputError } from "../../base/diagnostics/index.ts";
import { type Document, tidyRelativePath } from "../../base/files/index.ts";
import { splitCommandLine } from "../../base/process/index.ts";
import { UserRegex } from "../../base/regex/index.ts";
import { quote } from "../../base/text/index.ts";
import type { FileSearch, LineFilter, Script, SdkConfig, StreamFilters } from "./sdk-config.ts";

type RawFilters = Partial<Record<keyof StreamFilters, boolean | string>>;
type RawSearch = boolean | { searchRegex: string; packageNamePrefix?: string; searchFolder?: string };

interface RawScript {
  path?: string;
  command?: string;
  envs?: string[];
  logPrefix?: string;
  stdout?: RawFilters;
  stderr?: RawFilters;
  exitCode?: { result?: Script["exitResult"]; showInComment?: boolean };
  breakingChangeDetect?: boolean | string;
}

interface RawAdvancedOptions {
  createSdkPullRequests?: boolean;
  closeIntegrationPR?: boolean;
  draftIntegrationPR?: boolean;
  draftGenerationPR?: boolean;
  cloneDir?: string;
  generationCallMode?: string;
}

interface RawGenerateOptions {
  generateScript: RawScript;
  parseGenerateOutput?: boolean;
  preprocessDryRunGetPackageName?: boolean;
}

interface RawPackageOptions {
  packageFolderFromFileSearch?: RawSearch;
  buildScript?: RawScript;
  changelogScript?: RawScript;
  breakingChangesLabel?: string;
  breakingChangeLabel?: string;
}

interface RawConfig {
  advancedOptions?: RawAdvancedOptions;
  initOptions?: { initScript?: RawScript };
  generateOptions: RawGenerateOptions;
  packageOptions?: RawPackageOptions;
  artifactOptions?: { artifactPathFromFileSearch?: RawSearch; installInstructionScript?: RawScript };
}

/** A place in the config, for locating a mistake there. */
class Setting {
  constructor(
    private readonly document: Document,
    private readonly keys: readonly string[] = [],
  ) {}

  get name(): string {
    return this.keys.at(-1)!;
  }

  at(...keys: string[]): Setting {
    return new Setting(this.document, [...this.keys, ...keys]);
  }

  error(problem: string): InputError {
    return new InputError(`${quote(this.keys.join("."))} ${problem}`, this.document.locateKeys(...this.keys));
  }

  toWords(commandLine: string): string[] {
    return splitCommandLine(commandLine, this.document.locateKeys(...this.keys));
  }

  toRegex(source: string): UserRegex {
    const location = this.document.locateKeys(...this.keys);
    return new UserRegex(source, { dialect: "javascript", within: this.keys.join("."), location });
  }

  toFilter(value: boolean | string = false): LineFilter {
    return typeof value === "string" ? this.toRegex(value) : value;
  }

  toPath(path: string): string {
    const tidy = tidyRelativePath(path);
    if (tidy === undefined) throw this.error("must be a relative path that stays inside the checkout.");
    return tidy;
  }
}

export function readSdkConfig(document: Document): SdkConfig {
  const {
    advancedOptions = {},
    initOptions = {},
    generateOptions,
    packageOptions = {},
    artifactOptions = {},
  } = document.check(validate) as RawConfig;
  const { buildScript, changelogScript, packageFolderFromFileSearch } = packageOptions;
  const { installInstructionScript, artifactPathFromFileSearch } = artifactOptions;
  const root = new Setting(document);
  const inPackages = root.at("packageOptions");
  const inArtifacts = root.at("artifactOptions");

  const config: SdkConfig = {
    ...readAdvancedOptions(advancedOptions, root.at("advancedOptions")),
    init: readScript(initOptions.initScript, root.at("initOptions", "initScript")),
    ...readGenerateOptions(generateOptions, root.at("generateOptions")),
    build: readScript(buildScript, inPackages.at("buildScript"), "Build"),
    hasForeignBuild: Boolean(buildScript?.command && !buildScript.path?.trim()),
    changelog: readScript(changelogScript, inPackages.at("changelogScript"), "Changelog"),
    installInstruction: readScript(installInstructionScript, inArtifacts.at("installInstructionScript"), "Inst"),
    packageSearch: readSearch(packageFolderFromFileSearch, inPackages.at("packageFolderFromFileSearch")),
    artifactSearch: readSearch(artifactPathFromFileSearch, inArtifacts.at("artifactPathFromFileSearch")),
    label: packageOptions.breakingChangesLabel || packageOptions.breakingChangeLabel || undefined,
  };
  if (!config.parseGenerateOutput && !config.packageSearch) {
    throw root
      .at("generateOptions", "parseGenerateOutput")
      .error("is false, so packageOptions.packageFolderFromFileSearch is needed to find the packages.");
  }
  return config;
}

function readAdvancedOptions(
  raw: RawAdvancedOptions,
  setting: Setting,
): Pick<SdkConfig, Exclude<keyof RawAdvancedOptions, "generationCallMode"> | "isOnePerConfig"> {
  return {
    createSdkPullRequests: raw.createSdkPullRequests ?? true,
    closeIntegrationPR: raw.closeIntegrationPR ?? true,
    draftIntegrationPR: raw.draftIntegrationPR ?? true,
    draftGenerationPR: raw.draftGenerationPR ?? true,
    isOnePerConfig: raw.generationCallMode === "one-per-config",
    cloneDir: setting.at("cloneDir").toPath(raw.cloneDir ?? ""),
  };
}

function readGenerateOptions(
  raw: RawGenerateOptions,
  setting: Setting,
): Pick<SdkConfig, "generate" | "parseGenerateOutput" | "hasDryRun"> {
  const scriptSetting = setting.at("generateScript");
  const generate = readScript(raw.generateScript, scriptSetting);
  if (!generate) throw scriptSetting.error('needs a "path".');
  return {
    generate,
    parseGenerateOutput: raw.parseGenerateOutput ?? true,
    hasDryRun: raw.preprocessDryRunGetPackageName ?? false,
  };
}

/** Returns undefined for a script that is absent or has a blank `path`. */
function readScript(raw: RawScript | undefined, setting: Setting, defaultLogPrefix?: string): Script | undefined {
  if (!raw?.path) return undefined;
  const words = setting.at("path").toWords(raw.path);
  if (words.length === 0) return undefined;
  const fileName = raw.path.trim().split(/[\\/]/).at(-1)!;
  return {
    name: setting.name,
    words,
    envs: raw.envs ?? [],
    logPrefix: raw.logPrefix ?? defaultLogPrefix ?? fileName,
    stdout: readFilters(raw.stdout ?? {}, setting.at("stdout")),
    stderr: readFilters(raw.stderr ?? { scriptWarning: true }, setting.at("stderr")),
    exitResult: raw.exitCode?.result ?? "error",
    showExitInComment: raw.exitCode?.showInComment ?? true,
    breakingChangeDetect: setting.at("breakingChangeDetect").toFilter(raw.breakingChangeDetect),
  };
}

function readFilters(raw: RawFilters, setting: Setting): StreamFilters {
  return {
    showInComment: setting.at("showInComment").toFilter(raw.showInComment),
    scriptError: setting.at("scriptError").toFilter(raw.scriptError),
    scriptWarning: setting.at("scriptWarning").toFilter(raw.scriptWarning),
  };
}

function readSearch(raw: RawSearch | undefined, setting: Setting): FileSearch | undefined {
  if (raw === true) throw setting.error('must be false, or an object with "searchRegex".');
  if (!raw) return undefined;
  const folder = raw.searchFolder ? setting.at("searchFolder").toPath(raw.searchFolder) : undefined;
  const regex = setting.at("searchRegex").toRegex(raw.searchRegex);
  return { regex, namePrefix: raw.packageNamePrefix ?? "", folder };
}
