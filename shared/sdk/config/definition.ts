export type CommandName = "init" | "generate" | "build" | "changelog";

export type RunFrom = "default-branch" | "change";

/** One SDK of engsys-sdk.yml, checked. It is plain data, because a run's state keeps it. */
export interface SdkDefinition {
  /** `spec` and `watch` are paths from the spec repository's root. */
  readonly spec: string;
  readonly watch: readonly string[];
  /** `output` and `keep` are paths from the SDK repository's root. */
  readonly output: string;
  readonly keep: readonly string[];
  readonly repository?: string;
  /** The command lines under each key, each split into words. */
  readonly commands: Readonly<Record<CommandName, readonly (readonly string[])[]>>;
  readonly breakingChangeDetect?: string | boolean;
  readonly envs: readonly string[];
  /** The OpenAPI description that generate emits, from the SDK repository's root. */
  readonly openapi?: string;
  readonly version?: "auto";
  /** Whose files run for an open pull request. Default: the default branch's. */
  readonly runFrom?: RunFrom;
  /** The other SDKs' folders that lie inside `output`. */
  readonly nestedOutputs?: readonly string[];
}
