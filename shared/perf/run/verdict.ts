import type { Samples, TestResult, Verdict } from "./results.ts";
import { estimateChange, estimateUncertainty } from "./statistics.ts";

// The bounds on a test's iterations when `iterations` is not given.
const LEAST_ITERATIONS = 3;
export const MOST_ITERATIONS = 15;

export function withMedian(samples: readonly number[]): Samples {
  if (samples.length === 0) return { samples, median: undefined };
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return { samples, median: (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2 };
}

/** Judges a test's samples against the baseline's. `threshold` is the slowdown that is tolerated, in percent. */
export function compare(
  samples: readonly number[],
  baselineSamples: readonly number[],
  threshold: number,
): Pick<TestResult, "baseline" | "change" | "interval" | "spread" | "verdict"> {
  const baseline = withMedian(baselineSamples);
  if (baseline.median === undefined) return { verdict: "no-baseline" };
  const { change, interval } = estimateChange(samples, baselineSamples);
  const widestRange = Math.max(range(samples), range(baselineSamples));
  const spread = Math.round((widestRange / baseline.median) * 1e8) / 1e6;
  return { baseline, change, interval, spread, verdict: judgeSpeed(change, interval, threshold) };
}

function range(values: readonly number[]): number {
  return Math.max(...values) - Math.min(...values);
}

/** Passes a change that is surely within the threshold. Fails one that is beyond it and is surely a slowdown. */
export function judgeSpeed(change: number, interval: TestResult["interval"], threshold: number): Verdict {
  const [low, high] = interval ?? [change, change];
  if (low >= -threshold) return "passed";
  return change < -threshold && high < 0 ? "failed" : "inconclusive";
}

/** Whether more samples could still change the verdict: the interval has the threshold inside it. */
export function isOpen(samples: readonly number[], baselineSamples: readonly number[], threshold: number): boolean {
  if (samples.length < LEAST_ITERATIONS) return true;
  // Samples without a baseline may become one, so they go on until the rate is known to a third of the threshold.
  if (baselineSamples.length === 0) return estimateUncertainty(samples) > threshold / 3;
  const { interval } = estimateChange(samples, baselineSamples);
  if (!interval) return true;
  const [low, high] = interval;
  return low < -threshold && high >= -threshold;
}

/** Returns the worst verdict among the tests: failed, then inconclusive, then passed. */
export function overallVerdict(tests: readonly TestResult[], hasBaseline: boolean): Verdict {
  const verdicts = new Set(tests.map((test) => test.verdict));
  if (verdicts.has("failed")) return "failed";
  if (verdicts.has("inconclusive")) return "inconclusive";
  // No test passed although there is a baseline, so none was compared with it. They may all have been renamed.
  if (hasBaseline && !verdicts.has("passed")) return "inconclusive";
  return "passed";
}
