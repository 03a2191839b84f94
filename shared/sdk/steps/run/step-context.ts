import { relative } from "node:path";
import type { Host } from "../../../base/command/index.ts";
import type { Span } from "../../../base/tracing/index.ts";
import type { SdkConfig } from "../../config/index.ts";
import type { CheckoutSnapshots } from "./checkout-snapshots.ts";
import type { IssueRecorder } from "./issue-recorder.ts";
import type { SdkCheckout, Spec, State, WorkFolder } from "./run-state.ts";
import type { ScriptLog } from "./script-log.ts";

/** What every step has from its start. */
export interface Run {
  readonly host: Host;
  readonly work: WorkFolder;
  readonly state: State;
  readonly recorder: IssueRecorder;
  readonly scriptLog: ScriptLog;
  readonly span: Span;
}

/** What there is once the SDK is checked out. */
export interface Workspace {
  readonly spec: Spec;
  readonly sdk: SdkCheckout;
  readonly config: SdkConfig;
  readonly snapshots: CheckoutSnapshots;
  readonly tempFolder: string;
}

/** What running a script takes. */
export interface ScriptContext extends Run, Workspace {}

/** What the steps after init have. Each package gets a copy with its own recorder, script log and span. */
export interface Context extends ScriptContext {
  /** The git tree of the checkout after init, which each pass starts from. */
  readonly baseline: string;
}

/** A path as a script is given it: from the SDK's root, where scripts run, and with forward slashes. */
export function pathForScript({ root }: SdkCheckout, path: string): string {
  return relative(root, path).replaceAll("\\", "/");
}
