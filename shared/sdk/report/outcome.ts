import { join } from "node:path";
import validate from "#validators/sdk-outcome";
import { readDocument, requireFormatVersion, writeAtomically } from "../../base/files/index.ts";
import type { Change } from "../../repository/git/index.ts";
import type { Result } from "../../base/command/index.ts";
import type { ApiChange } from "../api/index.ts";

export const STEPS = ["init", "generate", "build", "changelog", "install-instructions"] as const;
export type Step = (typeof STEPS)[number];
export const STEP_TASKS: Record<Step, string> = {
  init: "SdkInit",
  generate: "SdkGenerate",
  build: "SdkBuild",
  changelog: "SdkChangelog",
  "install-instructions": "SdkInstallInstructions",
};

/** The layout of a work folder's out/. */
export const OUT_FILES = {
  outcome: "outcome.json",
  /** A git pack of the files that the packages add or change. */
  pack: "changes.pack",
  report: "execution-report.json",
  staged: "stagedArtifacts",
  logs: "logs",
  fullLog: "logs/full.log",
  issues: "logs/issues.json",
  comment: "logs/comment.md",
  leftOut: "logs/left-out.txt",
} as const;

export interface Failure {
  readonly step: string;
  readonly error: string;
  /** The spec's base commit fails in the same way, so the result is only a warning. Nothing is published, though. */
  readonly isInherited?: boolean;
}

export interface FileChange {
  readonly path: string;
  readonly kind: "added" | "changed" | "removed";
  readonly insertions: number;
  readonly deletions: number;
}

/** The numbers of files of each kind, and of lines. */
export interface DiffSummary extends Readonly<Record<FileChange["kind"] | "insertions" | "deletions", number>> {
  /** Only the first few files are listed. */
  readonly files: readonly FileChange[];
  readonly excerpt?: string;
}

export interface BreakingChange {
  readonly isPresent: boolean;
  /** Whether any script looked for a breaking change. Earlier releases did not record it. */
  readonly isChecked?: boolean;
  readonly earnsLabel: boolean;
  readonly isSuppressed: boolean;
  readonly label?: string;
  readonly items: readonly string[];
  /** The package's lines in sdk-suppressions.yaml. */
  readonly presentSuppressions: readonly string[];
  /** The items that sdk-suppressions.yaml lacks. */
  readonly absentSuppressions: readonly string[];
}

export interface Publication {
  readonly branch?: string;
  readonly commit?: string;
  readonly pullRequestUrl?: string;
}

export interface PackageOutcome extends Publication {
  readonly packageName: string;
  /** What its branches are named after, where that is not `packageName`. */
  readonly branchKey?: string;
  readonly serviceName?: string;
  readonly result: Result;
  readonly failure?: Failure;
  readonly version?: string;
  readonly language?: string;
  /** The files and folders that make up the package, from the SDK's root. */
  readonly paths: readonly string[];
  /** The lines chosen for the comment. */
  readonly notes: readonly string[];
  readonly readmeMd: readonly string[];
  readonly typespecProject: readonly string[];
  readonly artifactPaths: readonly string[];
  /** `stagedFolder` and `apiViewArtifact` are paths from out/. */
  readonly stagedFolder?: string;
  readonly apiViewArtifact?: string;
  readonly changelog?: string;
  /** The first of the changes to its OpenAPI description, the worst first. */
  readonly apiChanges?: readonly ApiChange[];
  readonly instructions?: { readonly full: string; readonly lite?: string };
  readonly breaking: BreakingChange;
  readonly baseCommit?: string;
  /** What the package changes in `baseCommit`. */
  readonly changes?: readonly Change[];
  /** A summary of `changes`. When there is a `drift`, it covers only what the spec change does. */
  readonly diff?: DiffSummary;
  /** What would change in the SDK even without the spec change: the result of generating from the base commit. */
  readonly drift?: DiffSummary;
  /** The first few paths in the package that git ignores. */
  readonly ignored?: readonly string[];
}

/** A run's results so far. It holds all that publishing needs, and no path of the machine that made it. */
export interface RunOutcome {
  readonly formatVersion: 1;
  readonly sdkName: string;
  /** In milliseconds. */
  readonly startedAt: number;
  readonly batch: { readonly number: number; readonly of: number };
  readonly traceparent?: string;
  /** Absent once all steps have run. */
  readonly nextStep?: Step;
  readonly result: Result | "notEnabled";
  /** A failure of the run itself, as opposed to one of a package. */
  readonly failure?: Failure;
  readonly notes: readonly string[];
  readonly repeatCommand?: string;
  readonly generateFromTypeSpec?: boolean;
  readonly isSdkConfigDuplicated?: boolean;
  /** Absent when the run failed before it could read the spec checkout. */
  readonly spec?: {
    readonly repo: string;
    readonly pr?: number;
    readonly earlierPrs?: readonly number[];
    /** Why the run cannot be published: the code was generated from something other than `commit`. */
    readonly unpublishable?: string;
    /** Why the run is only reported, and gets no branch until the change is merged. */
    readonly heldBack?: string;
    /** For a release of an SDK of engsys-sdk.yml: the spec commit of the release before, and the subjects of those since. */
    readonly releasedCommit?: string;
    readonly subjects?: readonly string[];
    readonly isMerged: boolean;
    readonly commit: string;
    readonly headCommit: string;
    readonly subject: string;
    readonly time: number;
  };
  readonly packages: readonly PackageOutcome[];
}

export function countFiles({ added, changed, removed }: DiffSummary): number {
  return added + changed + removed;
}

/** Whether any script looked for breaking changes. In an outcome that lacks `isChecked`, a changelog counts as a check. */
export function wasChecked({ breaking, changelog }: PackageOutcome): boolean {
  return breaking.isPresent || (breaking.isChecked ?? changelog !== undefined);
}

export function writeOutcome(outFolder: string, outcome: RunOutcome): void {
  writeAtomically(join(outFolder, OUT_FILES.outcome), `${JSON.stringify(outcome)}\n`);
}

export function readOutcome(outFolder: string): RunOutcome {
  const document = readDocument(join(outFolder, OUT_FILES.outcome), { maxMebibytes: 64 });
  requireFormatVersion(document.plain(), 1, document.path);
  const outcome = document.check(validate) as RunOutcome;
  // The file may come from an untrusted job, and only publishing may say where a package went.
  return {
    ...outcome,
    packages: outcome.packages.map((item) => ({
      ...item,
      branch: undefined,
      commit: undefined,
      pullRequestUrl: undefined,
    })),
  };
}
