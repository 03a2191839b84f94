import validate from "#validators/timings";
import type { Warnings } from "../../base/diagnostics/index.ts";
import { readUserDocument } from "../../base/files/index.ts";
import { quote } from "../../base/text/index.ts";

const MOST_IMPROVEMENTS = 2000;

export type Timings = (key: string) => number;

/** A package that the file does not list is taken to be a typical one. */
export function readTimings(path: string, cwd: string, keys: readonly string[], warnings: Warnings): Timings {
  const document = readUserDocument(cwd, path);
  const entries = Object.entries(document.check(validate) as Record<string, number>);
  const known = new Map(entries.filter(([key]) => key !== "$schema"));
  if (keys.length > 0 && !keys.some((key) => known.has(key)))
    warnings.add(
      `The timings name none of the packages, such as ${quote(keys[0]!)}, so they play no part. They must use the same key.`,
      { path: document.path },
    );
  const median = [...known.values()].sort((a, b) => a - b)[known.size >> 1] ?? 1;
  return (key) => known.get(key) ?? median;
}

/** Cuts keys into `batches` batches of at most `size`: in order, or with timings so as to shorten the slowest. */
export function cutIntoBatches(keys: readonly string[], batches: number, size: number, timings?: Timings): string[][] {
  if (!timings)
    return Array.from({ length: batches }, (_, i) => keys.slice(i * size, (i + 1) * size)).filter(
      ({ length }) => length > 0,
    );

  const items = keys.map((key, index) => ({ index, seconds: timings(key) }));
  const bins: Bin[] = Array.from({ length: batches }, () => ({ items: [], seconds: 0 }));
  // Longest first, each into the lightest batch that has room.
  for (const item of items.toSorted((a, b) => b.seconds - a.seconds)) {
    const bin = bins
      .filter((open) => open.items.length < size)
      .reduce((lightest, other) => (other.seconds < lightest.seconds ? other : lightest));
    bin.items.push(item);
    bin.seconds += item.seconds;
  }
  for (let round = 0; round < MOST_IMPROVEMENTS && relieveSlowest(bins, size); round++);
  return bins
    .filter((bin) => bin.items.length > 0)
    .map((bin) => bin.items.sort((a, b) => a.index - b.index).map(({ index }) => keys[index]!));
}

interface Item {
  readonly index: number;
  readonly seconds: number;
}

interface Bin {
  items: Item[];
  seconds: number;
}

/** Makes the move or swap that most shortens the slowest batch. Tells whether there was one. */
function relieveSlowest(bins: readonly Bin[], size: number): boolean {
  const slowest = bins.reduce((most, bin) => (bin.seconds > most.seconds ? bin : most));
  let best: { bin: Bin; out: Item; back?: Item; shift: number } | undefined;
  let bestSeconds = slowest.seconds - 1e-9;
  for (const bin of bins.filter((other) => other !== slowest)) {
    for (const back of bin.items.length < size ? [undefined, ...bin.items] : bin.items) {
      for (const out of slowest.items) {
        const shift = out.seconds - (back?.seconds ?? 0);
        const seconds = Math.max(slowest.seconds - shift, bin.seconds + shift);
        if (seconds < bestSeconds) [best, bestSeconds] = [{ bin, out, back, shift }, seconds];
      }
    }
  }
  if (!best) return false;
  const { bin, out, back, shift } = best;
  slowest.items = [...slowest.items.filter((item) => item !== out), ...(back ? [back] : [])];
  bin.items = [...bin.items.filter((item) => item !== back), out];
  slowest.seconds -= shift;
  bin.seconds += shift;
  return true;
}
