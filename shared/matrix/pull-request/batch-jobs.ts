import { append } from "../../base/collections/index.ts";
import { InputError, type Location } from "../../base/diagnostics/index.ts";
import { quote, variableText } from "../../base/text/index.ts";
import { type Job, withSuffix } from "../generate/index.ts";
import type { AffectedPackage } from "./affected-package.ts";
import { cutIntoBatches, type Timings } from "./batches.ts";
import { type Group, isBatched } from "./groups.ts";

export interface BatchVariableOptions {
  /** The variable that gets a batch's keys. Default: `Packages`, with `PackagePaths` beside it. */
  readonly setting?: string;
  /** The variable that gets a batch's folders. */
  readonly pathsSetting?: string;
}

/** A variable that tells a job which packages it has. */
export interface BatchVariable {
  readonly name: string;
  listValues(batch: readonly string[]): readonly string[];
}

/** Chooses the variables that hold a batch, and checks that every package can be written in them. */
export function chooseBatchVariables(
  packages: readonly AffectedPackage[],
  options: BatchVariableOptions,
): BatchVariable[] {
  const { setting = "Packages", pathsSetting = options.setting ? undefined : "PackagePaths" } = options;
  if (pathsSetting?.toLowerCase() === setting.toLowerCase())
    throw new InputError("setting and pathsSetting must name different variables.");

  const keysVariable: BatchVariable = { name: setting, listValues: (batch) => batch };
  if (!pathsSetting) {
    for (const { key, location } of packages) checkListItem("key", key, location);
    return [keysVariable];
  }

  const pathsByKey = new Map<string, string[]>();
  for (const { key, path, location } of packages) {
    if (!path)
      throw new InputError(
        `The package has no "DirectoryPath" for ${pathsSetting}. Give setting (--setting) alone.`,
        location,
      );
    checkListItem("key", key, location);
    checkListItem("path", path, location);
    append(pathsByKey, key, path);
  }
  return [
    keysVariable,
    { name: pathsSetting, listValues: (batch) => batch.flatMap((key) => pathsByKey.get(key) ?? []) },
  ];
}

function checkListItem(noun: string, text: string, location: Location): void {
  if (text.includes(",") || variableText(text) !== text)
    throw new InputError(
      `The ${noun} ${quote(text)} cannot go in a variable: it has a comma, a macro or a control character.`,
      location,
    );
}

/** Returns a group's jobs, each with its batch in `batchVariables`. Their names may not yet be distinct. */
export function makeBatchJobs(
  group: Group,
  batchVariables: readonly BatchVariable[],
  timings?: Timings,
): readonly Job[] {
  if (!isBatched(group)) return group.jobs;
  const batches = cutIntoBatches(group.keys, group.batchSize, timings);
  return batches.flatMap((batch, i) => {
    const jobs = group.takesEveryJob ? group.jobs : [group.jobs[i % group.jobs.length]!];
    const suffix = group.nameSuffix + batchSuffix(group, i + 1, batches.length);
    return jobs.map(({ name, variables }) => ({
      name: withSuffix(name, suffix),
      variables: withBatch(variables, batchVariables, batch),
    }));
  });
}

function batchSuffix({ isDirect }: Group, batchNumber: number, batchCount: number): string {
  if (!isDirect) return `_ib${batchNumber}`;
  return batchCount > 1 ? `_b${batchNumber}` : "";
}

function withBatch(
  variables: Job["variables"],
  batchVariables: readonly BatchVariable[],
  batch: readonly string[],
): Job["variables"] {
  const all = new Map(variables);
  for (const variable of batchVariables) {
    // Variable names ignore case, so one that the matrix already has is replaced under its own spelling.
    const ownName = [...variables.keys()].find((name) => name.toLowerCase() === variable.name.toLowerCase());
    all.set(ownName ?? variable.name, [...new Set(variable.listValues(batch))].join(","));
  }
  return all;
}
