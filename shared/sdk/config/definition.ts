export const COMMANDS = ["init", "generate", "build", "changelog"] as const;

/** One SDK of engsys-sdk.yml, checked. It is plain data, because a run's state keeps it. */
export interface SdkDefinition {
  /** These two start at the spec repository's root, and the next two at the SDK's. */
  readonly spec: string;
  readonly watch: readonly string[];
  readonly output: string;
  readonly keep: readonly string[];
  readonly repository?: string;
  readonly commands: Readonly<Record<(typeof COMMANDS)[number], readonly (readonly string[])[]>>;
  readonly breakingChangeDetect?: string | boolean;
  readonly envs: readonly string[];
}
