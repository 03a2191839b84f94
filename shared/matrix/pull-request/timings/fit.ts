// Works out each package's time from the durations of jobs that each tested several.
import type { Platform } from "./timings.ts";

/** A job that succeeded. Its platform and packages are indexes. */
export interface Observation {
  readonly platform: number;
  readonly packages: readonly number[];
  readonly seconds: number;
  /** How many runs ago. */
  readonly age: number;
}

export interface Fit {
  /** For each package, at the platforms' mean pace. */
  readonly seconds: readonly number[];
  readonly platforms: readonly Platform[];
}

const ROUNDS = 150;
/** A run counts this much less than the next, so that a package which becomes slower is soon noticed. */
const DECAY = 0.9;

/** One kind of unknown. Each round multiplies it by how much longer its jobs took than was predicted. */
class Unknowns {
  readonly #observed: Float64Array;
  readonly #predicted: Float64Array;

  constructor(readonly values: Float64Array) {
    this.#observed = new Float64Array(values.length);
    this.#predicted = new Float64Array(values.length);
  }

  note(index: number, weight: number, ratio: number): void {
    this.#observed[index]! += weight * ratio;
    this.#predicted[index]! += weight;
  }

  update(): void {
    for (const [i, predicted] of this.#predicted.entries())
      if (predicted > 0) this.values[i]! *= this.#observed[i]! / predicted;
    this.#observed.fill(0);
    this.#predicted.fill(0);
  }
}

/**
 * Fits `seconds = setUp + pace * sum` by multiplicative updates, which allow no negative time. A job's noise grows with
 * its length, so each counts by its relative error. `earlier` has the last estimates; a package in no job keeps its own.
 */
export function fitTimes(
  observations: readonly Observation[],
  earlier: readonly (number | undefined)[],
  platformCount: number,
): Fit {
  const mentions = observations.reduce((sum, { packages }) => sum + packages.length, 0);
  const mean = observations.reduce((sum, { seconds }) => sum + seconds, 0) / Math.max(1, mentions);
  const isObserved = new Set(observations.flatMap(({ packages }) => packages));
  // An estimate near zero could hardly grow again, so each starts a little above its last value.
  const start = (last: number | undefined, i: number): number =>
    last === undefined ? mean / 2 : last + (isObserved.has(i) ? mean / 20 : 0);
  const shortest = new Float64Array(platformCount).fill(Infinity);
  for (const { platform, seconds } of observations) shortest[platform] = Math.min(shortest[platform]!, seconds);

  const times = new Unknowns(Float64Array.from(earlier, start));
  const setUps = new Unknowns(shortest.map((seconds) => (seconds === Infinity ? 0 : 0.8 * seconds)));
  const paces = new Unknowns(new Float64Array(platformCount).fill(1));
  const weights = observations.map(({ age }) => DECAY ** age);
  for (let round = 0; round < ROUNDS; round++) {
    // Paces and times both scale the same product, so correcting both at once would overshoot.
    const isForPaces = platformCount > 1 && round % 5 === 0;
    for (const [i, { platform, packages, seconds }] of observations.entries()) {
      let sum = 0;
      for (const index of packages) sum += times.values[index]!;
      const pace = paces.values[platform]!;
      const predicted = setUps.values[platform]! + pace * sum;
      const weight = weights[i]! / predicted;
      setUps.note(platform, weight, seconds / predicted);
      if (isForPaces) paces.note(platform, weight * sum, seconds / predicted);
      else for (const index of packages) times.note(index, weight * pace, seconds / predicted);
    }
    for (const unknowns of [times, setUps, paces]) unknowns.update();
  }

  const meanPace = paces.values.reduce((sum, pace) => sum + pace, 0) / Math.max(1, platformCount);
  return {
    seconds: Array.from(times.values, (seconds, i) => (isObserved.has(i) ? seconds * meanPace : seconds)),
    platforms: Array.from(setUps.values, (setUp, i) => ({ setUp, pace: paces.values[i]! / meanPace })),
  };
}
