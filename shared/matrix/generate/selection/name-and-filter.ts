import type { Warnings } from "../../../base/diagnostics/index.ts";
import { type UserRegex, withinRegexTimeLimit } from "../../../base/regex/index.ts";
import type { DropList } from "../diagnostics/explain.ts";
import { applyNames, distinctNames, nameJobs, type Namer, warnOfNumberedNames } from "../jobs/job-names.ts";
import type { Combination, Job } from "../model/types.ts";

interface NamingOptions {
  readonly toNamePart: Namer;
  readonly nameFilter: UserRegex | undefined;
  readonly maxNameLength: number | undefined;
  readonly dropped: DropList;
  readonly warnings: Warnings;
}

interface NamedJobs {
  readonly jobs: readonly Job[];
  /** For each job, the index of the combination that it was made from. */
  readonly origins: readonly number[];
  /** Whether the display name filter dropped any job. */
  readonly isFiltered: boolean;
}

/** Names the jobs, and drops those that repeat an earlier one or fail the display name filter. */
export function nameAndFilter(
  combinations: readonly Combination[],
  { toNamePart, nameFilter, maxNameLength, dropped, warnings }: NamingOptions,
): NamedJobs {
  const jobs = nameJobs(combinations, toNamePart, maxNameLength);
  const distinct = distinctNames(jobs, maxNameLength);
  const names = nameFilter ? filterNames(jobs, distinct, nameFilter) : distinct;
  const origins: number[] = [];
  let isFiltered = false;
  for (const [i, combination] of combinations.entries()) {
    if (names[i] !== undefined) {
      origins.push(i);
    } else if (distinct[i] === undefined) {
      dropped.add(combination, () => "an earlier job with the same name and variables");
    } else {
      dropped.add(combination, () => "the display name filter");
      isFiltered = true;
    }
  }
  if (!maxNameLength) warnOfNumberedNames(jobs, names, warnings);
  return { jobs: applyNames(jobs, names), origins, isFiltered };
}

/**
 * Replaces each name that fails the filter with undefined.
 * A job that got a suffix is matched by both its names: `_x64$` still keeps it, and its final name selects it alone.
 */
function filterNames(
  jobs: readonly Job[],
  names: readonly (string | undefined)[],
  regex: UserRegex,
): (string | undefined)[] {
  return withinRegexTimeLimit([...names.entries()], ([i, name]) => {
    if (name === undefined) return undefined;
    const naturalName = jobs[i]!.name;
    return regex.test(name) || (name !== naturalName && regex.test(naturalName)) ? name : undefined;
  });
}
