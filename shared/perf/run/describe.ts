import { count, type Passage } from "../../base/text/index.ts";
import { compareMemory, findMemoryGrowth, lacksMemory, type MemoryChange } from "./memory-verdict.ts";
import type { PerfResults, TestResult } from "./results.ts";
import { geometricMean } from "./statistics.ts";
import { formatLabel } from "./test-list.ts";
import { judgeSpeed } from "./verdict.ts";

/** The settings that decide what is shown of a test. */
type View = Pick<PerfResults, "threshold" | "memoryThreshold" | "isTimed">;

export function listColumns({ isTimed, memoryThreshold }: View): string[] {
  // Beside seconds, "Change" would be read as that of the time.
  const figures = isTimed ? ["Seconds", "Baseline", "Speed"] : ["ops/s", "Baseline", "Change"];
  return [
    "Test",
    ...figures,
    "95% interval",
    "Samples",
    ...(memoryThreshold === undefined ? [] : ["Memory"]),
    "Verdict",
  ];
}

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

function formatMean(samples: readonly number[], { isTimed }: View): string {
  if (samples.length === 0) return "";
  return formatRate(isTimed ? 1 / geometricMean(samples) : geometricMean(samples));
}

const formatAmount = (amount: number): string => amount.toLocaleString("en-US");

function formatMemoryChange({ measure, before, after }: MemoryChange): string {
  return `${before === after ? "" : `${formatAmount(before)} to `}${formatAmount(after)} ${measure}`;
}

const signed = (percent: number): string => `${percent > 0 ? "+" : ""}${percent.toFixed(1)}%`;

export function formatInterval({ interval }: TestResult): string {
  return interval?.map(signed).join(" to ") ?? "";
}

export function tableRow(test: TestResult, view: View): string[] {
  const { samples, baseline, change, verdict } = test;
  return [
    formatLabel(test),
    formatMean(samples, view),
    formatMean(baseline?.samples ?? [], view),
    change === undefined ? "" : signed(change),
    formatInterval(test),
    String(samples.length),
    ...(view.memoryThreshold === undefined ? [] : [compareMemory(test).map(formatMemoryChange).join(", ")]),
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
export function explain(test: TestResult, { threshold, memoryThreshold }: View): string | undefined {
  const label = formatLabel(test);
  if (test.error) return `${label}: ${test.error}`;
  const reasons = [explainSpeed(test, threshold), explainMemory(test, memoryThreshold)];
  return reasons.filter(Boolean).join(" ") || undefined;
}

function explainMemory(test: TestResult, threshold: number | undefined): string | undefined {
  const label = formatLabel(test);
  if (lacksMemory(test, threshold))
    return `${label} has no bytes or allocations on both sides to compare. Have the tool report them: -benchmem for go, --memory for BenchmarkDotNet, -prof gc for JMH.`;
  const growth = findMemoryGrowth(test, threshold).map(formatMemoryChange);
  if (growth.length === 0) return undefined;
  return `${label} went from ${growth.join(" and from ")} for each operation, which is more than the memory threshold of ${String(threshold)}%.`;
}

function explainSpeed(test: TestResult, threshold: number): string | undefined {
  const { change, interval } = test;
  if (change === undefined) return undefined;
  const label = formatLabel(test);
  const verdict = judgeSpeed(change, interval, threshold);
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
    { header: listColumns(results), rows: results.tests.map((test) => tableRow(test, results)), verdicts: "Verdict" },
  ];
}
