import type { Host } from "../../../base/command/index.ts";
import type { SdkConfig } from "../../config/index.ts";
import type { Span } from "../../../base/tracing/index.ts";
import type { Recorder } from "./issue-recorder.ts";
import type { SdkCheckout, State, WorkFolder } from "./run-state.ts";
import type { Transcript } from "./script-log.ts";
import type { Worktree } from "./checkout-snapshots.ts";

/** What any step has. */
export interface Run {
  readonly host: Host;
  readonly work: WorkFolder;
  readonly state: State;
  readonly recorder: Recorder;
  readonly transcript: Transcript;
  readonly span: Span;
}

/** What a step has once the SDK is checked out. Work on a package gets its own recorder, transcript and span. */
export interface Context extends Run {
  readonly spec: NonNullable<State["spec"]>;
  readonly sdk: SdkCheckout;
  readonly config: SdkConfig;
  readonly worktree: Worktree;
  readonly tempFolder: string;
}
