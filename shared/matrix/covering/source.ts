// Where a packing takes its rows from: all that some rules allow, or only those of a list.
import { type Box, FREE } from "./cells.ts";
import { type Problem, Space } from "./problem.ts";
import type { Work } from "./work.ts";

/** Something that one of the rows must hold. */
export interface Need {
  isHeldBy(row: Int32Array): boolean;
  /** An allowed row that holds it, and is much like `near`. */
  rowLike(near: Int32Array, below: (bound: number) => number): Int32Array;
}

export interface RowSource {
  /** The values, then the pairs, and so on up to the strength. */
  readonly levels: readonly Space[];
  readonly work: Work;
  /** An allowed row with the values of a required tuple, and much like `near`. */
  rowWith(tuple: Int32Array, near: Int32Array, below: (bound: number) => number): Int32Array;
  /** Whether two values of an axis can trade places in every row. */
  isSymmetric(axis: number): boolean;
}

function levelsOf(problem: Problem): Space[] {
  const length = Math.max(1, Math.min(problem.strength, problem.sizes.length));
  return Array.from({ length }, (_, i) => new Space({ ...problem, strength: i + 1 }));
}

export class AllowedRows implements RowSource {
  readonly levels: readonly Space[];
  readonly work: Work;

  constructor(problem: Problem) {
    this.levels = levelsOf(problem);
    this.work = problem.work;
  }

  rowWith(tuple: Int32Array, near: Int32Array): Int32Array {
    return this.levels[0]!.constraints.mend(tuple, near)!;
  }

  isSymmetric(axis: number): boolean {
    return !this.levels[0]!.constraints.binds(axis);
  }

  /** A row in one of these boxes; undefined when none is allowed. */
  need(boxes: readonly Box[]): Need | undefined {
    const { constraints } = this.levels[0]!;
    const ways = boxes.flatMap((box) => {
      const example = constraints.rowIn(box);
      return example ? [{ terms: [...box], example }] : [];
    });
    if (ways.length === 0) return undefined;
    return {
      isHeldBy: (row) => ways.some(({ terms }) => terms.every(([axis, values]) => values.has(row[axis]!))),
      rowLike(near, below) {
        const { terms, example } = ways[below(ways.length)]!;
        const partial = constraints.emptyRow();
        for (const [axis, values] of terms) partial[axis] = values.has(near[axis]!) ? near[axis]! : example[axis]!;
        return constraints.mend(partial, near) ?? example;
      },
    };
  }
}

export class ListedRows implements RowSource {
  readonly levels: readonly Space[];
  readonly work: Work;

  constructor(
    private readonly rows: readonly Int32Array[],
    problem: Omit<Problem, "forbidden">,
  ) {
    this.levels = levelsOf({ ...problem, forbidden: [] });
    this.work = problem.work;
    for (const space of this.levels)
      for (const [i, flag] of space.missingFrom(rows).entries()) space.required[i] = 1 - flag;
  }

  rowWith(tuple: Int32Array, _: Int32Array, below: (bound: number) => number): Int32Array {
    const axes = [...tuple.keys()].filter((axis) => tuple[axis] !== FREE);
    this.work.spend(100 + 5 * tuple.length + 4 * this.rows.length);
    const holding = this.rows.filter((row) => axes.every((axis) => row[axis] === tuple[axis]));
    return holding[below(holding.length)]!;
  }

  isSymmetric(): boolean {
    return false;
  }

  /** One of these rows of the list; undefined when there are none. */
  need(rows: readonly Int32Array[]): Need | undefined {
    const holding = new Set(rows);
    return rows[0] && { isHeldBy: (row) => holding.has(row), rowLike: (_, below) => rows[below(rows.length)]! };
  }
}
