import type { RowSource } from "../row-source.ts";
import type { Goal, Move } from "./goals.ts";
import { Random } from "./random.ts";

/** The cooling schedule: in each quarter of a search, one in this many moves that lose an item is accepted. */
const ODDS = [8, 40, 200, 2000];

/** Negative when the first scores are better. The earliest goal in which they differ decides. */
const compareScores = (a: readonly number[], b: readonly number[]): number =>
  a.map((missing, i) => missing - b[i]!).find(Boolean) ?? 0;

/**
 * Simulated annealing of some rows towards several goals, the most important first.
 * A row's array is replaced and never written to, so a shallow copy of `rows` is a snapshot.
 */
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
    let weakest = 0;
    let bestScores = [Infinity];
    for (const [index, row] of this.rows.entries()) {
      this.#count(row, -1);
      const scores = this.#scores();
      if (compareScores(bestScores, scores) > 0) {
        weakest = index;
        bestScores = scores;
      }
      this.#count(row, 1);
    }
    this.#count(this.rows.splice(weakest, 1)[0]!, -1);
  }

  /**
   * Tries to meet the first goal by swapping two values of an axis in every row.
   * That keeps an optimal array optimal, whereas `improve` would break it and not find it again.
   */
  relabel(steps: number): void {
    const goal = this.goals[0]!;
    const { effort } = this.source;
    const end = effort.spent + steps;
    while (goal.missing > 0 && effort.spent < end) {
      const { index, row: wanted } = goal.propose(this.rows, this.#random);
      const before = this.rows;
      const scores = this.#scores();
      const present = before[index]!;
      effort.spend(100 + 10 * before.length * present.length);
      if (present.some((value, axis) => value !== wanted[axis] && !this.source.isSymmetric(axis))) continue;
      const swap = (value: number, axis: number): number => {
        if (value === present[axis]) return wanted[axis]!;
        return value === wanted[axis] ? present[axis]! : value;
      };
      this.#setRows(before.map((row) => row.map(swap)));
      if (compareScores(this.#scores(), scores) >= 0) this.#setRows(before);
    }
  }

  /** Anneals for at most this many steps, and ends on the best rows that it has seen. */
  improve(steps: number): void {
    const { effort } = this.source;
    const floors = this.goals.map((goal) => goal.leastMissing(this.rows.length));
    let best = [...this.rows];
    let bestScores = this.#scores();
    const start = effort.spent;
    while (effort.spent - start < steps && compareScores(bestScores, floors) > 0) {
      const open = this.goals.filter(({ missing }) => missing > 0);
      const scores = this.#scores();
      const undo = this.#apply(open[this.#random.below(open.length)]!.propose(this.rows, this.#random));
      effort.spend(200);
      const odds = ODDS[Math.floor((ODDS.length * (effort.spent - start)) / steps)] ?? ODDS.at(-1)!;
      let loss = compareScores(this.#scores(), scores);
      while (loss > 0 && this.#random.below(odds) === 0) loss--;
      if (loss > 0) {
        this.#apply(undo);
      } else if (compareScores(this.#scores(), bestScores) < 0) {
        best = [...this.rows];
        bestScores = this.#scores();
      }
    }
    this.#setRows(best);
  }

  /** Makes a move, and returns the move that undoes it. */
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
