import { InputError } from "../../base/diagnostics/index.ts";
import { count } from "../../base/text/index.ts";
import type { Effort } from "./effort.ts";

const MOST_TUPLES = 1_000_000;
const MOST_AXES = 2000;
const MOST_SETS = 250_000;

/** Numbers every tuple of `strength` values on different axes. The strength is at most 3. */
export class Tuples {
  /** Each set of axes, with the index of its first tuple. */
  readonly sets: {
    readonly axes: readonly number[];
    readonly strides: readonly number[];
    readonly start: number;
    readonly size: number;
  }[] = [];
  readonly total: number;
  /** For each axis, the sets that it is in, flat for the search's inner loop. An absent axis has a stride of 0. */
  readonly links: Int32Array[];

  constructor(
    readonly sizes: readonly number[],
    readonly strength: number,
    effort: Effort,
  ) {
    if (sizes.length > MOST_AXES)
      throw new InputError(`There are more than the limit of ${count(MOST_AXES, "parameter")} to cover.`);
    let total = 0;
    const links = sizes.map((): number[] => []);
    const extend = (axes: readonly number[]): void => {
      if (axes.length < strength) {
        for (let axis = (axes.at(-1) ?? -1) + 1; axis < sizes.length; axis++) extend([...axes, axis]);
        return;
      }
      const sizeFrom = (first: number): number =>
        axes.slice(first).reduce((product, axis) => product * sizes[axis]!, 1);
      const strides = axes.map((_, i) => sizeFrom(i + 1));
      for (const [i, axis] of axes.entries()) {
        const [first = [0, 0], second = [0, 0]] = axes.flatMap((other, j) => (j === i ? [] : [[other, strides[j]!]]));
        links[axis]!.push(total, strides[i]!, ...first, ...second);
      }
      this.sets.push({ axes, strides, start: total, size: sizeFrom(0) });
      if ((total += sizeFrom(0)) > MOST_TUPLES || this.sets.length > MOST_SETS)
        throw new InputError(
          `There are more than the limit of ${total > MOST_TUPLES ? count(MOST_TUPLES, "tuple") : `${count(MOST_SETS, "set")} of parameters`} to cover. Use a weaker selection, or fewer values.`,
        );
    };
    extend([]);
    effort.spend(1000 * this.sets.length + total);
    this.total = total;
    this.links = links.map((list) => Int32Array.from(list));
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
    let [low, high] = [0, this.sets.length - 1];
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
