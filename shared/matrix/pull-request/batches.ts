const MOST_IMPROVEMENTS = 2000;
/** A smaller gain, in seconds, may be only a rounding error. */
const LEAST_GAIN = 1e-9;

export interface Batching {
  /** The most packages in a batch. */
  batchSize: number;
  batchCount: number;
}

/** The fewest batches of at most `batchSize`. */
export const batchesOfSize = (packages: number, batchSize: number): Batching => ({
  batchSize,
  batchCount: Math.ceil(packages / batchSize),
});

export interface Item {
  readonly key: string;
  /** Its place among the keys. A batch lists its keys in that order. */
  readonly index: number;
  readonly seconds: number;
}

export interface Bin {
  items: Item[];
  seconds: number;
}

/** Moves `outgoing` from the slowest bin to `target`. In a swap, `incoming` goes the other way. */
interface Exchange {
  readonly target: Bin;
  readonly outgoing: Item;
  readonly incoming: Item | undefined;
  readonly secondsMoved: number;
}

/** Cuts keys into batches: in order, or with each key's seconds so as to shorten the slowest. */
export function cutIntoBatches(
  keys: readonly string[],
  { batchSize: size, batchCount }: Batching,
  timings?: (key: string) => number,
): string[][] {
  if (!timings) return Array.from({ length: batchCount }, (_, i) => keys.slice(i * size, (i + 1) * size));

  const items = keys.map((key, index) => ({ key, index, seconds: timings(key) }));
  const bins = packLongestFirst(items, batchCount, size);
  rebalance(bins, size);
  return bins
    .filter((bin) => bin.items.length > 0)
    .map((bin) => bin.items.toSorted((a, b) => a.index - b.index).map(({ key }) => key));
}

/** Puts each item, the longest first, into the lightest bin that has room. */
export function packLongestFirst(items: readonly Item[], binCount: number, size: number): Bin[] {
  const bins: Bin[] = Array.from({ length: binCount }, () => ({ items: [], seconds: 0 }));
  for (const item of items.toSorted((a, b) => b.seconds - a.seconds)) {
    const bin = bins
      .filter((open) => open.items.length < size)
      .reduce((lightest, other) => (other.seconds < lightest.seconds ? other : lightest));
    bin.items.push(item);
    bin.seconds += item.seconds;
  }
  return bins;
}

/** Moves and swaps items for as long as that shortens the slowest bin. */
function rebalance(bins: readonly Bin[], size: number): void {
  for (let round = 0; round < MOST_IMPROVEMENTS; round++) {
    const slowest = bins.reduce((most, bin) => (bin.seconds > most.seconds ? bin : most));
    const exchange = findBestExchange(slowest, bins, size);
    if (!exchange) return;

    const { target, outgoing, incoming, secondsMoved } = exchange;
    slowest.items = slowest.items.filter((item) => item !== outgoing);
    target.items = target.items.filter((item) => item !== incoming);
    target.items.push(outgoing);
    if (incoming) slowest.items.push(incoming);
    slowest.seconds -= secondsMoved;
    target.seconds += secondsMoved;
  }
}

/** Finds the move or swap after which the slower of the two bins is quickest, if any is a gain. */
function findBestExchange(slowest: Bin, bins: readonly Bin[], size: number): Exchange | undefined {
  let best: Exchange | undefined;
  let bestSeconds = slowest.seconds - LEAST_GAIN;
  for (const target of bins.filter((bin) => bin !== slowest)) {
    // Only a bin with room can take an item and give none back.
    const candidates = target.items.length < size ? [undefined, ...target.items] : target.items;
    for (const incoming of candidates) {
      for (const outgoing of slowest.items) {
        const secondsMoved = outgoing.seconds - (incoming?.seconds ?? 0);
        const seconds = Math.max(slowest.seconds - secondsMoved, target.seconds + secondsMoved);
        if (seconds < bestSeconds) {
          best = { target, outgoing, incoming, secondsMoved };
          bestSeconds = seconds;
        }
      }
    }
  }
  return best;
}
