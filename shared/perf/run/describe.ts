import { count, type Passage } from "../../base/text/index.ts";
import type { PerfResults, TestResult } from "./results.ts";
import { geometricMean } from "./statistics.ts";
import { formatLabel } from "./test-list.ts";

export const COLUMNS = ["Test", "ops/s", "Baseline", "Change", "95% interval", "Samples", "Verdict"];

/** The CSS class of each verdict. */
export const VERDICT_COLOURS: Record<TestResult["verdict"], string> = {
  passed: "good",
  inconclusive: "warn",
  failed: "bad",
  "no-baseline": "soft",
};

/** Shows four significant digits, or all the digits before the point. Intl allows at most 21. */
export function formatRate(rate: number): string {
  const wholeDigits = Math.floor(Math.log10(rate)) + 1;
  return rate.toLocaleString("en-US", { maximumSignificantDigits: Math.min(21, Math.max(4, wholeDigits)) });
}

function formatMean(samples: readonly number[] = []): string {
  return samples.length === 0 ? "" : formatRate(geometricMean(samples));
}

const signed = (percent: number): string => `${percent > 0 ? "+" : ""}${percent.toFixed(1)}%`;

export function formatInterval({ interval }: TestResult): string {
  return interval?.map(signed).join(" to ") ?? "";
}

export function tableRow(test: TestResult): string[] {
  const { samples, baseline, change, verdict } = test;
  return [
    formatLabel(test),
    formatMean(samples),
    formatMean(baseline?.samples),
    change === undefined ? "" : signed(change),
    formatInterval(test),
    String(samples.length),
    verdict.replace("-", " "),
  ];
}

export function headline({ tests, threshold }: PerfResults): string {
  const compared = tests.filter(({ baseline }) => baseline).length;
  const comparison =
    compared === 0
      ? "none compared with a baseline"
      : `${compared} compared with a baseline at a threshold of ${threshold}%`;
  return `${count(tests.length, "test")}, ${comparison}.`;
}

/** Says why a test failed or is inconclusive. */
export function explain(test: TestResult, threshold: number): string | undefined {
  const { verdict, error, change = 0, interval } = test;
  const label = formatLabel(test);
  if (error) return `${label}: ${error}`;
  if (verdict === "inconclusive")
    return `${label} is inconclusive: the change may be anything from ${formatInterval(test)}. Use more iterations, a longer duration or a quieter agent.`;
  if (verdict !== "failed") return undefined;
  const timeRatio = 100 / (100 + change);
  const beyondNoise = interval ? ` and than noise explains (${formatInterval(test)})` : "";
  return `${label} is ${(-change).toFixed(1)}% slower, taking ${timeRatio.toFixed(2)} times as long, which is more than the threshold of ${threshold}%${beyondNoise}.`;
}

export function describeResults(results: PerfResults): Passage[] {
  return [
    { text: `Verdict: ${results.verdict}. ${headline(results)}`, verdict: results.verdict },
    { header: COLUMNS, rows: results.tests.map(tableRow), verdicts: "Verdict" },
  ];
}
