import { InputError } from "../../base/diagnostics/index.ts";
import { count } from "../../base/text/index.ts";
import type { Box } from "./cells.ts";
import loadSearch from "./load-search.ts";
import { type Problem, TupleSpace, type Tuple } from "./problem.ts";

export const MOST_IMPOSSIBLE_LISTED = 10_000;

export interface Covering {
  /** A value for each axis, in lexical order. */
  readonly rows: readonly Int32Array[];
  /** No covering has fewer rows. */
  readonly lowerBound: number;
  /** What no allowed row holds. A value that is impossible by itself stands alone, and not again in tuples. */
  readonly impossible: readonly Tuple[];
  /** The number of impossible tuples that `impossible` leaves out. */
  readonly unlisted: number;
}

export interface CoverOptions {
  /** A problem that needs more rows is refused before the work starts. */
  readonly mostRows: number;
  /** The number of problems that share one budget. */
  readonly sharedBy?: number;
}

/** Returns the rows in lexical order. */
export function sortRows(rows: readonly Int32Array[]): Int32Array[] {
  return rows.toSorted((a, b) => {
    const axis = a.findIndex((value, i) => value !== b[i]);
    return axis === -1 ? 0 : a[axis]! - b[axis]!;
  });
}

/**
 * Finds few allowed rows that together hold every tuple that any allowed row holds.
 * The same problem always gets the same answer.
 */
export function cover(problem: Problem, options: CoverOptions): Covering {
  const singles = new TupleSpace({ ...problem, strength: 1 });
  const deadValues = singles.impossible(Infinity).tuples;
  if (!singles.required.includes(1)) return { rows: [], lowerBound: 0, impossible: deadValues, unlisted: 0 };

  // Leave out the dead values (those in no allowed row) and the axes that are left with one value.
  // A known construction fits the smaller problem more often.
  const live = problem.sizes.map((size, axis) =>
    [...Array(size).keys()].filter((value) => singles.required[singles.tuples.sets[axis]!.start + value]),
  );
  const axes = [...live.keys()].filter((axis) => live[axis]!.length > 1);
  const places = live.map((_, axis) => axes.indexOf(axis));
  const forbidden = problem.forbidden.flatMap((box) => narrow(box, live, places) ?? []);
  const space = new TupleSpace({ ...problem, sizes: axes.map((axis) => live[axis]!.length), forbidden });
  const { rows, lowerBound } =
    axes.length === 0 ? { rows: [new Int32Array(0)], lowerBound: 1 } : solve(space, forbidden.length > 0, options);

  problem.effort.spend(40 * rows.length * live.length);
  // An axis that was left out has no place in a row, and takes its only live value.
  const whole = rows.map((row) => Int32Array.from(live, (values, axis) => values[row[places[axis]!] ?? 0]!));
  if (space.missingFrom(rows).includes(1) || !whole.every((row) => singles.constraints.allows(row)))
    throw new Error("The selection failed its own check of coverage.");
  const impossible = space.impossible(MOST_IMPOSSIBLE_LISTED);
  return {
    rows: sortRows(whole),
    lowerBound,
    impossible: [
      ...deadValues,
      ...impossible.tuples.map((tuple): Tuple =>
        tuple.map(([axis, value]) => [axes[axis]!, live[axes[axis]!]![value]!]),
      ),
    ],
    unlisted: impossible.count - impossible.tuples.length,
  };
}

/** Returns the rows to add to `rows`, which may be partial, so that every tuple is covered. */
export function topUp(problem: Problem, rows: readonly Int32Array[]): Int32Array[] {
  const { completeGreedily, Random } = loadSearch();
  return completeGreedily(new TupleSpace(problem), rows, new Random()).slice(rows.length);
}

/** Renumbers a box for the smaller problem. Returns undefined when the box has only dead values on some axis. */
function narrow(box: Box, live: readonly (readonly number[])[], places: readonly number[]): Box | undefined {
  const narrowed = new Map<number, Set<number>>();
  for (const [axis, values] of box) {
    const kept = new Set(live[axis]!.flatMap((value, index) => (values.has(value) ? index : [])));
    if (kept.size === 0) return undefined;
    if (kept.size < live[axis]!.length) narrowed.set(places[axis]!, kept);
  }
  return narrowed;
}

function solve(
  space: TupleSpace,
  isConstrained: boolean,
  { mostRows, sharedBy = 1 }: CoverOptions,
): { rows: Int32Array[]; lowerBound: number } {
  const { findLowerBound, smallCovering, stepsPerRow } = loadSearch();
  const lowerBound = findLowerBound(space, isConstrained);
  if (lowerBound > mostRows || lowerBound * stepsPerRow(space) > space.effort.left) {
    throw new InputError(
      `This needs at least ${count(lowerBound * sharedBy, "job")}, which is past the limit of what can be selected. Use a weaker selection, or fewer values.`,
    );
  }
  return { rows: smallCovering(space, lowerBound, sharedBy), lowerBound };
}
