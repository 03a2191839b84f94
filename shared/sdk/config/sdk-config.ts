import type { UserRegex } from "../../base/regex/index.ts";
import type { SdkDefinition } from "./definition.ts";

/** Every line, no line, or the lines in which a regex is found. */
export type LineFilter = boolean | UserRegex;

/** Which lines of one output stream go into the comment, count as errors, and count as warnings. */
export interface StreamFilters {
  readonly showInComment: LineFilter;
  readonly scriptError: LineFilter;
  readonly scriptWarning: LineFilter;
}

export interface Script {
  /** Its key in the config, such as `buildScript`. */
  readonly name: string;
  /** The program and its own arguments. The step adds more arguments. */
  readonly words: readonly string[];
  /** From engsys-sdk.yml: whole commands, which run in order in place of `words` and get no more arguments. */
  readonly commands?: readonly (readonly string[])[];
  /** The names of the host's environment variables that the script asks for. */
  readonly envs: readonly string[];
  readonly logPrefix: string;
  readonly stdout: StreamFilters;
  readonly stderr: StreamFilters;
  /** What an exit code other than 0 counts as. */
  readonly exitResult: "error" | "warning" | "ignore";
  readonly showExitInComment: boolean;
  readonly breakingChangeDetect: LineFilter;
}

/** A search for files by name, which finds packages or artifacts. */
export interface FileSearch {
  readonly regex: UserRegex;
  /** For packages: put before the folder's name to make the package's. */
  readonly namePrefix: string;
  /** For artifacts: a folder to search besides the package's own. */
  readonly folder?: string;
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
  readonly packageSearch?: FileSearch;
  readonly artifactSearch?: FileSearch;
  /** The label for a breaking change, in place of the language's usual one. */
  readonly label?: string;
}
