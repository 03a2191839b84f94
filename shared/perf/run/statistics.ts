// Noise multiplies a rate, so these statistics are computed on the logarithms of the rates.

/** Student's t for 95% on both sides, by degrees of freedom. */
const T_95 = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];
const Z_95 = 1.959964;

/** Past the table, the Cornish-Fisher series is right to three digits. */
function criticalValue(freedom: number): number {
  const z = Z_95;
  return (
    T_95[freedom - 1] ?? z + (z ** 3 + z) / (4 * freedom) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * freedom ** 2)
  );
}

interface Summary {
  readonly size: number;
  readonly mean: number;
  /** The sum of the squared differences from the mean. */
  readonly squares: number;
}

function summarize(samples: readonly number[]): Summary {
  const logs = samples.map(Math.log);
  const mean = logs.reduce((sum, value) => sum + value, 0) / logs.length;
  return { size: logs.length, mean, squares: logs.reduce((sum, value) => sum + (value - mean) ** 2, 0) };
}

/** The square of the standard error. One sample gives no estimate of it, which counts as 0. */
function varianceOfMean({ size, squares }: Summary): number {
  return size > 1 ? squares / (size - 1) / size : 0;
}

/** Rounds, so that exactly 10% is not taken for 10.000000000000002%. Adding 0 turns -0 into 0. */
const toPercent = (logarithm: number): number => Math.round(Math.expm1(logarithm) * 1e8) / 1e6 + 0;

/** `samples` must not be empty. */
export function geometricMean(samples: readonly number[]): number {
  return Math.exp(summarize(samples).mean);
}

/** How far the true rate may lie from the samples' mean, in percent. */
export function estimateUncertainty(samples: readonly number[]): number {
  if (samples.length < 2) return Infinity;
  return toPercent(criticalValue(samples.length - 1) * Math.sqrt(varianceOfMean(summarize(samples))));
}

/** The change between the geometric means in percent, with its 95% confidence interval unless each side has one sample. */
export function estimateChange(
  samples: readonly number[],
  baseline: readonly number[],
): { change: number; interval?: [low: number, high: number] } {
  const after = summarize(samples);
  const before = summarize(baseline);
  const difference = after.mean - before.mean;
  const freedom = after.size + before.size - 2;
  if (freedom === 0) return { change: toPercent(difference) };
  // The pooled variance lets a baseline of few samples borrow this run's estimate of the noise.
  // It could also hide a baseline that is noisier than this run, so the larger of the two variances is used.
  const pooled = ((after.squares + before.squares) / freedom) * (1 / after.size + 1 / before.size);
  const unpooled = varianceOfMean(after) + varianceOfMean(before);
  const margin = criticalValue(freedom) * Math.sqrt(Math.max(pooled, unpooled));
  return { change: toPercent(difference), interval: [toPercent(difference - margin), toPercent(difference + margin)] };
}
