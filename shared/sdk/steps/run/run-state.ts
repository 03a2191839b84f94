import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../base/diagnostics/index.ts";
import { readText, requireFormatVersion, resolveUserPath, writeAtomically } from "../../../base/files/index.ts";
import type { SdkDefinition } from "../../config/index.ts";
import type { SpecChange, SpecConfig } from "../../plan/index.ts";
import type { BreakingChange, PackageOutcome, RunOutcome, Step } from "../../report/index.ts";
import type { ScriptSettings } from "./options.ts";

/** What one step had to say of the run or of one package. Any error means that it failed. */
export interface StepRecord {
  readonly errors: string[];
  readonly warnings: string[];
  /** The lines chosen for the comment. */
  readonly notes: string[];
  /** The errors are also there at the spec's base commit, and count as a warning. */
  isInherited?: boolean;
}

/** What a step found out about a package. A later step's facts replace an earlier one's. */
export interface PackageFacts extends Partial<
  Pick<
    PackageOutcome,
    | "artifactPaths"
    | "stagedFolder"
    | "apiViewArtifact"
    | "changelog"
    | "instructions"
    | "changes"
    | "diff"
    | "drift"
    | "ignored"
  >
> {
  readonly breaking?: BreakingChange;
}

export interface PackageState {
  readonly name: string;
  readonly folder: string;
  readonly paths: readonly string[];
  /** The index of the pass that made it. */
  readonly pass: number;
  readonly version?: string;
  readonly language?: string;
  readonly readmeMd: readonly string[];
  readonly typespecProject: readonly string[];
  readonly listedArtifacts: readonly string[];
  readonly listedApiView?: string;
  /** What the generate script said of breaking changes. */
  readonly claimed: { readonly isBreaking: boolean; readonly isChecked?: boolean; readonly items: readonly string[] };
  /** Kept by step, so that running a step again can forget exactly what it and the later ones did. */
  readonly steps: Partial<Record<Step, StepRecord & { facts?: PackageFacts }>>;
}

export interface SdkCheckout {
  readonly root: string;
  readonly isOurClone: boolean;
  readonly baseCommit: string;
  readonly branchPrefix: string;
  readonly configPath: string;
  /** As it was before any script could change it. */
  readonly configText: string;
  /** In place of a config in the SDK's repository. */
  readonly definition?: SdkDefinition;
}

/** state.json: all that one step leaves for the next. */
export interface State {
  readonly formatVersion: 1;
  readonly sdkName: string;
  readonly startedAt: number;
  readonly batch: RunOutcome["batch"];
  readonly traceparent?: string;
  settings: ScriptSettings;
  /** The folder below the work folder for the files that are exchanged with scripts. */
  tempName: string;
  repeatCommand?: string;
  spec?: SpecChange & { readonly httpsUrl: string; readonly isPublic: boolean; unpublishable?: string };
  configs: readonly SpecConfig[];
  isSdkConfigDuplicated: boolean;
  sdk?: SdkCheckout;
  /** From the init script. */
  envs: Readonly<Record<string, string>>;
  /** The git tree of the checkout after init, which each pass starts from. Absent when init failed or had no work. */
  baseline?: string;
  /** The git tree that the checkout was last seen to hold. Absent while a script may be changing it. */
  worktree?: string;
  /** The git tree of each pass after each step. */
  passes: Partial<Record<Step, string>>[];
  /** With compareWithBase: by pass, the tree that generating from the spec's base commit gave. */
  baseTrees?: Record<number, string>;
  packages: PackageState[];
  steps: Partial<Record<Step, StepRecord & { isDone: boolean }>>;
}

export class WorkFolder {
  readonly path: string;
  readonly out: string;
  readonly stateFile: string;

  constructor(cwd: string, path = "sdk-work") {
    this.path = resolveUserPath(cwd, path);
    this.out = join(this.path, "out");
    this.stateFile = join(this.path, "state.json");
  }
}

export function readState({ stateFile }: WorkFolder): State | undefined {
  if (!existsSync(stateFile)) return undefined;
  const text = readText(stateFile, { maxMebibytes: 256 });
  let state: unknown;
  try {
    state = JSON.parse(text);
  } catch (cause) {
    throw new InputError(
      "The run's state is damaged. Delete the file, and start again from init.",
      { path: stateFile },
      { cause },
    );
  }
  requireFormatVersion(state, 1, stateFile);
  return state as State;
}

export function writeState({ stateFile }: WorkFolder, state: State): void {
  writeAtomically(stateFile, `${JSON.stringify(state)}\n`);
}
