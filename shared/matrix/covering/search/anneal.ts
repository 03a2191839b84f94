import type { RowSource } from "../row-source.ts";
import type { Goal, Move } from "./goals.ts";
import { Random } from "./random.ts";

/** One in this many moves that lose an item is taken all the same. It grows as the search goes on. */
const ODDS = [8, 40, 200, 2000];

/** Negative when the first scores are better: the earliest goal in which they differ decides. */
const difference = (a: readonly number[], b: readonly number[]): number =>
  a.map((missing, i) => missing - b[i]!).find(Boolean) ?? 0;

/** Makes some rows hold as much as it can of several goals, which come in order of weight. Rows are replaced, never changed. */
export class Annealer {
  rows: Int32Array[] = [];
  readonly #random = new Random();

  constructor(
    private readonly source: RowSource,
    private readonly goals: readonly Goal[],
    rows: readonly Int32Array[],
  ) {
    this.#setRows(rows);
  }

  get isComplete(): boolean {
    return this.goals.every(({ missing }) => missing === 0);
  }

  /** Adds rows until nothing is missing, or there are `most`. There must be a row to start from. */
  grow(most: number): void {
    for (const goal of this.goals) {
      while (goal.missing > 0 && this.rows.length < most) {
        const { row } = goal.propose(this.rows, this.#random);
        this.rows.push(row);
        this.#count(row, 1);
      }
    }
  }

  /** Drops the row whose loss matters least. */
  dropWeakest(): void {
    let [weakest, least] = [0, [Infinity]];
    for (const [index, row] of this.rows.entries()) {
      this.#count(row, -1);
      if (difference(least, this.#scores()) > 0) [weakest, least] = [index, this.#scores()];
      this.#count(row, 1);
    }
    this.#count(this.rows.splice(weakest, 1)[0]!, -1);
  }

  /** Where values can trade places, the first goal may be met at no cost to a perfect array, which no search would find again. */
  relabel(steps: number): void {
    const [goal, { effort }] = [this.goals[0]!, this.source];
    for (const end = effort.spent + steps; goal.missing > 0 && effort.spent < end;) {
      const { index, row: wanted } = goal.propose(this.rows, this.#random);
      const [before, scores, present] = [this.rows, this.#scores(), this.rows[index]!];
      effort.spend(100 + 10 * before.length * present.length);
      if (present.some((value, axis) => value !== wanted[axis] && !this.source.isSymmetric(axis))) continue;
      const trade = (value: number, axis: number): number =>
        value === present[axis] ? wanted[axis]! : value === wanted[axis] ? present[axis]! : value;
      this.#setRows(before.map((row) => row.map(trade)));
      if (difference(this.#scores(), scores) >= 0) this.#setRows(before);
    }
  }

  /** Ends on the best rows that it has seen. */
  improve(steps: number): void {
    const { effort } = this.source;
    const floors = this.goals.map((goal) => goal.leastMissing(this.rows.length));
    let [best, bestScores] = [[...this.rows], this.#scores()];
    const start = effort.spent;
    while (effort.spent - start < steps && difference(bestScores, floors) > 0) {
      const open = this.goals.filter(({ missing }) => missing > 0);
      const scores = this.#scores();
      const undo = this.#apply(open[this.#random.below(open.length)]!.propose(this.rows, this.#random));
      effort.spend(200);
      const odds = ODDS[Math.floor((ODDS.length * (effort.spent - start)) / steps)] ?? ODDS.at(-1)!;
      let loss = difference(this.#scores(), scores);
      while (loss > 0 && this.#random.below(odds) === 0) loss--;
      if (loss > 0) this.#apply(undo);
      else if (difference(this.#scores(), bestScores) < 0) [best, bestScores] = [[...this.rows], this.#scores()];
    }
    this.#setRows(best);
  }

  #apply({ index, row }: Move): Move {
    const before = this.rows[index]!;
    for (const goal of this.goals) goal.replace(before, row);
    this.rows[index] = row;
    return { index, row: before };
  }

  #setRows(rows: readonly Int32Array[]): void {
    for (const row of this.rows) this.#count(row, -1);
    this.rows = [...rows];
    for (const row of rows) this.#count(row, 1);
  }

  #count(row: Int32Array, by: 1 | -1): void {
    for (const goal of this.goals) goal.count(row, by);
  }

  #scores(): number[] {
    return this.goals.map(({ missing }) => missing);
  }
}
