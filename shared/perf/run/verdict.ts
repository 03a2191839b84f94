import type { Samples, TestResult, Verdict } from "./results.ts";

export function withMedian(samples: readonly number[]): Samples {
  const sorted = samples.toSorted((a, b) => a - b);
  return {
    samples,
    median: sorted.length === 0 ? undefined : (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2,
  };
}

/** Fails only a slowdown that is beyond both the threshold and the noise. */
export function compare(
  samples: readonly number[],
  baselineSamples: readonly number[],
  threshold: number,
): Pick<TestResult, "baseline" | "change" | "spread" | "verdict"> {
  const baseline = withMedian(baselineSamples);
  if (baseline.median === undefined) return { verdict: "no-baseline" };
  // Rounded, so that exactly 10% is not taken for 10.000000000000002%.
  const percent = (amount: number): number => Math.round((amount / baseline.median!) * 1e8) / 1e6;
  const range = (values: readonly number[]): number => Math.max(...values) - Math.min(...values);
  const change = percent(withMedian(samples).median! - baseline.median);
  const spread = percent(Math.max(range(samples), range(baselineSamples)));
  const isBeyondThreshold = -change > threshold;
  // Noise wider than the threshold could hide a slowdown, unless the test is faster by enough.
  const couldHide = spread > threshold && spread - change > threshold;
  return {
    baseline,
    change,
    spread,
    verdict:
      isBeyondThreshold && -change > spread ? "failed" : isBeyondThreshold || couldHide ? "inconclusive" : "passed",
  };
}

/** A baseline that has none of the tests has answered nothing. */
export function overallVerdict(tests: readonly TestResult[], hasBaseline: boolean): Verdict {
  const any = (wanted: TestResult["verdict"]): boolean => tests.some(({ verdict }) => verdict === wanted);
  return any("failed") ? "failed" : any("inconclusive") || (hasBaseline && !any("passed")) ? "inconclusive" : "passed";
}
