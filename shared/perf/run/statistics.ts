// Noise multiplies a rate, so all of this works on logarithms.

/** Student's t for 95% on both sides, by degrees of freedom. */
const T_95 = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];
const Z_95 = 1.959964;

/** Past the table, the Cornish-Fisher series is right to three digits. */
function criticalValue(freedom: number): number {
  const [z, z3, z5] = [Z_95, Z_95 ** 3, Z_95 ** 5];
  return T_95[freedom - 1] ?? z + (z3 + z) / (4 * freedom) + (5 * z5 + 16 * z3 + 3 * z) / (96 * freedom ** 2);
}

function summarize(samples: readonly number[]): { size: number; mean: number; squares: number } {
  const logs = samples.map(Math.log);
  const mean = logs.reduce((sum, value) => sum + value, 0) / logs.length;
  return { size: logs.length, mean, squares: logs.reduce((sum, value) => sum + (value - mean) ** 2, 0) };
}

/** Rounded, so that exactly 10% is not taken for 10.000000000000002%. */
const toPercent = (logarithm: number): number => Math.round(Math.expm1(logarithm) * 1e8) / 1e6 + 0;

export function geometricMean(samples: readonly number[]): number | undefined {
  return samples.length === 0 ? undefined : Math.exp(summarize(samples).mean);
}

/** How far the true rate may lie from the samples' mean, in percent. */
export function uncertaintyOf(samples: readonly number[]): number {
  const { size, squares } = summarize(samples);
  return size < 2 ? Infinity : toPercent(criticalValue(size - 1) * Math.sqrt(squares / (size - 1) / size));
}

/** The change between the geometric means in percent, with its 95% confidence interval unless each side has one sample. */
export function estimateChange(
  samples: readonly number[],
  baseline: readonly number[],
): { change: number; interval?: [low: number, high: number] } {
  const sides = [summarize(samples), summarize(baseline)] as const;
  const [ours, theirs] = sides;
  const [difference, freedom] = [ours.mean - theirs.mean, ours.size + theirs.size - 2];
  if (freedom === 0) return { change: toPercent(difference) };
  // Pooling lets a short stored baseline borrow this run's estimate of the noise, but must not hide its own.
  const pooled = ((ours.squares + theirs.squares) / freedom) * (1 / ours.size + 1 / theirs.size);
  const apart = sides.reduce((sum, { size, squares }) => sum + (size > 1 ? squares / (size - 1) / size : 0), 0);
  const margin = criticalValue(freedom) * Math.sqrt(Math.max(pooled, apart));
  return { change: toPercent(difference), interval: [toPercent(difference - margin), toPercent(difference + margin)] };
}
