import { RunError } from "../../base/diagnostics/index.ts";
import { quote } from "../../base/text/index.ts";
import type { Baseline } from "./baseline.ts";
import type { Measuring } from "./measure.ts";
import type { TestResult } from "./results.ts";
import { Side } from "./side.ts";
import { type Case, labelOf } from "./test-list.ts";
import { compare, isOpen, MOST_ITERATIONS, withMedian } from "./verdict.ts";

export interface CaseOptions extends Measuring {
  readonly command: readonly string[];
  readonly passedOn: readonly (readonly string[])[];
  readonly baseline?: Baseline;
  readonly threshold: number;
  readonly iterations?: number;
  /** There is no tests file, so the case is named after the command, which may have changed. */
  readonly isLone: boolean;
  /** Such as "Test 2 of 3". */
  readonly position: string;
}

/** Measures a case and its baseline in turns, and gives a result for each test that it turns out to hold. */
export async function runCase(item: Case, options: CaseOptions): Promise<TestResult[]> {
  const { host, baseline, threshold, iterations, passedOn, isLone } = options;
  const ours = new Side(options.command, item.words, passedOn);
  const theirs = baseline?.command && new Side(baseline.command, item.words, passedOn);
  const identify = (name: string): Pick<Case, "name" | "arguments"> => ({
    name: name === "" ? item.name : isLone ? name : `${item.name} ${name}`,
    arguments: item.arguments,
  });
  const labelFor = (name: string): string => host.secrets.redact(labelOf(identify(name)));
  /** By label. */
  const earlier = (): Map<string, readonly number[]> =>
    new Map(
      theirs
        ? Array.from(theirs.samples, ([name, samples]) => [labelFor(name), theirs.errors.has(name) ? [] : samples])
        : baseline?.tests?.map((test) => [labelOf(test), test.error ? [] : test.samples]),
    );
  const pairs = (): { name: string; samples: number[]; partner: string; before: readonly number[] }[] => {
    const all = earlier();
    const only =
      all.size === 1 && [...all.values()][0]!.length > 0 && ours.samples.size === 1 && (isLone || theirs)
        ? [...all.keys()][0]
        : undefined;
    return Array.from(ours.samples, ([name, samples]) => {
      const partner = only ?? labelFor(name);
      return { name, samples, partner, before: all.get(partner) ?? [] };
    });
  };
  // One new test among many must not keep them all running.
  const isSettled = (): boolean =>
    pairs().every(
      ({ name, samples, before }) =>
        ours.errors.has(name) || (theirs && before.length === 0) || !isOpen(samples, before, threshold),
    );

  for (let iteration = 1; iteration <= (iterations ?? MOST_ITERATIONS); iteration++) {
    for (const side of theirs ? [theirs, ours] : [ours]) {
      const turn = `${iteration} of ${iterations ?? `at most ${MOST_ITERATIONS}`}${side === theirs ? " (baseline)" : ""}`;
      host.log.info(`Iteration ${turn}: ${side.words.join(" ")}`);
      host.log.progress?.(`${options.position}, iteration ${turn}`);
      try {
        await side.measure(options);
      } catch (error) {
        if (!(error instanceof RunError) || host.cancellation().aborted) throw error;
        const message = `${side === theirs ? "The baseline failed. " : ""}${error.message}`;
        return [{ ...identify(""), ...withMedian(ours.samples.get("") ?? []), verdict: "failed", error: message }];
      }
    }
    if (iterations === undefined && isSettled()) break;
  }

  const partners = new Set(pairs().map(({ partner }) => partner));
  for (const label of isLone || theirs ? earlier().keys() : [])
    if (!partners.has(label)) host.log.warn({ message: `The baseline has ${quote(label)}, which this run lacks.` });
  for (const [name, error] of theirs?.errors ?? [])
    host.log.warn({ message: `${labelFor(name)} failed in the baseline, so it is not compared: ${error}` });
  return pairs().map(({ name, samples, partner, before }) => {
    if (partner !== labelFor(name))
      host.log.warn({ message: `The baseline's only test is ${quote(partner)}, which is taken for this one.` });
    const error = ours.errors.get(name);
    const judged = error === undefined ? compare(samples, before, threshold) : { verdict: "failed" as const, error };
    return { ...identify(name), ...withMedian(samples), ...judged };
  });
}
