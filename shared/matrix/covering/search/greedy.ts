import { FREE, LINK } from "../cells.ts";
import type { TupleSpace } from "../problem.ts";
import type { Random } from "./random.ts";

/** The steps that `completeGreedily` charges for each row. */
export function stepsPerRow({ tuples: { sizes, links, sets } }: TupleSpace): number {
  return sizes.reduce(
    (sum, size, axis) => sum + 60 + size + ((size + 8) * links[axis]!.length) / LINK / 4,
    3 * sets.length,
  );
}

/** Adds rows to `start` until all is covered. Each begins with a missing tuple, and takes on each other axis the value that adds most. */
export function completeGreedily(space: TupleSpace, start: readonly Int32Array[], random: Random): Int32Array[] {
  const { tuples, constraints } = space;
  const missing = space.missingFrom(start);
  const steps = stepsPerRow(space);
  const rows = [...start];
  const order = [...tuples.sizes.keys()];
  for (let seed = missing.indexOf(1); seed !== -1; seed = missing.indexOf(1, seed)) {
    space.effort.spend(steps);
    const row = constraints.emptyRow();
    tuples.write(seed, row);
    for (const axis of random.shuffle(order)) {
      if (row[axis] !== FREE) continue;
      const gains = gainsAt(tuples.links[axis]!, tuples.sizes[axis]!, row, missing);
      // Try the values from the greatest gain down, until the rules allow one. The offset breaks ties at random.
      const offset = random.below(gains.length);
      do {
        space.effort.spend(gains.length);
        let best = offset;
        for (let i = 0; i < gains.length; i++)
          if (gains[(i + offset) % gains.length]! > gains[best]!) best = (i + offset) % gains.length;
        row[axis] = best;
        gains[best] = -1;
      } while (!constraints.isCompletable(row, [axis]));
    }
    rows.push(row);
    tuples.forEachIn(row, (index) => void (missing[index] = 0));
  }
  return rows;
}

/** For each value of an axis, the missing tuples that it would complete in a partial row. */
function gainsAt(links: Int32Array, size: number, row: Int32Array, missing: Uint8Array): Int32Array {
  const gains = new Int32Array(size);
  for (let at = 0; at < links.length; at += LINK) {
    const first = row[links[at + 2]!]! * links[at + 3]!;
    const second = row[links[at + 4]!]! * links[at + 5]!;
    // A negative term means that one of the set's other axes is still FREE.
    if (first < 0 || second < 0) continue;
    for (let value = 0; value < size; value++)
      gains[value]! += missing[links[at]! + first + second + value * links[at + 1]!]!;
  }
  return gains;
}
