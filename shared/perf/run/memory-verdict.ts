// Bytes and allocations hardly vary from run to run, so they are judged by a plain threshold, with no statistics.
import { MEMORY_MEASURES, type MemoryMeasure } from "../tools/index.ts";
import type { TestResult } from "./results.ts";

export interface MemoryChange {
  readonly measure: MemoryMeasure;
  readonly before: number;
  readonly after: number;
}

/** The figures that both the test and its baseline have. */
export function compareMemory({ memory, baseline }: TestResult): MemoryChange[] {
  return MEMORY_MEASURES.flatMap((measure) => {
    const before = baseline?.memory?.[measure];
    const after = memory?.[measure];
    return before === undefined || after === undefined ? [] : { measure, before, after };
  });
}

/** `threshold` is the growth that is tolerated, in percent. */
export function findMemoryGrowth(test: TestResult, threshold: number | undefined): MemoryChange[] {
  if (threshold === undefined) return [];
  return compareMemory(test).filter(({ before, after }) => 100 * after > (100 + threshold) * before);
}

/** Whether a test has a baseline, but no figures to hold to the threshold. */
export function lacksMemory(test: TestResult, threshold: number | undefined): boolean {
  return threshold !== undefined && test.baseline !== undefined && compareMemory(test).length === 0;
}

export function withMemoryVerdict(test: TestResult, threshold: number | undefined): TestResult {
  if (findMemoryGrowth(test, threshold).length > 0) return { ...test, verdict: "failed" };
  return test.verdict === "passed" && lacksMemory(test, threshold) ? { ...test, verdict: "inconclusive" } : test;
}
