// What a packing tries to hold. Each goal keeps count as rows come and go.
import { FREE, LINK } from "../cells.ts";
import type { TupleSpace } from "../problem.ts";
import type { Target, RowSource } from "../row-source.ts";
import type { Random } from "./random.ts";

/** Row number `index` is to become `row`. */
export interface Move {
  readonly index: number;
  readonly row: Int32Array;
}

export interface Goal {
  /** How many of its items no row holds. */
  readonly missing: number;
  /** No choice of this many rows can leave fewer missing. */
  leastMissing(rows: number): number;
  /** Records that a row was added (1) or removed (-1). */
  count(row: Int32Array, by: 1 | -1): void;
  replace(before: Int32Array, after: Int32Array): void;
  /** A change to one of the rows that makes it hold a missing item. */
  propose(rows: readonly Int32Array[], random: Random): Move;
}

/** How many rows hold each item, and which items none does. */
class Tally {
  missing = 0;
  readonly #counts: Int32Array;
  /** The first `missing` of these are the wanted items that no row holds. */
  readonly #unheld: Int32Array;
  /** Each unheld item's index in `#unheld`. */
  readonly #places: Int32Array;

  constructor(private readonly wanted: Uint8Array) {
    // Each count starts at 1 and is lowered below, which files the wanted items as unheld.
    this.#counts = new Int32Array(wanted.length).fill(1);
    this.#unheld = new Int32Array(wanted.length);
    this.#places = new Int32Array(wanted.length);
    for (const item of wanted.keys()) this.add(item, -1);
  }

  add(item: number, by: 1 | -1): void {
    const count = (this.#counts[item]! += by);
    if (this.wanted[item] === 0) return;
    if (count === 0) {
      this.#places[item] = this.missing;
      this.#unheld[this.missing++] = item;
    } else if (count === 1 && by === 1) {
      const last = this.#unheld[--this.missing]!;
      const place = this.#places[item]!;
      this.#unheld[place] = last;
      this.#places[last] = place;
    }
  }

  pick(random: Random): number {
    return this.#unheld[random.below(this.missing)]!;
  }
}

export class TupleGoal extends Tally implements Goal {
  readonly #wantedBySet: number[];

  /** What the `given` rows hold, which may be partial, is no longer wanted. */
  constructor(
    private readonly source: RowSource,
    private readonly space: TupleSpace,
    given: readonly Int32Array[],
  ) {
    const wanted = space.missingFrom(given);
    super(wanted);
    this.#wantedBySet = space.countBySet(wanted);
  }

  leastMissing(rows: number): number {
    return this.#wantedBySet.reduce((sum, wanted) => sum + Math.max(0, wanted - rows), 0);
  }

  count(row: Int32Array, by: 1 | -1): void {
    this.space.effort.spend(20 + 6 * this.space.tuples.sets.length);
    this.space.tuples.forEachIn(row, (index) => this.add(index, by));
  }

  replace(before: Int32Array, after: Int32Array): void {
    const row = before.slice();
    this.space.effort.spend(40 + row.length);
    for (let axis = 0; axis < row.length; axis++) {
      if (row[axis] === after[axis]) continue;
      const links = this.space.tuples.links[axis]!;
      this.space.effort.spend(links.length);
      for (let at = 0; at < links.length; at += LINK) {
        const base = links[at]! + row[links[at + 2]!]! * links[at + 3]! + row[links[at + 4]!]! * links[at + 5]!;
        this.add(base + row[axis]! * links[at + 1]!, -1);
        this.add(base + after[axis]! * links[at + 1]!, 1);
      }
      row[axis] = after[axis]!;
    }
  }

  /** Picks a missing tuple and a row to put it in, preferring a row that lacks only one of its values. */
  propose(rows: readonly Int32Array[], random: Random): Move {
    const tuple = new Int32Array(rows[0]!.length).fill(FREE);
    const axes = this.space.tuples.write(this.pick(random), tuple);
    let index = random.below(rows.length);
    const isClose = (row: Int32Array): boolean => axes.filter((axis) => row[axis] !== tuple[axis]).length < 2;
    for (let tries = random.below(4) * 10; tries > 0 && !isClose(rows[index]!); tries--) {
      this.space.effort.spend(15);
      index = random.below(rows.length);
    }
    return { index, row: this.source.rowWith(tuple, rows[index]!, (bound) => random.below(bound)) };
  }
}

export class TargetGoal extends Tally implements Goal {
  constructor(
    private readonly source: RowSource,
    private readonly targets: readonly Target[],
  ) {
    super(new Uint8Array(targets.length).fill(1));
  }

  leastMissing(): number {
    return 0;
  }

  count(row: Int32Array, by: 1 | -1): void {
    this.source.effort.spend(15 * this.targets.length);
    for (let i = 0; i < this.targets.length; i++) if (this.targets[i]!.isHeldBy(row)) this.add(i, by);
  }

  replace(before: Int32Array, after: Int32Array): void {
    this.count(before, -1);
    this.count(after, 1);
  }

  propose(rows: readonly Int32Array[], random: Random): Move {
    const index = random.below(rows.length);
    return { index, row: this.targets[this.pick(random)]!.rowLike(rows[index]!, (bound) => random.below(bound)) };
  }
}
