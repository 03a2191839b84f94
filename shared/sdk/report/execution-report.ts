import { join } from "node:path";
import { writeAtomically } from "../../base/files/index.ts";
import type { Result } from "../../base/command/index.ts";
import { renderComment } from "./comment.ts";
import { OUT_FILES, type PackageOutcome, type Publication, type RunOutcome, wasChecked } from "./outcome.ts";

export interface PackageReport extends Publication {
  readonly packageName: string;
  readonly serviceName?: string;
  readonly result: Result | "inProgress";
  readonly version?: string;
  readonly language?: string;
  readonly readmeMd: readonly string[];
  readonly typespecProject: readonly string[];
  /** From the SDK's root. */
  readonly artifactPaths: readonly string[];
  /** The staged copy. */
  readonly apiViewArtifact?: string;
  readonly installInstructions?: string;
  readonly changelog?: string;
  readonly hasBreakingChange: boolean;
  /** False when no script looked for breaking changes. */
  readonly isBreakingChangeChecked: boolean;
  readonly breakingChangeItems: readonly string[];
  readonly breakingChangeLabel?: string;
  readonly shouldLabelBreakingChange: boolean;
  readonly areBreakingChangeSuppressed: boolean;
  readonly presentBreakingChangeSuppressions: readonly string[];
  readonly absentBreakingChangeSuppressions: readonly string[];
  readonly failedStep?: string;
  readonly error?: string;
}

/** execution-report.json, with spec-gen-sdk's fields and a few more. */
export interface ExecutionReport {
  readonly formatVersion: 1;
  readonly executionResult: Result | "inProgress" | "notEnabled";
  readonly failedStep?: string;
  readonly error?: string;
  readonly packages: readonly PackageReport[];
  readonly fullLogPath: string;
  /** The file that holds the comment's content. */
  readonly filteredLogPath: string;
  /** The file that lists the errors and warnings of each step. */
  readonly vsoLogPath: string;
  readonly stagedArtifactsFolder: string;
  /** The folder of the last package that has staged artifacts. */
  readonly sdkArtifactFolder?: string;
  readonly generateFromTypeSpec: boolean;
  readonly isSdkConfigDuplicated: boolean;
}

/** Writes the report and the comment's content into `outFolder`, and the report also into `tempFolder`. */
export function writeReports(
  outcome: RunOutcome,
  outFolder: string,
  tempFolder: string,
): { report: ExecutionReport; reportPath: string } {
  const report = toReport(outcome, outFolder);
  const reportPath = join(tempFolder, OUT_FILES.report);
  for (const path of [reportPath, join(outFolder, OUT_FILES.report)])
    writeAtomically(path, `${JSON.stringify(report, null, 2)}\n`, { followLink: false });
  writeAtomically(report.filteredLogPath, renderComment(outcome), { followLink: false });
  return { report, reportPath };
}

export function toReport(outcome: RunOutcome, outFolder: string): ExecutionReport {
  const lastStaged = outcome.packages.findLast(({ stagedFolder }) => stagedFolder);
  return {
    formatVersion: 1,
    executionResult: resultSoFar(outcome.result, outcome),
    failedStep: outcome.failure?.step,
    error: outcome.failure?.error,
    packages: outcome.packages.map((item) => toPackageReport(item, outcome, outFolder)),
    fullLogPath: join(outFolder, OUT_FILES.fullLog),
    filteredLogPath: join(outFolder, OUT_FILES.comment),
    vsoLogPath: join(outFolder, OUT_FILES.issues),
    stagedArtifactsFolder: join(outFolder, OUT_FILES.staged),
    sdkArtifactFolder: lastStaged?.stagedFolder && join(outFolder, lastStaged.stagedFolder),
    generateFromTypeSpec: outcome.generateFromTypeSpec ?? false,
    isSdkConfigDuplicated: outcome.isSdkConfigDuplicated ?? false,
  };
}

function toPackageReport(item: PackageOutcome, outcome: RunOutcome, outFolder: string): PackageReport {
  return {
    packageName: item.packageName,
    serviceName: item.serviceName,
    result: resultSoFar(item.result, outcome),
    failedStep: item.failure?.step,
    error: item.failure?.error,
    version: item.version,
    language: item.language,
    readmeMd: item.readmeMd,
    typespecProject: item.typespecProject,
    artifactPaths: item.artifactPaths,
    apiViewArtifact: item.apiViewArtifact && join(outFolder, item.apiViewArtifact),
    installInstructions: item.instructions?.full,
    changelog: item.changelog,
    hasBreakingChange: item.breaking.isPresent,
    isBreakingChangeChecked: wasChecked(item),
    breakingChangeItems: item.breaking.items,
    breakingChangeLabel: item.breaking.label,
    shouldLabelBreakingChange: item.breaking.earnsLabel,
    areBreakingChangeSuppressed: item.breaking.isSuppressed,
    presentBreakingChangeSuppressions: item.breaking.presentSuppressions,
    absentBreakingChangeSuppressions: item.breaking.absentSuppressions,
    branch: item.branch,
    commit: item.commit,
    pullRequestUrl: item.pullRequestUrl,
  };
}

/** A run that has steps left is not reported as a success, since one of them may still fail. */
function resultSoFar<R extends string>(result: R, { nextStep }: RunOutcome): R | "inProgress" {
  return nextStep && (result === "succeeded" || result === "warning") ? "inProgress" : result;
}
