// How often a performance verdict is right: a seeded simulation of the product's own rules.
import { compare, isOpen, MOST_ITERATIONS } from "../../shared/perf/run/verdict.ts";
import type { Figure } from "./measure.ts";

const THRESHOLD = 10;

export interface Trial {
  /** The standard deviation of a sample, and the true loss of rate, as fractions. */
  readonly noise: number;
  readonly slowdown: number;
  readonly iterations?: number;
  /** The baseline was measured beforehand, and stored. */
  readonly isStored?: boolean;
}

/** The percentage of each verdict, and the mean number of iterations. */
export function simulate(
  { noise, slowdown, iterations, isStored }: Trial,
  runs: number,
): Record<"passed" | "inconclusive" | "failed" | "iterations", number> {
  let seed = 20261221;
  const uniform = (): number => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const sample = (mean: number): number =>
    mean * Math.max(0.01, 1 + noise * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
  const needsMore = (samples: number[], baseline: number[]): boolean =>
    iterations ? samples.length < iterations : samples.length < MOST_ITERATIONS && isOpen(samples, baseline, THRESHOLD);
  const tally = { passed: 0, inconclusive: 0, failed: 0, "no-baseline": 0, iterations: 0 };
  for (let run = 0; run < runs; run++) {
    const samples: number[] = [];
    const baseline: number[] = [];
    while (isStored && needsMore(baseline, [])) baseline.push(sample(1));
    while (needsMore(samples, baseline)) {
      if (!isStored) baseline.push(sample(1));
      samples.push(sample(1 - slowdown));
    }
    tally[compare(samples, baseline, THRESHOLD).verdict] += 100 / runs;
    tally.iterations += samples.length / runs;
  }
  return tally;
}

export function benchVerdicts(): Figure[] {
  const settings: readonly Omit<Trial, "slowdown">[] = [0.05, 0.15].flatMap((noise) => [
    { noise },
    { noise, isStored: true },
    ...[3, 10, 30].map((iterations) => ({ noise, iterations })),
  ]);
  return settings.flatMap((trial, i) => {
    const name = `${100 * trial.noise}% noise, ${trial.iterations ?? "default"} iterations${trial.isStored ? ", stored" : ""}`;
    const same = simulate({ ...trial, slowdown: 0 }, 20_000);
    const slower = simulate({ ...trial, slowdown: 0.15 }, 20_000);
    const figure = (what: string, value: number, most: number, detail?: string): Figure => ({
      name: `${name}: ${what}`,
      value,
      unit: "%",
      most: i === 0 ? most : undefined,
      detail,
    });
    return [
      figure("false failures", same.failed, 1),
      figure("unchanged, not passed", same.failed + same.inconclusive, 5, `${same.iterations.toFixed(1)} iterations`),
      figure(
        "15% slower, not failed",
        slower.passed + slower.inconclusive,
        5,
        `${slower.iterations.toFixed(1)} iterations; ${slower.passed.toFixed(2)}% pass`,
      ),
    ];
  });
}
