import { InputError } from "../../base/diagnostics/index.ts";
import { count } from "../../base/text/index.ts";
import type { Box } from "./constraints.ts";
import { binaryRowsNeeded, construct } from "./constructions.ts";
import { completeGreedily } from "./greedy.ts";
import { type Problem, Space, type Tuple } from "./problem.ts";
import { Random } from "./random.ts";
import { Search } from "./search.ts";
import { LINK } from "./tuples.ts";

const MOST_SEARCH_STEPS = 110_000_000;
const MOST_GREEDY_STEPS = 1_000_000_000;

export interface Covering {
  /** A value for each axis, in lexical order. */
  readonly rows: readonly (readonly number[])[];
  /** No covering has fewer rows. */
  readonly lowerBound: number;
  /** What no allowed row holds. A value that is impossible by itself stands alone, and not again in tuples. */
  readonly impossible: readonly Tuple[];
}

export interface CoverOptions {
  /** A problem that needs more rows is refused before the work starts. */
  readonly mostRows: number;
  /** The number of problems that share one budget. */
  readonly sharedBy?: number;
}

/** Few allowed rows that together hold every tuple that any allowed row holds. The same problem always gets the same answer. */
export function cover(problem: Problem, options: CoverOptions): Covering {
  const singles = new Space({ ...problem, strength: 1 });
  const deadValues = singles.impossible();
  if (!singles.required.includes(1)) return { rows: [], lowerBound: 0, impossible: deadValues };

  // Without the dead values and the axes that then have no choice, a construction applies more often.
  const live = problem.sizes.map((size, axis) =>
    [...Array(size).keys()].filter((value) => singles.required[singles.tuples.sets[axis]!.start + value]),
  );
  const axes = [...live.keys()].filter((axis) => live[axis]!.length > 1);
  const forbidden = problem.forbidden.flatMap((box) => narrow(box, live, axes) ?? []);
  const space = new Space({ sizes: axes.map((axis) => live[axis]!.length), strength: problem.strength, forbidden });
  const { rows, lowerBound } =
    axes.length === 0 ? { rows: [new Int32Array(0)], lowerBound: 1 } : solve(space, forbidden.length > 0, options);

  const whole = rows.map((row) => Int32Array.from(live, (values, axis) => values[row[axes.indexOf(axis)] ?? 0]!));
  if (space.missingFrom(rows).includes(1) || !whole.every((row) => singles.constraints.allows(row)))
    throw new Error("The selection failed its own check of coverage.");
  return {
    rows: whole.map((row) => [...row]).sort((a, b) => a.map((value, axis) => value - b[axis]!).find(Boolean) ?? 0),
    lowerBound,
    impossible: [
      ...deadValues,
      ...space
        .impossible()
        .map((tuple): Tuple => tuple.map(([axis, value]) => [axes[axis]!, live[axes[axis]!]![value]!])),
    ],
  };
}

/** The rows to add to some that are given, so that all is covered. A given row has -1 on an axis where it has no value. */
export function topUp(problem: Problem, rows: readonly Int32Array[]): Int32Array[] {
  return completeGreedily(new Space(problem), rows, new Random()).slice(rows.length);
}

/** A box in terms of the live values of the axes that are kept; undefined when it holds none of their rows. */
function narrow(box: Box, live: readonly (readonly number[])[], axes: readonly number[]): Box | undefined {
  const narrowed = new Map<number, Set<number>>();
  for (const [axis, values] of box) {
    const kept = new Set(live[axis]!.flatMap((value, index) => (values.has(value) ? index : [])));
    if (kept.size === 0) return undefined;
    if (kept.size < live[axis]!.length) narrowed.set(axes.indexOf(axis), kept);
  }
  return narrowed;
}

function solve(
  space: Space,
  isConstrained: boolean,
  { mostRows, sharedBy = 1 }: CoverOptions,
): { rows: Int32Array[]; lowerBound: number } {
  const { sizes, strength, total, links } = space.tuples;
  const lowerBound = lowerBoundOf(space, isConstrained);
  const workPerRow = sizes.reduce((sum, size, axis) => sum + size * (links[axis]!.length / LINK), 0);
  if (lowerBound > mostRows || lowerBound * workPerRow * sharedBy > MOST_GREEDY_STEPS) {
    throw new InputError(
      `This needs at least ${count(lowerBound * sharedBy, "job")}, too many to select. Use a weaker selection, or fewer values.`,
    );
  }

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
      best.length > lowerBound ? new Search(space, start, random).shrink(lowerBound, budget / starts.length) : best;
    if (rows.length < best.length) best = rows;
  }
  return { rows: best, lowerBound };
}

/** A row holds one tuple of each set of axes. For free pairs, two theorems can say more. */
function lowerBoundOf({ tuples, required }: Space, isConstrained: boolean): number {
  const { sets, sizes, strength } = tuples;
  const largestSet = sets.reduce(
    (most, { start, size }) =>
      Math.max(
        most,
        required.subarray(start, start + size).reduce((sum, flag) => sum + flag, 0),
      ),
    0,
  );
  if (isConstrained || strength !== 2) return largestSet;
  // An orthogonal array of order n has at most n + 1 columns.
  const beyondOrthogonal = [...new Set(sizes)].map((order) =>
    sizes.filter((size) => size >= order).length > order + 1 ? order * order + 1 : 0,
  );
  return Math.max(largestSet, binaryRowsNeeded(sizes.length), ...beyondOrthogonal);
}
