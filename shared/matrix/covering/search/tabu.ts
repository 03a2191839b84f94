import { FREE, LINK } from "../cells.ts";
import type { TupleSpace } from "../problem.ts";
import type { Random } from "./random.ts";

/** For this many moves, a cell that has changed may not change again. */
const TABU_MOVES = 3;
/** The search only improves on an answer, so it stops while enough effort is left to finish the matrix. */
const SHARE_OF_EFFORT_LEFT = 0.7;

/**
 * Shrinks a covering by tabu search: drop a row, then change single cells until nothing is missing again.
 * Every row stays allowed throughout.
 */
export class TabuSearch {
  readonly #rows: Int32Array[];
  /** The move at which each cell last changed. */
  readonly #changedAt: Int32Array[];
  /** For each tuple, the number of rows that hold it. */
  readonly #counts: Int32Array;
  /** The first `#missingCount` of these are the required tuples that no row holds. */
  readonly #missing: Int32Array;
  readonly #placeInMissing: Int32Array;
  /** The tuple that the current move is to cover, written into a row. */
  readonly #wanted: Int32Array;
  #missingCount = 0;
  #moves = TABU_MOVES;
  /** The number of tuples looked at so far. */
  #steps = 0;

  constructor(
    private readonly space: TupleSpace,
    rows: readonly Int32Array[],
    private readonly random: Random,
  ) {
    const { tuples } = space;
    this.#rows = rows.map((row) => row.slice());
    this.#changedAt = rows.map((row) => new Int32Array(row.length));
    this.#counts = new Int32Array(tuples.total);
    this.#missing = new Int32Array(tuples.total);
    this.#placeInMissing = new Int32Array(tuples.total);
    this.#wanted = space.constraints.emptyRow();
    space.effort.spend(3 * rows.length * tuples.sets.length);
    for (const row of rows) tuples.forEachIn(row, (index) => void (this.#counts[index]! += 1));
  }

  /** The smallest covering found within the budget. */
  shrink(lowerBound: number, budget: number): Int32Array[] {
    const { effort } = this.space;
    const reserve = effort.left * (1 - SHARE_OF_EFFORT_LEFT);
    let stepsCharged = 0;
    const chargeSteps = (): void => {
      effort.spend(2 * (this.#steps - stepsCharged));
      stepsCharged = this.#steps;
    };
    const isSpent = (): boolean => this.#steps > budget || effort.left < reserve;
    // The last whole covering is kept in one buffer, since a large one is saved thousands of times.
    const width = this.#wanted.length;
    const saved = new Int32Array(this.#rows.length * width);
    const restore = (length: number): Int32Array[] =>
      Array.from({ length }, (_, r) => saved.slice(r * width, (r + 1) * width));
    for (;;) {
      const { length } = this.#rows;
      for (let r = 0; r < length; r++) saved.set(this.#rows[r]!, r * width);
      this.#steps += length * width;
      effort.spend(20 * length);
      if (length <= lowerBound) return restore(length);
      chargeSteps();
      if (isSpent()) return restore(length);

      this.#dropRow();
      while (this.#missingCount > 0) {
        chargeSteps();
        if (isSpent()) return restore(length);
        this.#move();
      }
    }
  }

  /** Drops the row that alone holds the fewest tuples. */
  #dropRow(): void {
    const { tuples } = this.space;
    let weakest = 0;
    let fewest = Infinity;
    for (const [i, row] of this.#rows.entries()) {
      let alone = 0;
      tuples.forEachIn(row, (index) => void (alone += Number(this.#counts[index] === 1)));
      if (alone < fewest) {
        weakest = i;
        fewest = alone;
      }
    }
    this.#steps += this.#rows.length * tuples.sets.length;
    this.#changedAt.splice(weakest, 1);
    tuples.forEachIn(this.#rows.splice(weakest, 1)[0]!, (index) => this.#release(index));
  }

  /** Covers a missing tuple, by the best change of one cell that does so. */
  #move(): void {
    const { tuples, constraints } = this.space;
    const rows = this.#rows;
    const wanted = this.#wanted;
    const target = this.#missing[this.random.below(this.#missingCount)]!;
    const axes = tuples.write(target, wanted);
    let bestRow = -1;
    let bestAxis = -1;
    let bestGain = -Infinity;
    let ties = 0;
    this.#moves++;
    this.#steps += rows.length + 20;
    for (let r = 0; r < rows.length; r++) {
      const row = rows[r]!;
      let axis = -1;
      let differences = 0;
      for (let i = 0; i < axes.length; i++) {
        if (row[axes[i]!] === wanted[axes[i]!]) continue;
        axis = axes[i]!;
        differences++;
      }
      if (differences !== 1 || this.#moves - this.#changedAt[r]![axis]! <= TABU_MOVES) continue;
      const before = row[axis]!;
      row[axis] = wanted[axis]!;
      const isAllowed = constraints.allowsAt(row, axis);
      row[axis] = before;
      this.#steps += constraints.costAt(axis);
      if (!isAllowed) continue;
      const gain = this.#gain(row, axis, wanted[axis]!);
      if (gain < bestGain) continue;
      // Each of the changes that tie for the best gain has the same chance.
      ties = gain > bestGain ? 1 : ties + 1;
      if (this.random.below(ties) === 0) {
        bestRow = r;
        bestAxis = axis;
        bestGain = gain;
      }
    }
    if (bestRow !== -1) this.#set(bestRow, bestAxis, wanted[bestAxis]!);
    else if (this.random.below(10) === 0) this.#force(axes);
  }

  /** Writes the wanted tuple into any row, changing whatever else the constraints then demand. */
  #force(axes: readonly number[]): void {
    const r = this.random.below(this.#rows.length);
    const next = this.#wanted.map((value, axis) => (axes.includes(axis) ? value : FREE));
    this.space.constraints.complete(next, this.#rows[r]);
    this.#steps += next.length * 20;
    for (const [axis, value] of next.entries()) if (value !== this.#rows[r]![axis]) this.#set(r, axis, value);
  }

  /** The tuples that a change would cover, less those that it would uncover. */
  #gain(row: Int32Array, axis: number, value: number): number {
    const links = this.space.tuples.links[axis]!;
    const counts = this.#counts;
    const before = row[axis]!;
    let gain = 0;
    for (let at = 0; at < links.length; at += LINK) {
      const base = links[at]! + row[links[at + 2]!]! * links[at + 3]! + row[links[at + 4]!]! * links[at + 5]!;
      const lost = base + before * links[at + 1]!;
      const won = base + value * links[at + 1]!;
      // Add 1 if no row holds `won`, and take 1 if only this row holds `lost`.
      // Sign bits do that without branches, which the processor could not predict here.
      gain += ((counts[won]! - 1) >>> 31) - ((counts[lost]! - 2) >>> 31);
    }
    this.#steps += links.length / LINK;
    return gain;
  }

  #set(r: number, axis: number, value: number): void {
    const links = this.space.tuples.links[axis]!;
    const row = this.#rows[r]!;
    for (let at = 0; at < links.length; at += LINK) {
      const base = links[at]! + row[links[at + 2]!]! * links[at + 3]! + row[links[at + 4]!]! * links[at + 5]!;
      this.#release(base + row[axis]! * links[at + 1]!);
      this.#hold(base + value * links[at + 1]!);
    }
    this.#steps += (2 * links.length) / LINK;
    row[axis] = value;
    this.#changedAt[r]![axis] = this.#moves;
  }

  #release(index: number): void {
    const holders = --this.#counts[index]!;
    if (holders > 0 || this.space.required[index] === 0) return;
    this.#placeInMissing[index] = this.#missingCount;
    this.#missing[this.#missingCount++] = index;
  }

  #hold(index: number): void {
    const holders = ++this.#counts[index]!;
    if (holders > 1 || this.space.required[index] === 0) return;
    const last = this.#missing[--this.#missingCount]!;
    this.#missing[this.#placeInMissing[index]!] = last;
    this.#placeInMissing[last] = this.#placeInMissing[index]!;
  }
}
