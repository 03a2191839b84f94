import { type Box, FREE } from "./cells.ts";
import { Constraints } from "./constraints.ts";
import { Tuples } from "./tuples.ts";
import type { Effort } from "./effort.ts";

/** A covering array to find. A row has one value, a number from 0, on each axis. */
export interface Problem {
  /** The number of values on each axis. */
  readonly sizes: readonly number[];
  /** 1 to 3. With fewer axes than that, every allowed row is needed. */
  readonly strength: number;
  readonly forbidden: readonly Box[];
  readonly effort: Effort;
}

export type Tuple = readonly (readonly [axis: number, value: number])[];

export interface Share {
  readonly covered: number;
  /** The number of tuples that the rules allow. */
  readonly total: number;
}

/** A problem's tuples, and which of them some allowed row holds. */
export class TupleSpace {
  readonly tuples: Tuples;
  readonly constraints: Constraints;
  readonly effort: Effort;
  /** 1 for each tuple that must be covered. */
  readonly required: Uint8Array;

  constructor({ sizes, strength, forbidden, effort }: Problem) {
    this.effort = effort;
    this.tuples = new Tuples(sizes, Math.min(strength, sizes.length), effort);
    this.constraints = new Constraints(sizes, forbidden, effort);
    this.required = new Uint8Array(this.tuples.total);
    if (this.constraints.isSatisfiable) this.#markRequired();
  }

  #markRequired(): void {
    const row = this.constraints.emptyRow();
    // Whether a tuple is allowed depends only on its bound axes, so tuples that also have a free axis share a verdict.
    const verdicts = new Map<string, boolean>();
    for (const { axes, start, size } of this.tuples.sets) {
      const bound = axes.filter((axis) => this.constraints.binds(axis));
      if (bound.length === 0) {
        this.required.fill(1, start, start + size);
        continue;
      }
      for (let index = start; index < start + size; index++) {
        this.tuples.write(index, row);
        const key = bound.length < axes.length ? bound.map((axis) => `${axis}=${row[axis]!}`).join() : undefined;
        const verdict = (key ? verdicts.get(key) : undefined) ?? this.constraints.isCompletable(row, bound);
        if (key) verdicts.set(key, verdict);
        this.required[index] = Number(verdict);
      }
      this.effort.spend(150 * size);
      for (const axis of axes) row[axis] = FREE;
    }
  }

  /** The first few tuples that no allowed row holds, and the number of all. */
  impossible(most: number): { tuples: Tuple[]; count: number } {
    const row = this.constraints.emptyRow();
    const tuples: Tuple[] = [];
    let count = 0;
    for (let index = this.required.indexOf(0); index !== -1; index = this.required.indexOf(0, index + 1)) {
      if (count < most) tuples.push(this.tuples.write(index, row).map((axis) => [axis, row[axis]!]));
      count++;
    }
    return { tuples, count };
  }

  /** 1 for each required tuple that none of these rows holds. The rows may be partial. */
  missingFrom(rows: Iterable<ArrayLike<number>>): Uint8Array {
    const missing = this.required.slice();
    for (const row of rows) {
      this.effort.spend(4 * this.tuples.sets.length);
      for (const { axes, strides, start } of this.tuples.sets) {
        // The index becomes NaN when the row has no value on one of the axes.
        let index = start;
        for (let i = 0; i < axes.length; i++) index += row[axes[i]!] === FREE ? NaN : row[axes[i]!]! * strides[i]!;
        if (index >= 0) missing[index] = 0;
      }
    }
    return missing;
  }

  measureShare(rows: Iterable<ArrayLike<number>>): Share {
    return { covered: sum(this.required) - sum(this.missingFrom(rows)), total: sum(this.required) };
  }

  /** How many of the flagged tuples each set of axes has. */
  countBySet(flags: Uint8Array): number[] {
    return this.tuples.sets.map(({ start, size }) => sum(flags.subarray(start, start + size)));
  }

  /** A row holds one tuple of each set of axes, so no covering has fewer rows than this. */
  mostRequiredOfOneSet(): number {
    return this.countBySet(this.required).reduce((most, size) => Math.max(most, size), 0);
  }
}

function sum(flags: Uint8Array): number {
  return flags.reduce((total, flag) => total + flag, 0);
}
