/** A region: the rows that have, on each of these axes, one of these values. An empty box holds every row. */
export type Box = ReadonlyMap<number, ReadonlySet<number>>;

/** In a partial row, an axis that has no value yet. */
export const FREE = -1;
/** The fields of one link in `Tuples`: the set's first index, this axis's stride, and two other axes with their strides. */
export const LINK = 6;
