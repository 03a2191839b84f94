import { append } from "../../base/collections/index.ts";
import { type Box, FREE } from "./cells.ts";
import type { Effort } from "./effort.ts";

/** A forbidden box, in a form that is quick to test: for each of its axes, 1 for each value that is in the box. */
type Terms = readonly { readonly axis: number; readonly has: Uint8Array }[];
const NONE: readonly Terms[] = [];

/** Decides which rows lie in no forbidden box, and whether a partial row can be completed to one. */
export class Constraints {
  /** The boxes that include a value, by axis and value. */
  readonly #boxesAt: (Terms[] | undefined)[][];
  readonly #boxesByAxis: Terms[][];
  /** Axes that boxes tie together. Each such set is solved alone, so a dead end in one is not retried for the others. */
  readonly #components: number[][] = [];
  readonly #componentOf: (number[] | undefined)[] = [];
  /** The allowed row that was found last; undefined when there is none. */
  #witness: Int32Array | undefined;

  constructor(
    private readonly sizes: readonly number[],
    boxes: readonly Box[],
    private readonly effort: Effort,
  ) {
    this.#boxesByAxis = sizes.map(() => []);
    this.#boxesAt = sizes.map((size) => Array<undefined>(size).fill(undefined));
    for (const box of boxes) this.#index(box);
    for (const [start, own] of this.#boxesByAxis.entries()) {
      if (own.length === 0 || this.#componentOf[start]) continue;
      const component = this.#findComponent(start);
      this.#components.push(component);
      for (const member of component) this.#componentOf[member] = component;
    }
    const row = this.emptyRow();
    if (!sizes.includes(0) && boxes.every((box) => box.size > 0) && this.complete(row)) this.#witness = row;
  }

  get isSatisfiable(): boolean {
    return this.#witness !== undefined;
  }

  emptyRow(): Int32Array {
    return new Int32Array(this.sizes.length).fill(FREE);
  }

  /** Whether any box involves this axis. */
  binds(axis: number): boolean {
    return this.#boxesByAxis[axis]!.length > 0;
  }

  /** The steps of one `allowsAt`, for a caller that keeps a budget. */
  costAt(axis: number): number {
    return this.#boxesByAxis[axis]!.length;
  }

  /** Whether no box that involves this axis holds the row, which may be partial. */
  allowsAt(row: Int32Array, axis: number): boolean {
    return this.#violatedAt(row, axis) === undefined;
  }

  allows(row: Int32Array): boolean {
    return this.isSatisfiable && row.every((_, axis) => this.allowsAt(row, axis));
  }

  /** Whether a partial row can still be completed, given that it could before these axes were set. */
  isCompletable(row: Int32Array, axes: readonly number[]): boolean {
    if (!axes.some((axis) => this.binds(axis))) return true;
    if (!this.#witness || !axes.every((axis) => this.allowsAt(row, axis))) return false;
    const whole = this.repair(row, this.#witness);
    if (whole) this.#witness = whole;
    return whole !== undefined;
  }

  /**
   * Returns an allowed row that has a partial row's values, and otherwise mostly those of the allowed row `near`.
   * Only the axes that get in the way are searched, so that a long chain of easy rules costs no more than a short one.
   */
  repair(partial: Int32Array, near: Int32Array): Int32Array | undefined {
    // The axes on which `near`'s value has broken a rule, by component. Each round adds some, and solves them all.
    const open = new Map<number[] | undefined, number[]>();
    for (;;) {
      this.effort.spend(100 + 2 * partial.length);
      const solved = partial.slice();
      for (const axes of open.values()) if (!this.#solve(solved, axes, near)) return undefined;
      const whole = solved.slice();
      for (let axis = 0; axis < whole.length; axis++) if (whole[axis] === FREE) whole[axis] = near[axis]!;
      const blocking = this.#findBlockingAxes(solved, whole, near);
      if (!blocking) return undefined;
      if (blocking.size === 0) return whole;
      for (const axis of blocking) append(open, this.#componentOf[axis], axis);
    }
  }

  /**
   * `whole` is `solved` with its free axes filled from `near`. Returns the filled axes that put it in a forbidden box,
   * or undefined when `solved` is in one by itself.
   */
  #findBlockingAxes(solved: Int32Array, whole: Int32Array, near: Int32Array): Set<number> | undefined {
    const blocking = new Set<number>();
    for (let axis = 0; axis < whole.length; axis++) {
      const terms = whole[axis] === near[axis] ? undefined : this.#violatedAt(whole, axis);
      if (!terms) continue;
      if (terms.every((term) => solved[term.axis] !== FREE)) return undefined;
      for (const term of terms) if (solved[term.axis] === FREE) blocking.add(term.axis);
    }
    return blocking;
  }

  /** Returns some allowed row in a box, if there is one. */
  rowIn(box: Box): Int32Array | undefined {
    const row = this.emptyRow();
    const terms = [...box];
    const extend = (depth: number, near: Int32Array): Int32Array | undefined => {
      if (depth === terms.length) return near;
      const [axis, values] = terms[depth]!;
      for (const value of values) {
        row[axis] = value;
        const whole = this.repair(row, near);
        const found = whole && extend(depth + 1, whole);
        if (found) return found;
      }
      row[axis] = FREE;
      return undefined;
    };
    return this.#witness && extend(0, this.#witness);
  }

  /** Gives every free axis a value, `preferred` where that is allowed. Tells whether it could. */
  complete(row: Int32Array, preferred?: Int32Array): boolean {
    if (!this.#components.every((component) => this.#solve(row, component, preferred))) return false;
    for (let axis = 0; axis < row.length; axis++) if (row[axis] === FREE) row[axis] = preferred?.[axis] ?? 0;
    return true;
  }

  #index(box: Box): void {
    const terms: Terms[number][] = [];
    for (const [axis, values] of box) {
      // The charge is for the memory that the index takes, more than for the time.
      this.effort.spend(2000 + 20 * this.sizes[axis]! + 200 * values.size);
      const has = new Uint8Array(this.sizes[axis]!);
      terms.push({ axis, has });
      this.#boxesByAxis[axis]!.push(terms);
      for (const value of values) {
        has[value] = 1;
        (this.#boxesAt[axis]![value] ??= []).push(terms);
      }
    }
  }

  /** Returns the axes that boxes tie to this one, directly or through other axes. */
  #findComponent(start: number): number[] {
    const members = new Set([start]);
    const seen = new Set<Terms>();
    // The loop also visits the members that it adds.
    for (const member of members) {
      for (const terms of this.#boxesByAxis[member]!) {
        if (seen.has(terms)) continue;
        seen.add(terms);
        for (const { axis } of terms) members.add(axis);
      }
    }
    return [...members];
  }

  /** Returns a forbidden box that involves this axis and holds the row. */
  #violatedAt(row: Int32Array, axis: number): Terms | undefined {
    const candidates = this.#boxesAt[axis]![row[axis]!] ?? NONE;
    if (candidates.length > 0) this.effort.spend(4 + 9 * candidates.length);
    boxes: for (const terms of candidates) {
      for (const term of terms) if (row[term.axis] === FREE || term.has[row[term.axis]!] === 0) continue boxes;
      return terms;
    }
    return undefined;
  }

  /** Fills these axes by backtracking, always on the one with the fewest values left. Tells whether it could. */
  #solve(row: Int32Array, axes: readonly number[], preferred?: Int32Array): boolean {
    let best: { axis: number; values: number[] } | undefined;
    this.effort.spend(axes.length);
    for (const axis of axes) {
      if (row[axis] !== FREE) continue;
      const size = this.sizes[axis]!;
      this.effort.spend(10 + 3 * size);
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
      if (this.#solve(row, axes, preferred)) return true;
    }
    row[best.axis] = FREE;
    return false;
  }
}
