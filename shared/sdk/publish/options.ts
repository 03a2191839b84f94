import type { HostingOptions } from "../../forge/servers/index.ts";
import type { HttpOptions } from "../../forge/http/index.ts";
import type { SpecOptions } from "../plan/index.ts";

/** All of these are trusted, unlike the out/ folder. */
export interface PublishOptions extends SpecOptions, HostingOptions {
  readonly sdkName?: string;
  readonly sdkConfigPath?: string;
  /** How far to go. Default: `none`, or `pull-requests` for a dry run. */
  readonly publish?: "none" | "branches" | "pull-requests";
  /** Report every action and take none. */
  readonly dryRun?: boolean;
  /** When given, a commit may touch only what lies in these files and folders of the SDK repository. */
  readonly allowedPaths?: readonly string[];
  readonly http?: HttpOptions;
}
