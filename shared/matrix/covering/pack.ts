// Selections that have more to meet than coverage: jobs that are required, or a most that may not be passed.
import loadSearch from "./load-search.ts";
import type { Annealer } from "./search/index.ts";
import type { Target, RowSource } from "./row-source.ts";

const MOST_STEPS = 300_000_000;
/** A small problem is settled, or hopeless, within this many steps for each tuple. */
const STEPS_PER_TUPLE = 400_000;

function budgetFor({ levels, effort }: RowSource, sharedBy = 1): number {
  return Math.min(MOST_STEPS / sharedBy, effort.left / 3, STEPS_PER_TUPLE * levels.at(-1)!.tuples.total);
}

/** Drops rows for as long as the others can be made to hold all. */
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

/** From some allowed rows to few that hold every need and every tuple. It does not try for fewer than `fewest`. */
export function packAll(
  source: RowSource,
  start: readonly Int32Array[],
  { needs, fewest, sharedBy }: { needs: readonly Target[]; fewest: number; sharedBy?: number },
): Int32Array[] {
  const { Annealer, TargetGoal, TupleGoal } = loadSearch();
  const goals = [new TargetGoal(source, needs), new TupleGoal(source, source.levels.at(-1)!, [])];
  const annealer = new Annealer(source, goals, start);
  const steps = budgetFor(source, sharedBy);
  annealer.relabel(steps / 10);
  annealer.grow(Infinity);
  return shrink(annealer, fewest, source, steps);
}

export interface Budget {
  readonly most: number;
  /** Rows that are there anyway. They may be partial. */
  readonly given: readonly Int32Array[];
  /** These come before any value, and `wishes` between the values and the pairs. */
  readonly needs: readonly Target[];
  readonly wishes: readonly Target[];
}

/** From the rows of a whole covering to at most `most` that hold as much as can be found. */
export function packMost(source: RowSource, start: readonly Int32Array[], budget: Budget): Int32Array[] {
  const { most, given, needs, wishes } = budget;
  if (most === 0) return [];
  const { Annealer, TargetGoal, TupleGoal } = loadSearch();
  const [values, ...larger] = source.levels.map((space) => new TupleGoal(source, space, given));
  const goals = [new TargetGoal(source, needs), values!, new TargetGoal(source, wishes), ...larger];
  const steps = budgetFor(source);
  // Weighing every row for each one that goes is quadratic, so a long list is first thinned out.
  const affordable = Math.sqrt(most ** 2 + steps / 20 / (source.levels.at(-1)!.tuples.sets.length + needs.length + 20));
  const length = Math.min(start.length, Math.floor(affordable));
  const kept = Array.from({ length }, (_, i) => start[Math.floor((i * start.length) / length)]!);
  const annealer = new Annealer(source, goals, kept);
  while (annealer.rows.length > most) annealer.dropWeakest();
  annealer.grow(most);
  annealer.improve(steps);
  return annealer.isComplete ? shrink(annealer, 0, source, steps / 10) : annealer.rows;
}
