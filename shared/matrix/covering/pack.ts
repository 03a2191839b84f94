// Selections with more to meet than coverage: targets that some row must hold, or a limit on the number of rows.
import loadSearch from "./load-search.ts";
import type { Annealer } from "./search/index.ts";
import type { Target, RowSource } from "./row-source.ts";

const MOST_STEPS = 300_000_000;
/** More steps than this for each tuple rarely improve the answer, so a small problem stops early. */
const STEPS_PER_TUPLE = 400_000;

function budgetFor({ levels, effort }: RowSource, sharedBy = 1): number {
  return Math.min(MOST_STEPS / sharedBy, effort.left / 3, STEPS_PER_TUPLE * levels.at(-1)!.tuples.total);
}

/** Drops rows for as long as the others can be changed to meet every goal. */
function shrink(annealer: Annealer, fewest: number, { effort }: RowSource, steps: number): Int32Array[] {
  const end = effort.spent + steps;
  let best = [...annealer.rows];
  while (best.length > Math.max(1, fewest) && effort.spent < end) {
    annealer.dropWeakest();
    annealer.improve(end - effort.spent);
    if (!annealer.isComplete) break;
    best = [...annealer.rows];
  }
  return best;
}

/** Starting from some allowed rows, finds few that hold every target and tuple. It does not try for fewer than `fewest`. */
export function packAll(
  source: RowSource,
  start: readonly Int32Array[],
  { targets, fewest, sharedBy }: { targets: readonly Target[]; fewest: number; sharedBy?: number },
): Int32Array[] {
  const { Annealer, TargetGoal, TupleGoal } = loadSearch();
  const goals = [new TargetGoal(source, targets), new TupleGoal(source, source.levels.at(-1)!, [])];
  const annealer = new Annealer(source, goals, start);
  const steps = budgetFor(source, sharedBy);
  annealer.relabel(steps / 10);
  annealer.grow(Infinity);
  return shrink(annealer, fewest, source, steps);
}

export interface PackMostOptions {
  readonly mostRows: number;
  /** Rows that are there anyway, and do not count towards `mostRows`. They may be partial. */
  readonly given: readonly Int32Array[];
  /** Targets that matter more than any value. */
  readonly required: readonly Target[];
  /** Targets that matter less than the values, but more than the pairs. */
  readonly preferred: readonly Target[];
}

/** Starting from the rows of a whole covering, finds at most `mostRows` that hold as much as possible. */
export function packMost(source: RowSource, start: readonly Int32Array[], options: PackMostOptions): Int32Array[] {
  const { mostRows, given, required, preferred } = options;
  if (mostRows === 0) return [];
  const { Annealer, TargetGoal, TupleGoal } = loadSearch();
  const tupleGoals = source.levels.map((space) => new TupleGoal(source, space, given));
  const goals = [
    new TargetGoal(source, required),
    tupleGoals[0]!,
    new TargetGoal(source, preferred),
    ...tupleGoals.slice(1),
  ];
  const steps = budgetFor(source);

  // Each row that is dropped is chosen by weighing all the rows. That is quadratic, so a long list is first thinned out.
  const stepsToWeighRow = source.levels.at(-1)!.tuples.sets.length + required.length + 20;
  const affordableRows = Math.floor(Math.sqrt(mostRows ** 2 + steps / 20 / stepsToWeighRow));
  const annealer = new Annealer(source, goals, sampleEvenly(start, affordableRows));
  while (annealer.rows.length > mostRows) annealer.dropWeakest();
  annealer.grow(mostRows);
  annealer.improve(steps);
  return annealer.isComplete ? shrink(annealer, 0, source, steps / 10) : annealer.rows;
}

function sampleEvenly(rows: readonly Int32Array[], most: number): Int32Array[] {
  const length = Math.min(rows.length, most);
  return Array.from({ length }, (_, i) => rows[Math.floor((i * rows.length) / length)]!);
}
