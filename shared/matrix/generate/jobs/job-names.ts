import type { Warnings } from "../../../base/diagnostics/index.ts";
import { count, listOf } from "../../../base/text/index.ts";
import { choiceLabel } from "../model/choices.ts";
import type { Choice, Combination, Job, Value } from "../model/types.ts";
import { fold, valueText } from "../model/values.ts";

const LONGEST_NAME = 100;

export function namePart(text: string): string {
  return text.replace(/\W/g, "");
}

/** From a value or a member's name to its part in a job's name. */
export type Namer = (label: string) => string;

/** Secrets are masked before the punctuation is removed, since the mask would not recognise them afterwards. */
export function createNamer(
  displayNames: ReadonlyMap<string, string>,
  redact: (text: string) => string = String,
): Namer {
  return (label) => namePart(redact(displayNames.get(fold(label)) ?? label));
}

/** Gives each combination its variables and its natural name, which may not be unique. */
export function nameJobs(combinations: readonly Combination[], toNamePart: Namer): Job[] {
  const parts = new Map<Choice, string>();
  const cachedPart = (choice: Choice): string => {
    let part = parts.get(choice);
    if (part === undefined) {
      part = choice.isAdded ? "" : toNamePart(choiceLabel(choice));
      parts.set(choice, part);
    }
    return part;
  };
  return combinations.map((combination) => {
    const variables = new Map<string, Value>();
    for (const choice of combination) for (const { name, value } of choice.variables) variables.set(name, value);
    return { name: legalName(combination.map(cachedPart).filter(Boolean).join("_")), variables };
  });
}

function legalName(joined: string): string {
  if (joined === "") return "job";
  const name = /^[A-Za-z]/.test(joined) ? joined : `job_${joined}`;
  return name.slice(0, LONGEST_NAME);
}

export function withDistinctNames(jobs: readonly Job[], warnings: Warnings): Job[] {
  return applyNames(jobs, distinctNames(jobs), warnings);
}

/** Appends a suffix, cutting the name rather than the suffix to stay within the limit. */
export function withSuffix(name: string, suffix: string): string {
  const kept = suffix.slice(1 - LONGEST_NAME);
  return name.slice(0, LONGEST_NAME - kept.length) + kept;
}

/**
 * The final name of each job, distinct in any letter case; undefined for one that repeats an earlier job.
 * A suffix never takes the natural name of a later job, so names stay as the Azure SDK's script gave them.
 */
export function distinctNames(jobs: readonly Job[]): (string | undefined)[] {
  const taken = new Set(jobs.map(({ name }) => name.toLowerCase()));
  if (taken.size === jobs.length) return jobs.map(({ name }) => name);
  // A family is the jobs that share a natural name.
  const families = new Map<string, { contents: Set<string>; suffix: number }>();
  return jobs.map((job) => {
    const content = JSON.stringify(
      Array.from(job.variables, ([name, value]) => [name.toLowerCase(), valueText(value)]).sort(),
    );
    const family = families.get(job.name.toLowerCase());
    if (!family) {
      families.set(job.name.toLowerCase(), { contents: new Set([content]), suffix: 1 });
      return job.name;
    }
    if (family.contents.has(content)) return undefined;
    family.contents.add(content);
    let name: string;
    do name = withSuffix(job.name, `_${++family.suffix}`);
    while (taken.has(name.toLowerCase()));
    taken.add(name.toLowerCase());
    return name;
  });
}

/** The jobs that have a final name, under it. Warns of those whose name had to change. */
export function applyNames(jobs: readonly Job[], names: readonly (string | undefined)[], warnings: Warnings): Job[] {
  const renamed = names.filter((name, i): name is string => name !== undefined && name !== jobs[i]!.name);
  if (renamed.length > 0) {
    warnings.add(
      `${count(renamed.length, "job")} had the name of a different job and got a suffix: ${listOf(renamed, "and", 10)}. Use displayNames to tell them apart.`,
    );
  }
  return jobs.flatMap((job, i) => {
    const name = names[i];
    if (name === undefined) return [];
    return name === job.name ? job : { ...job, name };
  });
}
