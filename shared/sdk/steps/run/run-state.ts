import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../base/diagnostics/index.ts";
import { readText, requireFormatVersion, resolveUserPath, writeAtomically } from "../../../base/files/index.ts";
import type { SdkDefinition } from "../../config/index.ts";
import type { SpecChange, SpecConfig } from "../../plan/index.ts";
import { type BreakingChange, type PackageOutcome, type RunOutcome, type Step, STEPS } from "../../report/index.ts";
import type { ScriptSettings } from "./options.ts";

/** The messages of one step, about the run or about one package. Any error means that the step failed. */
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
    | "version"
    | "apiChanges"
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

export interface PackageRecord extends StepRecord {
  facts?: PackageFacts;
}

/** Something for each step that has run. A package or a pass is made by generate, so it always has that step's. */
type FromGenerateOn<T> = { generate: T } & Partial<Record<Step, T>>;

/** One call of the generate script, as the git tree of its files after each step that ran a script on them. */
export type Pass = FromGenerateOn<string>;

export interface PackageState {
  readonly name: string;
  /** What its branches are named after, where that is not `name`. */
  readonly branchKey?: string;
  /** The main one of `paths`. */
  readonly folder: string;
  readonly paths: readonly string[];
  /** The index of the pass that made it. */
  readonly pass: number;
  readonly version?: string;
  readonly language?: string;
  readonly readmeMd: readonly string[];
  readonly typespecProject: readonly string[];
  /** The artifacts that the generate output lists, which may not be built yet. */
  readonly listedArtifacts: readonly string[];
  readonly listedApiView?: string;
  /** What the generate script said of breaking changes. */
  readonly claimed: { readonly isBreaking: boolean; readonly isChecked?: boolean; readonly items: readonly string[] };
  /** Kept by step, so that running a step again can forget exactly what it and the later ones did. */
  readonly steps: FromGenerateOn<PackageRecord>;
}

export interface SdkCheckout {
  readonly root: string;
  readonly isOurClone: boolean;
  readonly baseCommit: string;
  readonly branchPrefix: string;
  readonly configPath: string;
  /** The config's text from before any script could change it. */
  readonly configText: string;
  /** For an SDK of engsys-sdk.yml, which has no config in its own repository. */
  readonly definition?: SdkDefinition;
}

export interface Spec extends SpecChange {
  readonly httpsUrl: string;
  readonly isPublic: boolean;
  /** Why the run cannot be published. */
  unpublishable?: string;
  /** Why the run is reported, and gets no branch until the change is merged. */
  readonly heldBack?: string;
  /** The commit from which the last release was made, if it is known, and after a merge the subjects of those since. */
  releasedCommit?: string;
  subjects?: readonly string[];
}

/** How a change bears on an SDK of engsys-sdk.yml. */
export interface DefinedChange {
  /** The changed files that were put into the SDK's checkout, as paths from its root. */
  readonly suppliedFiles: readonly string[];
  /** More than the description of the API changed, so the base needs its own init, and excuses no failure. */
  readonly changesTools: boolean;
  /** The default branch's definition, when the run uses another. */
  readonly baseDefinition?: SdkDefinition;
  /** The version in the manifest before generating. */
  readonly releasedVersion?: string;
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
  spec?: Spec;
  configs: readonly SpecConfig[];
  isSdkConfigDuplicated: boolean;
  sdk?: SdkCheckout;
  /** Absent for other SDKs, and when an earlier release ran init. */
  change?: DefinedChange;
  /** The environment variables that the init script set for later scripts. */
  envs: Readonly<Record<string, string>>;
  /** The git tree of the checkout after init, which each pass starts from. Absent when init failed or had nothing to do. */
  baseline?: string;
  /** The git tree that the checkout was last seen to hold. Absent while a script may be changing it. */
  worktree?: string;
  passes: Pass[];
  /** With compareWithBase: by pass, the tree that generating from the spec's base commit gave. */
  baseTrees?: Record<number, string>;
  /** The tree that generating at the base started from, where that is not `baseline`. */
  baselineAtBase?: string;
  /** What commands get for `{version}`. */
  version?: string;
  packages: PackageState[];
  steps: Partial<Record<Step, StepRecord & { isDone: boolean }>>;
}

/** The first step that has not finished, or undefined when the run is over. */
export function findNextStep({ steps, baseline }: State): Step | undefined {
  // After an init that failed or found nothing to do, the other steps have nothing to add.
  if (steps.init?.isDone && !baseline) return undefined;
  return STEPS.find((step) => !steps[step]?.isDone);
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
