// Where a packing takes its rows from: all that some rules allow, or only those of a list.
import { type Box, FREE } from "./cells.ts";
import { type Problem, TupleSpace } from "./problem.ts";
import type { Effort } from "./effort.ts";

/** A condition that at least one row should meet, such as being a required job. */
export interface Target {
  isHeldBy(row: Int32Array): boolean;
  /** An allowed row that holds it, and is much like `near`. */
  rowLike(near: Int32Array, below: (bound: number) => number): Int32Array;
}

export interface RowSource {
  /** The tuples of each strength: the values, then the pairs, and so on. */
  readonly levels: readonly TupleSpace[];
  readonly effort: Effort;
  /** An allowed row with the values of a required tuple, and much like `near`. */
  rowWith(tuple: Int32Array, near: Int32Array, below: (bound: number) => number): Int32Array;
  /** Whether two values of an axis can trade places in every row. */
  isSymmetric(axis: number): boolean;
}

function buildLevels(problem: Problem): TupleSpace[] {
  const length = Math.max(1, Math.min(problem.strength, problem.sizes.length));
  return Array.from({ length }, (_, i) => new TupleSpace({ ...problem, strength: i + 1 }));
}

export class AllowedRows implements RowSource {
  readonly levels: readonly TupleSpace[];
  readonly effort: Effort;

  constructor(problem: Problem) {
    this.levels = buildLevels(problem);
    this.effort = problem.effort;
  }

  rowWith(tuple: Int32Array, near: Int32Array): Int32Array {
    const row = this.levels[0]!.constraints.repair(tuple, near);
    if (!row) throw new Error("A required tuple is in no allowed row.");
    return row;
  }

  isSymmetric(axis: number): boolean {
    return !this.levels[0]!.constraints.binds(axis);
  }

  /** The target of having a row in one of these boxes; undefined when no such row is allowed. */
  target(boxes: readonly Box[]): Target | undefined {
    const { constraints } = this.levels[0]!;
    const reachable = boxes.flatMap((box) => {
      const example = constraints.rowIn(box);
      return example ? [{ terms: [...box], example }] : [];
    });
    if (reachable.length === 0) return undefined;
    return {
      isHeldBy: (row) => reachable.some(({ terms }) => terms.every(([axis, values]) => values.has(row[axis]!))),
      rowLike(near, below) {
        const { terms, example } = reachable[below(reachable.length)]!;
        const partial = constraints.emptyRow();
        for (const [axis, values] of terms) partial[axis] = values.has(near[axis]!) ? near[axis]! : example[axis]!;
        return constraints.repair(partial, near) ?? example;
      },
    };
  }
}

export class ListedRows implements RowSource {
  readonly levels: readonly TupleSpace[];
  readonly effort: Effort;

  constructor(
    private readonly rows: readonly Int32Array[],
    problem: Omit<Problem, "forbidden">,
  ) {
    this.levels = buildLevels({ ...problem, forbidden: [] });
    this.effort = problem.effort;
    // Only the tuples that some listed row holds can be covered.
    for (const space of this.levels)
      for (const [i, flag] of space.missingFrom(rows).entries()) space.required[i] = 1 - flag;
  }

  rowWith(tuple: Int32Array, _: Int32Array, below: (bound: number) => number): Int32Array {
    const axes = [...tuple.keys()].filter((axis) => tuple[axis] !== FREE);
    this.effort.spend(100 + 5 * tuple.length + 4 * this.rows.length);
    const holding = this.rows.filter((row) => axes.every((axis) => row[axis] === tuple[axis]));
    return holding[below(holding.length)]!;
  }

  isSymmetric(): boolean {
    return false;
  }

  /** The target of having one of these rows of the list; undefined when there are none. */
  target(rows: readonly Int32Array[]): Target | undefined {
    const holding = new Set(rows);
    return rows[0] && { isHeldBy: (row) => holding.has(row), rowLike: (_, below) => rows[below(rows.length)]! };
  }
}
