import { InputError } from "../../base/diagnostics/index.ts";
import { count } from "../../base/text/index.ts";
import type { Effort } from "./effort.ts";

const MOST_TUPLES = 1_000_000;

/** The tuples on one set of axes. A tuple's index is `start` plus each of its values times that axis's stride. */
interface AxisSet {
  readonly axes: readonly number[];
  readonly strides: readonly number[];
  readonly start: number;
  readonly size: number;
}

/** Numbers every tuple of `strength` values on different axes. The strength is at most 3. */
export class Tuples {
  readonly sets: readonly AxisSet[];
  readonly total: number;
  /** For each axis, a link (see `LINK`) for each set that it is in. They are flat for the search's inner loop. */
  readonly links: Int32Array[];

  constructor(
    readonly sizes: readonly number[],
    readonly strength: number,
    effort: Effort,
  ) {
    this.sets = listAxisSets(sizes, strength);
    this.total = this.sets.reduce((sum, { size }) => sum + size, 0);
    effort.spend(1000 * this.sets.length + this.total);
    this.links = buildLinks(this.sets, sizes.length);
  }

  /** Calls `visit` with the index of each tuple that a whole row holds. */
  forEachIn(row: Int32Array, visit: (index: number) => void): void {
    for (const { axes, strides, start } of this.sets) {
      let index = start;
      for (let i = 0; i < axes.length; i++) index += row[axes[i]!]! * strides[i]!;
      visit(index);
    }
  }

  /** Writes a tuple's values into a row, and gives its axes. */
  write(index: number, row: Int32Array): readonly number[] {
    let low = 0;
    let high = this.sets.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.sets[middle]!.start <= index) low = middle;
      else high = middle - 1;
    }
    const { axes, strides, start } = this.sets[low]!;
    for (let i = 0; i < axes.length; i++)
      row[axes[i]!] = Math.floor((index - start) / strides[i]!) % this.sizes[axes[i]!]!;
    return axes;
  }
}

function listAxisSets(sizes: readonly number[], strength: number): AxisSet[] {
  const countTuples = (axes: readonly number[]): number => axes.reduce((product, axis) => product * sizes[axis]!, 1);
  const sets: AxisSet[] = [];
  let total = 0;
  const extend = (axes: readonly number[]): void => {
    if (axes.length < strength) {
      for (let axis = (axes.at(-1) ?? -1) + 1; axis < sizes.length; axis++) extend([...axes, axis]);
      return;
    }
    const size = countTuples(axes);
    sets.push({ axes, strides: axes.map((_, i) => countTuples(axes.slice(i + 1))), start: total, size });
    total += size;
    if (total > MOST_TUPLES)
      throw new InputError(
        `There are more than the limit of ${count(MOST_TUPLES, "tuple")} to cover. Use a weaker selection, or fewer values.`,
      );
  };
  extend([]);
  return sets;
}

function buildLinks(sets: readonly AxisSet[], axisCount: number): Int32Array[] {
  const links = Array.from({ length: axisCount }, (): number[] => []);
  for (const { axes, strides, start } of sets) {
    for (const [i, axis] of axes.entries()) {
      const others = axes.flatMap((other, j) => (j === i ? [] : [[other, strides[j]!]]));
      // Below strength 3, the missing axes get a stride of 0, so that they add nothing to an index.
      const [second = [0, 0], third = [0, 0]] = others;
      links[axis]!.push(start, strides[i]!, ...second, ...third);
    }
  }
  return links.map((list) => Int32Array.from(list));
}
