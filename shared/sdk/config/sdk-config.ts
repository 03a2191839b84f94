import validate from "#validators/sdk-config";
import { InputError } from "../../base/diagnostics/index.ts";
import { type Document, tidyRelativePath } from "../../base/files/index.ts";
import { splitCommandLine } from "../../base/process/index.ts";
import { UserRegex } from "../../base/regex/index.ts";
import { quote } from "../../base/text/index.ts";
import type { SdkDefinition } from "./definition.ts";

/** Every line, no line, or the lines in which a regex is found. */
export type LineFilter = boolean | UserRegex;
type Filters<F> = Record<"showInComment" | "scriptError" | "scriptWarning", F>;

export interface Script {
  /** Its key in the config, such as `buildScript`. */
  readonly name: string;
  readonly words: readonly string[];
  /** In place of `words` and our arguments: whole commands to run in order. */
  readonly commands?: readonly (readonly string[])[];
  readonly envs: readonly string[];
  readonly logPrefix: string;
  readonly stdout: Filters<LineFilter>;
  readonly stderr: Filters<LineFilter>;
  readonly exitResult: "error" | "warning" | "ignore";
  readonly showExitInComment: boolean;
  readonly breakingChangeDetect: LineFilter;
}

/** swagger_to_sdk_config.json in either dialect, with its defaults filled in. */
export interface SdkConfig {
  /** Set when this was translated from engsys-sdk.yml. */
  readonly definition?: SdkDefinition;
  readonly createSdkPullRequests: boolean;
  readonly closeIntegrationPR: boolean;
  readonly draftIntegrationPR: boolean;
  readonly draftGenerationPR: boolean;
  readonly isOnePerConfig: boolean;
  readonly cloneDir: string;
  readonly parseGenerateOutput: boolean;
  readonly hasDryRun: boolean;
  readonly init?: Script;
  readonly generate: Script;
  readonly build?: Script;
  /** The build script has only a `command`, which belongs to another tool. */
  readonly hasForeignBuild: boolean;
  readonly changelog?: Script;
  readonly installInstruction?: Script;
  readonly packageSearch?: { readonly regex: UserRegex; readonly namePrefix: string };
  readonly artifactSearch?: { readonly regex: UserRegex; readonly folder?: string };
  readonly label?: string;
}

interface RawScript {
  path?: string;
  command?: string;
  envs?: string[];
  logPrefix?: string;
  stdout?: Partial<Filters<boolean | string>>;
  stderr?: Partial<Filters<boolean | string>>;
  exitCode?: { result?: Script["exitResult"]; showInComment?: boolean };
  breakingChangeDetect?: boolean | string;
}
type RawSearch = boolean | { searchRegex: string; packageNamePrefix?: string; searchFolder?: string };

interface Raw {
  advancedOptions?: Partial<
    Pick<
      SdkConfig,
      "createSdkPullRequests" | "closeIntegrationPR" | "draftIntegrationPR" | "draftGenerationPR" | "cloneDir"
    >
  > & { generationCallMode?: string };
  initOptions?: { initScript?: RawScript };
  generateOptions: {
    generateScript: RawScript;
    parseGenerateOutput?: boolean;
    preprocessDryRunGetPackageName?: boolean;
  };
  packageOptions?: {
    packageFolderFromFileSearch?: RawSearch;
    buildScript?: RawScript;
    changelogScript?: RawScript;
    breakingChangesLabel?: string;
    breakingChangeLabel?: string;
  };
  artifactOptions?: { artifactPathFromFileSearch?: RawSearch; installInstructionScript?: RawScript };
}

