import { count, type Passage } from "../../base/text/index.ts";
import type { PerfResults, TestResult } from "./results.ts";
import { geometricMean } from "./statistics.ts";
import { labelOf } from "./test-list.ts";

export const COLUMNS = ["Test", "ops/s", "Baseline", "Change", "95% interval", "Samples", "Verdict"];

export function formatRate(rate: number | undefined): string {
  const digits = (value: number): number => Math.min(21, Math.max(4, Math.floor(Math.log10(value)) + 1));
  return rate?.toLocaleString("en-US", { maximumSignificantDigits: digits(rate) }) ?? "";
}

const signed = (percent: number): string => `${percent > 0 ? "+" : ""}${percent.toFixed(1)}%`;

export function formatInterval({ interval }: TestResult): string {
  return interval?.map(signed).join(" to ") ?? "";
}

export function rowOf(test: TestResult): string[] {
  const { samples, baseline, change, verdict } = test;
  return [
    labelOf(test),
    formatRate(geometricMean(samples)),
    formatRate(geometricMean(baseline?.samples ?? [])),
    change === undefined ? "" : signed(change),
    formatInterval(test),
    String(samples.length),
    verdict.replace("-", " "),
  ];
}

export function headline({ tests, threshold }: PerfResults): string {
  const compared = tests.filter(({ baseline }) => baseline).length;
  return `${count(tests.length, "test")}, ${compared === 0 ? "none compared with a baseline" : `${compared} compared with a baseline at a threshold of ${threshold}%`}.`;
}

/** Why a test did not pass. */
export function explain(test: TestResult, threshold: number): string | undefined {
  const { verdict, error, change = 0, interval } = test;
  if (error) return `${labelOf(test)}: ${error}`;
  if (verdict === "failed")
    return `${labelOf(test)} is ${(-change).toFixed(1)}% slower, taking ${(100 / (100 + change)).toFixed(2)} times as long, which is more than the threshold of ${threshold}%${interval ? ` and than noise explains (${formatInterval(test)})` : ""}.`;
  return verdict === "inconclusive"
    ? `${labelOf(test)} is inconclusive: the change may be anything from ${formatInterval(test)}. Use more iterations, a longer duration or a quieter agent.`
    : undefined;
}

export function describeResults(results: PerfResults): Passage[] {
  return [
    { text: `Verdict: ${results.verdict}. ${headline(results)}`, verdict: results.verdict },
    { header: COLUMNS, rows: results.tests.map(rowOf), verdicts: "Verdict" },
  ];
}
