import type { Samples, TestResult, Verdict } from "./results.ts";
import { estimateChange, uncertaintyOf } from "./statistics.ts";

/** When `iterations` is not given. */
export const [LEAST_ITERATIONS, MOST_ITERATIONS] = [3, 15];

export function withMedian(samples: readonly number[]): Samples {
  const sorted = samples.toSorted((a, b) => a - b);
  return {
    samples,
    median: sorted.length === 0 ? undefined : (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2,
  };
}

/** Passes what is surely within the threshold, and fails what is beyond it and surely slower. */
export function compare(
  samples: readonly number[],
  baselineSamples: readonly number[],
  threshold: number,
): Pick<TestResult, "baseline" | "change" | "interval" | "spread" | "verdict"> {
  const baseline = withMedian(baselineSamples);
  if (baseline.median === undefined) return { verdict: "no-baseline" };
  const { change, interval } = estimateChange(samples, baselineSamples);
  const [low, high] = interval ?? [change, change];
  const range = (values: readonly number[]): number => Math.max(...values) - Math.min(...values);
  return {
    baseline,
    change,
    interval,
    spread: Math.round((Math.max(range(samples), range(baselineSamples)) / baseline.median) * 1e8) / 1e6,
    verdict: low >= -threshold ? "passed" : change < -threshold && high < 0 ? "failed" : "inconclusive",
  };
}

/**
 * Whether more samples could still change the answer. To end early, the whole interval must lie on one side of the threshold.
 * With no baseline the samples may become one, and so go on until the rate is known to a third of the threshold.
 */
export function isOpen(samples: readonly number[], baselineSamples: readonly number[], threshold: number): boolean {
  if (samples.length < LEAST_ITERATIONS) return true;
  if (baselineSamples.length === 0) return uncertaintyOf(samples) > threshold / 3;
  const [low, high] = estimateChange(samples, baselineSamples).interval!;
  return low < -threshold && high >= -threshold;
}

/** A baseline that has none of the tests has answered nothing. */
export function overallVerdict(tests: readonly TestResult[], hasBaseline: boolean): Verdict {
  const any = (wanted: TestResult["verdict"]): boolean => tests.some(({ verdict }) => verdict === wanted);
  return any("failed") ? "failed" : any("inconclusive") || (hasBaseline && !any("passed")) ? "inconclusive" : "passed";
}
