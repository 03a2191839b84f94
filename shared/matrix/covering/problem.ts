import { type Box, Constraints, FREE } from "./constraints.ts";
import { Tuples } from "./tuples.ts";

export interface Problem {
  /** The number of values on each axis. */
  readonly sizes: readonly number[];
  /** 1 to 3. With fewer axes than that, every allowed row is needed. */
  readonly strength: number;
  readonly forbidden: readonly Box[];
}

export type Tuple = readonly (readonly [axis: number, value: number])[];

/** A problem's tuples, and which of them some allowed row holds. */
export class Space {
  readonly tuples: Tuples;
  readonly constraints: Constraints;
  /** 1 for each tuple that must be covered. */
  readonly required: Uint8Array;

  constructor({ sizes, strength, forbidden }: Problem) {
    this.tuples = new Tuples(sizes, Math.min(strength, sizes.length));
    this.constraints = new Constraints(sizes, forbidden);
    this.required = new Uint8Array(this.tuples.total);
    if (sizes.includes(0) || !this.constraints.isSatisfiable()) return;

    const row = this.emptyRow();
    // Only a tuple's constrained part matters, and many tuples share it.
    const verdicts = new Map<string, boolean>();
    for (const { axes, start, size } of this.tuples.sets) {
      const bound = axes.filter((axis) => this.constraints.binds(axis));
      this.required.fill(1, start, start + size);
      for (let index = start; bound.length > 0 && index < start + size; index++) {
        this.tuples.write(index, row);
        const key = bound.map((axis) => `${axis}=${row[axis]!}`).join();
        if (!verdicts.has(key)) verdicts.set(key, this.constraints.isCompletable(row, bound));
        this.required[index] = Number(verdicts.get(key));
      }
      row.fill(FREE);
    }
  }

  emptyRow(): Int32Array {
    return new Int32Array(this.tuples.sizes.length).fill(FREE);
  }

  impossible(): Tuple[] {
    const row = this.emptyRow();
    const tuples: Tuple[] = [];
    for (let index = this.required.indexOf(0); index !== -1; index = this.required.indexOf(0, index + 1)) {
      tuples.push(this.tuples.write(index, row).map((axis) => [axis, row[axis]!]));
    }
    return tuples;
  }

  /** 1 for each required tuple that none of these rows holds. A row has -1 on an axis where it has no value. */
  missingFrom(rows: Iterable<ArrayLike<number>>): Uint8Array {
    const missing = this.required.slice();
    for (const row of rows) {
      for (const { axes, strides, start } of this.tuples.sets) {
        let index = start;
        for (let i = 0; i < axes.length; i++) index += row[axes[i]!] === FREE ? NaN : row[axes[i]!]! * strides[i]!;
        if (index >= 0) missing[index] = 0;
      }
    }
    return missing;
  }
}

export function measureCoverage(
  problem: Problem,
  rows: Iterable<ArrayLike<number>>,
): { covered: number; total: number } {
  const space = new Space(problem);
  const sum = (flags: Uint8Array): number => flags.reduce((total, flag) => total + flag, 0);
  return { covered: sum(space.required) - sum(space.missingFrom(rows)), total: sum(space.required) };
}
