import validate from "#validators/perf-results";
import { readDocument, requireFormatVersion } from "../../base/files/index.ts";
import type { Memory } from "../tools/index.ts";

export type Verdict = "passed" | "inconclusive" | "failed";

export interface Samples {
  /** Operations per second, one for each iteration. */
  readonly samples: readonly number[];
  readonly median?: number;
  /** What one operation allocates, where the tool reports it. */
  readonly memory?: Memory;
}

export interface TestResult extends Samples {
  readonly name: string;
  readonly arguments: string;
  readonly baseline?: Samples;
  /** Between the geometric means, in percent. A negative change is slower. */
  readonly change?: number;
  /** The change's 95% confidence interval. One sample on each side gives none. */
  readonly interval?: readonly [low: number, high: number];
  /** The wider of the two ranges of samples, in percent of the baseline's median. It plays no part in the verdict. */
  readonly spread?: number;
  readonly verdict: Verdict | "no-baseline";
  /** Why the test could not be measured. */
  readonly error?: string;
}

/** What a run stores, and a later one takes as its baseline. */
export interface PerfResults {
  readonly formatVersion: 1;
  readonly verdict: Verdict;
  /** In percent. */
  readonly threshold: number;
  /** The growth in bytes or allocations that is tolerated, in percent. Without it they are not judged. */
  readonly memoryThreshold?: number;
  /** A whole command was timed, so people are shown seconds. The samples are rates all the same. */
  readonly isTimed?: boolean;
  /** The standard options that were passed on. */
  readonly options: readonly string[];
  readonly tests: readonly TestResult[];
}

export function readResults(path: string, shownAs: string): Pick<PerfResults, "options" | "tests"> {
  const document = readDocument(path, { shownAs, maxMebibytes: 16 });
  if (document.root) requireFormatVersion(document.plain(), 1, shownAs);
  return document.check(validate) as PerfResults;
}
