import type { TupleSpace } from "../problem.ts";
import { binaryRowsNeeded, construct } from "./constructions.ts";
import { completeGreedily } from "./greedy.ts";
import { Random } from "./random.ts";
import { TabuSearch } from "./tabu.ts";

const MOST_SEARCH_STEPS = 110_000_000;

/** Finds a small covering: greedily or by construction, and then by tabu search. `sharedBy` problems share one budget for the search. */
export function smallCovering(space: TupleSpace, lowerBound: number, sharedBy: number): Int32Array[] {
  const { sizes, strength, total } = space.tuples;
  const random = new Random();
  const greedy = completeGreedily(space, [], random);
  const known = greedy.length > lowerBound ? construct(sizes, strength, greedy.length) : undefined;
  const allowedKnown = known?.filter((row) => space.constraints.allows(row));
  const constructed = allowedKnown && completeGreedily(space, allowedKnown, random);
  // A longer search rarely improves a small problem's answer.
  const budget = Math.min(MOST_SEARCH_STEPS / sharedBy, 60 * total * total);
  // A construction is rigid: the search may get further from a greedy start that is a little larger.
  const starts = constructed && constructed.length <= greedy.length ? [constructed, greedy] : [greedy];
  let best = starts[0]!;
  for (const start of starts) {
    if (best.length <= lowerBound) break;
    const rows = new TabuSearch(space, start, random).shrink(lowerBound, budget / starts.length);
    if (rows.length < best.length) best = rows;
  }
  return best;
}

/** No covering has fewer rows than this. For unconstrained pairs, two theorems can raise the simple bound. */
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
