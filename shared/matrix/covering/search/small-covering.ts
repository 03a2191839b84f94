import type { TupleSpace } from "../problem.ts";
import { binaryRowsNeeded, construct } from "./constructions.ts";
import { completeGreedily } from "./greedy.ts";
import { Random } from "./random.ts";
import { TabuSearch } from "./tabu.ts";

const MOST_SEARCH_STEPS = 110_000_000;

/** `sharedBy` problems share one budget for the search. */
export function smallCovering(space: TupleSpace, lowerBound: number, sharedBy: number): Int32Array[] {
  const { sizes, strength, total } = space.tuples;
  const random = new Random();
  const greedy = completeGreedily(space, [], random);
  const known = greedy.length > lowerBound ? construct(sizes, strength, greedy.length) : undefined;
  const constructed =
    known &&
    completeGreedily(
      space,
      known.filter((row) => space.constraints.allows(row)),
      random,
    );
  // A small problem is settled, or hopeless, within few steps.
  const budget = Math.min(MOST_SEARCH_STEPS / sharedBy, 60 * total * total);
  // A construction is rigid: the search may get further from a greedy start that is a little larger.
  const starts = constructed && constructed.length <= greedy.length ? [constructed, greedy] : [greedy];
  let best = starts[0]!;
  for (const start of starts) {
    const rows =
      best.length > lowerBound ? new TabuSearch(space, start, random).shrink(lowerBound, budget / starts.length) : best;
    if (rows.length < best.length) best = rows;
  }
  return best;
}

/** For free pairs, two theorems can say more than the largest set of axes does. */
export function findLowerBound(space: TupleSpace, isConstrained: boolean): number {
  const { sizes, strength } = space.tuples;
  const largestSet = space.mostRequiredOfOneSet();
  if (isConstrained || strength !== 2) return largestSet;
  // An orthogonal array of order n has at most n + 1 columns.
  const beyondOrthogonal = [...new Set(sizes)].map((order) =>
    sizes.filter((size) => size >= order).length > order + 1 ? order * order + 1 : 0,
  );
  return Math.max(largestSet, binaryRowsNeeded(sizes.length), ...beyondOrthogonal);
}
