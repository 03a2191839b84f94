import { count, type Passage } from "../../base/text/index.ts";
import type { PerfResults, TestResult } from "./results.ts";
import { labelOf } from "./test-list.ts";

export const COLUMNS = ["Test", "ops/s", "Baseline", "Change", "Spread", "Verdict"];

export function formatRate(rate: number | undefined): string {
  return (
    rate?.toLocaleString("en-US", { maximumSignificantDigits: Math.max(4, Math.floor(Math.log10(rate)) + 1) }) ?? ""
  );
}

export function rowOf(test: TestResult): string[] {
  const { median, baseline, change, spread, verdict } = test;
  const percent = (value: number | undefined, sign = ""): string =>
    value === undefined ? "" : `${value > 0 ? sign : ""}${value.toFixed(1)}%`;
  return [
    labelOf(test),
    formatRate(median),
    formatRate(baseline?.median),
    percent(change, "+"),
    percent(spread),
    verdict.replace("-", " "),
  ];
}

export function headline({ tests, threshold }: PerfResults): string {
  const compared = tests.filter(({ baseline }) => baseline).length;
  return `${count(tests.length, "test")}, ${compared === 0 ? "none compared with a baseline" : `${compared} compared with a baseline at a threshold of ${threshold}%`}.`;
}

/** Why a test did not pass. */
export function explain(test: TestResult, threshold: number): string | undefined {
  const { verdict, error, change = 0, spread = 0 } = test;
  const noise = `the spread of its samples, ${spread.toFixed(1)}%`;
  if (error) return `${labelOf(test)}: ${error}`;
  if (verdict === "failed")
    return `${labelOf(test)} is ${(-change).toFixed(1)}% slower: more than the threshold of ${threshold}% and ${noise}.`;
  return verdict === "inconclusive"
    ? `${labelOf(test)} is inconclusive: ${noise}, hides the answer. Use a longer duration or a quieter agent.`
    : undefined;
}

export function describeResults(results: PerfResults): Passage[] {
  return [
    { text: `Verdict: ${results.verdict}. ${headline(results)}`, verdict: results.verdict },
    { header: COLUMNS, rows: results.tests.map(rowOf), verdicts: "Verdict" },
  ];
}
