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
  /** False when nothing looked for one. */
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
  /** The comment's content. */
  readonly filteredLogPath: string;
  /** Errors and warnings by script. */
  readonly vsoLogPath: string;
  readonly stagedArtifactsFolder: string;
  /** That of the last package staged. */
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
  const soFar = <R extends string>(result: R): R | "inProgress" =>
    outcome.nextStep && (result === "succeeded" || result === "warning") ? "inProgress" : result;
  const inOut = (path: string | undefined): string | undefined => path && join(outFolder, path);
  const packageReport = (item: PackageOutcome): PackageReport => ({
    packageName: item.packageName,
    serviceName: item.serviceName,
    result: soFar(item.result),
    failedStep: item.failure?.step,
    error: item.failure?.error,
    version: item.version,
    language: item.language,
    readmeMd: item.readmeMd,
    typespecProject: item.typespecProject,
    artifactPaths: item.artifactPaths,
    apiViewArtifact: inOut(item.apiViewArtifact),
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
  });
  return {
    formatVersion: 1,
    executionResult: soFar(outcome.result),
    failedStep: outcome.failure?.step,
    error: outcome.failure?.error,
    packages: outcome.packages.map(packageReport),
    fullLogPath: join(outFolder, OUT_FILES.fullLog),
    filteredLogPath: join(outFolder, OUT_FILES.comment),
    vsoLogPath: join(outFolder, OUT_FILES.issues),
    stagedArtifactsFolder: join(outFolder, OUT_FILES.staged),
    sdkArtifactFolder: inOut(outcome.packages.findLast(({ stagedFolder }) => stagedFolder)?.stagedFolder),
    generateFromTypeSpec: outcome.generateFromTypeSpec ?? false,
    isSdkConfigDuplicated: outcome.isSdkConfigDuplicated ?? false,
  };
}