export function readSdkConfig(document: Document): SdkConfig {
  const {
    advancedOptions: advanced = {},
    initOptions,
    generateOptions,
    packageOptions = {},
    artifactOptions = {},
  } = document.check(validate) as Raw;
  const refuse = (keys: string[], problem: string): never => {
    throw new InputError(`${quote(keys.join("."))} ${problem}`, document.locateKeys(...keys));
  };
  const regex = (source: string, keys: string[]): UserRegex =>
    new UserRegex(source, { dialect: "javascript", within: keys.join("."), location: document.locateKeys(...keys) });
  const filter = (value: boolean | string | undefined, keys: string[]): LineFilter =>
    typeof value === "string" ? regex(value, keys) : (value ?? false);
  const inside = (path: string, keys: string[]): string =>
    tidyRelativePath(path) ?? refuse(keys, "must be a relative path that stays inside the checkout.");

  const script = (raw: RawScript | undefined, keys: [string, string], logPrefix?: string): Script | undefined => {
    const words = splitCommandLine(raw?.path ?? "", document.locateKeys(...keys, "path"));
    if (!raw || words.length === 0) return undefined;
    const filters = (stream: "stdout" | "stderr", given: RawScript["stdout"] = {}): Filters<LineFilter> => ({
      showInComment: filter(given.showInComment, [...keys, stream, "showInComment"]),
      scriptError: filter(given.scriptError, [...keys, stream, "scriptError"]),
      scriptWarning: filter(given.scriptWarning, [...keys, stream, "scriptWarning"]),
    });
    return {
      name: keys[1],
      words,
      envs: raw.envs ?? [],
      logPrefix: raw.logPrefix ?? logPrefix ?? raw.path!.trim().split(/[\\/]/).at(-1)!,
      stdout: filters("stdout", raw.stdout),
      stderr: filters("stderr", raw.stderr ?? { scriptWarning: true }),
      exitResult: raw.exitCode?.result ?? "error",
      showExitInComment: raw.exitCode?.showInComment ?? true,
      breakingChangeDetect: filter(raw.breakingChangeDetect, [...keys, "breakingChangeDetect"]),
    };
  };
  const search = (
    raw: RawSearch | undefined,
    keys: string[],
  ): { regex: UserRegex; namePrefix: string; folder?: string } | undefined => {
    if (raw === true) return refuse(keys, 'must be false, or an object with "searchRegex".');
    if (!raw) return undefined;
    const folder = raw.searchFolder ? inside(raw.searchFolder, [...keys, "searchFolder"]) : undefined;
    return { regex: regex(raw.searchRegex, [...keys, "searchRegex"]), namePrefix: raw.packageNamePrefix ?? "", folder };
  };

  const config: SdkConfig = {
    createSdkPullRequests: advanced.createSdkPullRequests ?? true,
    closeIntegrationPR: advanced.closeIntegrationPR ?? true,
    draftIntegrationPR: advanced.draftIntegrationPR ?? true,
    draftGenerationPR: advanced.draftGenerationPR ?? true,
    isOnePerConfig: advanced.generationCallMode === "one-per-config",
    cloneDir: inside(advanced.cloneDir ?? "", ["advancedOptions", "cloneDir"]),
    parseGenerateOutput: generateOptions.parseGenerateOutput ?? true,
    hasDryRun: generateOptions.preprocessDryRunGetPackageName ?? false,
    init: script(initOptions?.initScript, ["initOptions", "initScript"]),
    generate:
      script(generateOptions.generateScript, ["generateOptions", "generateScript"]) ??
      refuse(["generateOptions", "generateScript"], 'needs a "path".'),
    build: script(packageOptions.buildScript, ["packageOptions", "buildScript"], "Build"),
    hasForeignBuild: Boolean(packageOptions.buildScript?.command && !packageOptions.buildScript.path?.trim()),
    changelog: script(packageOptions.changelogScript, ["packageOptions", "changelogScript"], "Changelog"),
    installInstruction: script(
      artifactOptions.installInstructionScript,
      ["artifactOptions", "installInstructionScript"],
      "Inst",
    ),
    packageSearch: search(packageOptions.packageFolderFromFileSearch, [
      "packageOptions",
      "packageFolderFromFileSearch",
    ]),
    artifactSearch: search(artifactOptions.artifactPathFromFileSearch, [
      "artifactOptions",
      "artifactPathFromFileSearch",
    ]),
    label: packageOptions.breakingChangesLabel || packageOptions.breakingChangeLabel || undefined,
  };
  if (!config.parseGenerateOutput && !config.packageSearch) {
    refuse(
      ["generateOptions", "parseGenerateOutput"],
      "is false, so packageOptions.packageFolderFromFileSearch is needed to find the packages.",
    );
  }
  return config;
}
