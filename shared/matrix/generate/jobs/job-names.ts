import { groupBy } from "../../../base/collections/index.ts";
import type { Warnings } from "../../../base/diagnostics/index.ts";
import { count, listOf } from "../../../base/text/index.ts";
import { choiceLabel } from "../model/choices.ts";
import type { Choice, Combination, Job, Value } from "../model/types.ts";
import { fold, valueText } from "../model/values.ts";

const LONGEST_NAME = 100;
const HASH_DIGITS = 8;
/** Room for a letter, an underscore and the hash. */
export const LEAST_NAME_LENGTH = HASH_DIGITS + 2;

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

/** Gives each combination its variables and its natural name, which may not be unique, nor within `maxNameLength`. */
export function nameJobs(combinations: readonly Combination[], toNamePart: Namer, maxNameLength?: number): Job[] {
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
    const name = legalName(combination.map(cachedPart).filter(Boolean).join("_"));
    return { name: maxNameLength ? name : name.slice(0, LONGEST_NAME), variables };
  });
}

function legalName(joined: string): string {
  if (joined === "") return "job";
  return /^[A-Za-z]/.test(joined) ? joined : `job_${joined}`;
}

export function withDistinctNames(jobs: readonly Job[], warnings: Warnings, maxNameLength?: number): Job[] {
  const names = distinctNames(jobs, maxNameLength);
  if (!maxNameLength) warnOfNumberedNames(jobs, names, warnings);
  return applyNames(jobs, names);
}

/** Appends a suffix, cutting the name rather than the suffix to stay within the limit. */
export function withSuffix(name: string, suffix: string): string {
  const kept = suffix.slice(1 - LONGEST_NAME);
  return name.slice(0, LONGEST_NAME - kept.length) + kept;
}

/** Equal for jobs that have the same variables, in any order. */
function identifyContent({ variables }: Job): string {
  return JSON.stringify(Array.from(variables, ([name, value]) => [name.toLowerCase(), valueText(value)]).sort());
}

/** The final name of each job, distinct in any letter case; undefined for one that repeats an earlier job. */
export function distinctNames(jobs: readonly Job[], maxNameLength?: number): (string | undefined)[] {
  return maxNameLength ? hashedNames(jobs, maxNameLength) : numberedNames(jobs);
}

/** A hash depends on its own job alone, where a number depends on the jobs before it. */
function hashedNames(jobs: readonly Job[], maxNameLength: number): (string | undefined)[] {
  const families = groupBy(jobs, ({ name }) => name.toLowerCase());
  const taken = new Set(families.keys());
  const names = new Map<Job, string>();
  for (const [naturalName, family] of families) {
    const byContent = groupBy(family, identifyContent);
    for (const [content, repeats] of byContent) {
      const job = repeats[0]!;
      const keepsName = byContent.size === 1 && job.name.length <= maxNameLength;
      const name = keepsName
        ? job.name
        : withHash(job.name.slice(0, maxNameLength - HASH_DIGITS - 1), naturalName + content, taken);
      taken.add(name.toLowerCase());
      names.set(job, name);
    }
  }
  return jobs.map((job) => names.get(job));
}

/** Should a hash by chance give a name that is taken, it is hashed again. */
function withHash(stem: string, text: string, taken: ReadonlySet<string>): string {
  const name = `${stem}_${hash(text)}`;
  return taken.has(name.toLowerCase()) ? withHash(stem, name + text, taken) : name;
}

/** 32-bit FNV-1a of UTF-16 code units. Job names depend on it, so it must never change. */
function hash(text: string): string {
  let state = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) state = Math.imul(state ^ text.charCodeAt(i), 0x01000193);
  return (state >>> 0).toString(16).padStart(HASH_DIGITS, "0");
}

/** A suffix never takes the natural name of a later job, so names stay as the Azure SDK's script gave them. */
function numberedNames(jobs: readonly Job[]): (string | undefined)[] {
  const taken = new Set(jobs.map(({ name }) => name.toLowerCase()));
  if (taken.size === jobs.length) return jobs.map(({ name }) => name);
  // A family is the jobs that share a natural name.
  const families = new Map<string, { contents: Set<string>; suffix: number }>();
  return jobs.map((job) => {
    const content = identifyContent(job);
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

export function warnOfNumberedNames(
  jobs: readonly Job[],
  names: readonly (string | undefined)[],
  warnings: Warnings,
): void {
  const renamed = names.filter((name, i): name is string => name !== undefined && name !== jobs[i]!.name);
  if (renamed.length > 0) {
    warnings.add(
      `${count(renamed.length, "job")} had the name of a different job and got a suffix: ${listOf(renamed, "and", 10)}. Use displayNames to tell them apart.`,
    );
  }
}

/** The jobs that have a final name, under it. */
export function applyNames(jobs: readonly Job[], names: readonly (string | undefined)[]): Job[] {
  return jobs.flatMap((job, i) => {
    const name = names[i];
    if (name === undefined) return [];
    return name === job.name ? job : { ...job, name };
  });
}
