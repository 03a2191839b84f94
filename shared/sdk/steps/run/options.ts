import type { HostingOptions } from "../../../forge/servers/index.ts";
import type { SpecOptions } from "../../plan/index.ts";

/** What is passed on to the scripts. Each is remembered from init, unless a later step is given its own. */
export interface ScriptSettings {
  readonly runMode?: "spec-pull-request" | "release" | "batch" | "local";
  readonly apiVersion?: string;
  readonly sdkReleaseType?: "beta" | "stable";
  readonly autorestConfig?: string;
  /** The URL at which out/stagedArtifacts will be served. Default: its file URL. */
  readonly downloadUrlPrefix?: string;
  readonly downloadCommandTemplate?: string;
  /** In minutes, for each script. Default: 60. */
  readonly scriptTimeout?: number;
  /** How many packages build and changelog work on at once. Default: 1. */
  readonly parallel?: number;
  readonly skipBuild?: boolean;
  /** Also generate from the base commit of the spec. */
  readonly compareWithBase?: boolean;
}

export interface StepOptions extends SpecOptions, HostingOptions, ScriptSettings {
  /** Needed by init. */
  readonly sdkName?: string;
  /** Holds the clone, the run's state and out/. Default: sdk-work. */
  readonly workFolder?: string;
  /** A checkout of the SDK repository to use in place of a clone. */
  readonly sdkFolder?: string;
  /** Overrides `configFilePath`. */
  readonly sdkConfigPath?: string;
  /** Such as `2/3`: the second of three equal parts of the selected configs. */
  readonly batch?: string;
}

/** The script settings that were given. One that is false, 0 or empty counts as not given. */
export function pickScriptSettings(options: StepOptions): ScriptSettings {
  const names = [
    "runMode",
    "apiVersion",
    "sdkReleaseType",
    "autorestConfig",
    "downloadUrlPrefix",
    "downloadCommandTemplate",
    "scriptTimeout",
    "parallel",
    "skipBuild",
    "compareWithBase",
  ] as const;
  return Object.fromEntries(names.filter((name) => options[name]).map((name) => [name, options[name]]));
}
