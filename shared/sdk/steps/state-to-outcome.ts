import { type Result, worstOf } from "../../base/command/index.ts";
import { inferLanguage } from "../config/index.ts";
import { type Failure, type PackageOutcome, type RunOutcome, type Step, STEPS } from "../report/index.ts";
import { collectFacts } from "./packages/package-state.ts";
import { findNextStep, type PackageState, type Spec, type State, type StepRecord } from "./run/run-state.ts";
import { findBaseCommit } from "./scripts/spec-paths.ts";

type Records = Partial<Record<Step, StepRecord>>;

export function toOutcome(state: State): RunOutcome {
  const { sdkName, startedAt, batch, traceparent, repeatCommand, isSdkConfigDuplicated, spec, configs, steps } = state;
  const packages = state.packages.map((item) => toPackageOutcome(item, state));
  const run = summarizeRecords(steps);
  const isNotEnabled = steps.init?.isDone && configs.length === 0 && run.result !== "failed";
  return {
    formatVersion: 1,
    sdkName,
    startedAt,
    batch,
    traceparent,
    nextStep: findNextStep(state),
    ...run,
    result: isNotEnabled ? "notEnabled" : worstOf([run.result, ...packages.map(({ result }) => result)]),
    repeatCommand,
    generateFromTypeSpec: configs.some(({ kind }) => kind === "typespec"),
    isSdkConfigDuplicated,
    spec: spec && toSpecOutcome(spec),
    packages,
  };
}

/** Picks the fields by name, because the outcome must hold no path of this machine. */
function toSpecOutcome(spec: Spec): RunOutcome["spec"] {
  const { repo, pr, earlierPrs, unpublishable, heldBack, isMerged, commit, headCommit, subject, subjects, time } = spec;
  const releasedCommit = subjects && findBaseCommit(spec);
  return {
    repo,
    pr,
    earlierPrs,
    unpublishable,
    heldBack,
    isMerged,
    commit,
    headCommit,
    releasedCommit,
    subject,
    subjects,
    time,
  };
}

function toPackageOutcome(item: PackageState, { sdkName, sdk }: State): PackageOutcome {
  const { isBreaking, isChecked, items } = item.claimed;
  return {
    packageName: item.name,
    branchKey: item.branchKey,
    serviceName: inferServiceName(item.folder, sdkName),
    version: item.version,
    language: item.language,
    paths: item.paths,
    readmeMd: item.readmeMd,
    typespecProject: item.typespecProject,
    // The steps' facts replace these two, once build and changelog have run.
    artifactPaths: item.listedArtifacts,
    breaking: {
      isPresent: isBreaking,
      isChecked,
      items,
      earnsLabel: false,
      isSuppressed: false,
      presentSuppressions: [],
      absentSuppressions: [],
    },
    baseCommit: sdk?.baseCommit,
    ...summarizeRecords(item.steps),
    ...collectFacts(item),
  };
}

/** The folder right below sdk/. For Go it is the whole path below sdk/. */
function inferServiceName(folder: string, sdkName: string): string | undefined {
  const belowSdk = /(?:^|\/)sdk\/(.+)/.exec(folder)?.[1];
  return inferLanguage(sdkName) === "Go" ? belowSdk : belowSdk?.split("/")[0];
}

function summarizeRecords(records: Records): { result: Result; failure?: Failure; notes: string[] } {
  const inOrder = STEPS.flatMap((step) => records[step] ?? []);
  const failure = findFailure(records);
  const hasWarning = inOrder.some(({ warnings }) => warnings.length > 0);
  return { result: decideResult(failure, hasWarning), failure, notes: inOrder.flatMap(({ notes }) => notes) };
}

/** The first failure that the change caused, or else the first inherited one. */
function findFailure(records: Records): Failure | undefined {
  const failures = STEPS.flatMap((step) => {
    const record = records[step];
    const error = record?.errors[0];
    return error === undefined ? [] : [{ step, error, isInherited: record?.isInherited }];
  });
  return failures.find(({ isInherited }) => !isInherited) ?? failures[0];
}

function decideResult(failure: Failure | undefined, hasWarning: boolean): Result {
  if (failure) return failure.isInherited ? "warning" : "failed";
  return hasWarning ? "warning" : "succeeded";
}
