/** A region: the rows that have, on each of these axes, one of these values. An empty box holds every row. */
export type Box = ReadonlyMap<number, ReadonlySet<number>>;

/** In a partial row, an axis that has no value yet. */
export const FREE = -1;
/**
 * The length of one link in `Tuples.links`. A link describes one set of axes as seen from one of them:
 * `[the set's first tuple index, this axis's stride, second axis, its stride, third axis, its stride]`.
 */
export const LINK = 6;
