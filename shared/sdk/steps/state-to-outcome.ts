import { type Result, worstOf } from "../../base/command/index.ts";
import { languageOf } from "../config/index.ts";
import { type Failure, type PackageOutcome, type RunOutcome, type Step, STEPS } from "../report/index.ts";
import { factsOf } from "./packages/for-each-package.ts";
import type { PackageState, State, StepRecord } from "./run/run-state.ts";

type Records = Partial<Record<Step, StepRecord>>;

function fold(records: Records): { result: Result; failure?: Failure; notes: string[] } {
  const failing = STEPS.filter((name) => records[name]?.errors.length);
  const step = failing.find((name) => !records[name]!.isInherited) ?? failing[0];
  const isInherited = step && records[step]!.isInherited;
  const all = STEPS.flatMap((name) => records[name] ?? []);
  return {
    result:
      step && !isInherited
        ? "failed"
        : step || all.some(({ warnings }) => warnings.length > 0)
          ? "warning"
          : "succeeded",
    failure: step && { step, error: records[step]!.errors[0]!, isInherited },
    notes: all.flatMap(({ notes }) => notes),
  };
}

function packageOutcome(item: PackageState, { sdkName, sdk }: State): PackageOutcome {
  const afterSdk = /(?:^|\/)sdk\/(.+)/.exec(item.folder)?.[1];
  const { isBreaking, isChecked, items } = item.claimed;
  return {
    packageName: item.name,
    serviceName: languageOf(sdkName) === "Go" ? afterSdk : afterSdk?.split("/")[0],
    version: item.version,
    language: item.language,
    paths: item.paths,
    readmeMd: item.readmeMd,
    typespecProject: item.typespecProject,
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
    ...fold(item.steps),
    ...factsOf(item),
  };
}

export function toOutcome(state: State): RunOutcome {
  const { sdkName, startedAt, batch, traceparent, repeatCommand, isSdkConfigDuplicated, spec, configs, steps } = state;
  const packages = state.packages.map((item) => packageOutcome(item, state));
  const own = fold(steps);
  const isNotEnabled = steps.init?.isDone && configs.length === 0 && own.result !== "failed";
  return {
    formatVersion: 1,
    sdkName,
    startedAt,
    batch,
    traceparent,
    // After an init that failed or found no work, the other steps have nothing to add.
    nextStep: steps.init?.isDone && !state.baseline ? undefined : STEPS.find((step) => !steps[step]?.isDone),
    ...own,
    result: isNotEnabled ? "notEnabled" : worstOf([own.result, ...packages.map(({ result }) => result)]),
    repeatCommand,
    generateFromTypeSpec: configs.some(({ kind }) => kind === "typespec"),
    isSdkConfigDuplicated,
    spec: spec && {
      repo: spec.repo,
      pr: spec.pr,
      earlierPrs: spec.earlierPrs,
      unpublishable: spec.unpublishable,
      isMerged: spec.isMerged,
      commit: spec.commit,
      headCommit: spec.headCommit,
      subject: spec.subject,
      time: spec.time,
    },
    packages,
  };
}
