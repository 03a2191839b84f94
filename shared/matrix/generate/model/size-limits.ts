import { InputError, type Location } from "../../../base/diagnostics/index.ts";
import { count } from "../../../base/text/index.ts";
import type { Choice, Combination } from "./types.ts";

export const MAX_JOBS = 100_000;
export const JOBS_IN_A_STAGE = 256;
const MAX_VALUES = 5_000_000;
const MAX_CHARACTERS = 100_000_000;
const MAX_COMBINATIONS_IN_A_RULE = 10_000;
/** The quotes, colon and comma around one variable. */
const JSON_PUNCTUATION = 6;

/** Call with the size of a set of jobs before building it. `width` is the number of parameters in each. */
export function refuseTooManyJobs(jobs: number, width: number, location: Location): void {
  const fix = "Use the sparse or pairwise selection, or fewer values.";
  if (jobs > MAX_JOBS) {
    const amount = Number.isSafeInteger(jobs) ? count(jobs, "job") : "more jobs than can be counted";
    throw new InputError(`This would make ${amount}; the limit is ${count(MAX_JOBS, "job")}. ${fix}`, location);
  }
  if (jobs * width > MAX_VALUES) {
    throw new InputError(
      `This would make ${count(jobs, "job")} of ${count(width, "parameter")}; the limit is ${count(MAX_VALUES, "value")} in all. ${fix}`,
      location,
    );
  }
}

export function refuseTooMuchText(combinations: readonly Combination[], location: Location): void {
  const measure = ({ variables }: Choice): number =>
    variables.reduce((sum, { name, text }) => sum + name.length + text.length + JSON_PUNCTUATION, 0);
  let size = 0;
  for (const combination of combinations) {
    for (const choice of combination) size += measure(choice);
    if (size > MAX_CHARACTERS) {
      throw new InputError(
        `The matrix would be longer than the limit of ${count(MAX_CHARACTERS, "character")}. Use fewer jobs or shorter values.`,
        location,
      );
    }
  }
}

export function refuseTooLargeARule(combinations: number, location: Location): void {
  if (combinations <= MAX_COMBINATIONS_IN_A_RULE) return;
  throw new InputError(
    `This rule stands for more than the limit of ${count(MAX_COMBINATIONS_IN_A_RULE, "combination")}.`,
    location,
  );
}
