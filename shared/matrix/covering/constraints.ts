import { InputError } from "../../base/diagnostics/index.ts";

/** A forbidden region: the rows that have, on each of these axes, one of these values. An empty box forbids everything. */
export type Box = ReadonlyMap<number, ReadonlySet<number>>;

/** In a partial row, an axis that has no value yet. */
export const FREE = -1;
const MOST_STEPS = 200_000_000;

type Terms = readonly { readonly axis: number; readonly has: Uint8Array }[];

/** Decides which rows are allowed, and whether a partial row can be completed to one. */
export class Constraints {
  readonly #boxesByAxis: Terms[][];
  /** Axes that boxes tie together. Each such set is solved alone, so a dead end in one is not retried for the others. */
  readonly #components: number[][] = [];
  readonly #componentOf: (number[] | undefined)[] = [];
  readonly #forbidsEverything: boolean;
  #steps = 0;

  constructor(
    private readonly sizes: readonly number[],
    boxes: readonly Box[],
  ) {
    this.#forbidsEverything = boxes.some((box) => box.size === 0);
    this.#boxesByAxis = sizes.map(() => []);
    for (const box of boxes) {
      const terms = Array.from(box, ([axis, values]) => ({
        axis,
        has: Uint8Array.from({ length: sizes[axis]! }, (_, value) => Number(values.has(value))),
      }));
      for (const { axis } of terms) this.#boxesByAxis[axis]!.push(terms);
    }
    for (const [start, own] of this.#boxesByAxis.entries()) {
      if (own.length === 0 || this.#componentOf[start]) continue;
      const members = new Set([start]);
      for (const member of members)
        for (const terms of this.#boxesByAxis[member]!) for (const { axis } of terms) members.add(axis);
      const component = [...members];
      this.#components.push(component);
      for (const member of component) this.#componentOf[member] = component;
    }
  }

  binds(axis: number): boolean {
    return this.#boxesByAxis[axis]!.length > 0;
  }

  /** The work of one `allowsAt`, for a caller that keeps a budget. */
  costAt(axis: number): number {
    return this.#boxesByAxis[axis]!.length;
  }

  /** Whether no box that involves this axis holds the row, which may be partial. */
  allowsAt(row: Int32Array, axis: number): boolean {
    boxes: for (const terms of this.#boxesByAxis[axis]!) {
      for (const term of terms) if (row[term.axis] === FREE || term.has[row[term.axis]!] === 0) continue boxes;
      return false;
    }
    return true;
  }

  allows(row: Int32Array): boolean {
    return !this.#forbidsEverything && row.every((_, axis) => this.allowsAt(row, axis));
  }

  isSatisfiable(): boolean {
    return !this.#forbidsEverything && this.complete(new Int32Array(this.sizes.length).fill(FREE));
  }

  /** Whether a partial row can still be completed, given that it could before these axes were set. */
  isCompletable(row: Int32Array, axes: readonly number[]): boolean {
    return axes.every(
      (axis) => !this.binds(axis) || (this.allowsAt(row, axis) && this.#solve(row.slice(), this.#componentOf[axis]!)),
    );
  }

  /** Gives every free axis a value, `preferred` where that is allowed. Tells whether it could. */
  complete(row: Int32Array, preferred?: Int32Array): boolean {
    if (!this.#components.every((component) => this.#solve(row, component, preferred))) return false;
    for (let axis = 0; axis < row.length; axis++) if (row[axis] === FREE) row[axis] = preferred?.[axis] ?? 0;
    return true;
  }

  /** Backtracks, always on the axis with the fewest values left. */
  #solve(row: Int32Array, component: readonly number[], preferred?: Int32Array): boolean {
    let best: { axis: number; values: number[] } | undefined;
    for (const axis of component) {
      if (row[axis] !== FREE) continue;
      const size = this.sizes[axis]!;
      if ((this.#steps += size * this.costAt(axis)) > MOST_STEPS)
        throw new InputError(
          "The excludes and filters are too intricate to select by. Use fewer, or the sparse selection.",
        );
      const values: number[] = [];
      for (let i = 0; i < size; i++) {
        row[axis] = (i + (preferred?.[axis] ?? 0)) % size;
        if (this.allowsAt(row, axis)) values.push(row[axis]);
      }
      row[axis] = FREE;
      if (values.length < (best?.values.length ?? Infinity)) best = { axis, values };
      if (values.length < 2) break;
    }
    if (!best) return true;
    for (const value of best.values) {
      row[best.axis] = value;
      if (this.#solve(row, component, preferred)) return true;
    }
    row[best.axis] = FREE;
    return false;
  }
}
