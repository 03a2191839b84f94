// Covering arrays that are built by a known formula, with no search. They ignore constraints.
import { finiteField } from "./finite-field.ts";

/** The fewest rows that cover all pairs of this many two-valued axes (Kleitman and Spencer; Katona). */
export function binaryRowsNeeded(axes: number): number {
  const choose = (n: number, k: number): number => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
  let rows = 4;
  while (choose(rows - 1, Math.ceil(rows / 2)) < axes) rows++;
  return rows;
}

/**
 * The first row is all zeros. Each column has its ones in a different subset of just over half the other rows.
 * Any two such subsets overlap and neither contains the other, so any two columns have all four pairs.
 */
function binaryArray(axes: number): Int32Array[] {
  const rows = binaryRowsNeeded(axes);
  const columns: number[] = [];
  for (let bits = 0; columns.length < axes; bits += 2)
    if (bits.toString(2).replaceAll("0", "").length === Math.ceil(rows / 2)) columns.push(bits);
  return Array.from({ length: rows }, (_, row) => Int32Array.from(columns, (bits) => (bits >> row) & 1));
}

/**
 * Bush's orthogonal array: a row for each polynomial of degree below the strength, and a column for its value at each point.
 * The leading coefficient is one more column, and at strength 3 in a field of even order so is the middle one.
 */
function orthogonalArray(sizes: readonly number[], strength: number, mostRows: number): Int32Array[] | undefined {
  for (let order = Math.max(...sizes, 2); order ** strength <= mostRows; order++) {
    const field = finiteField(order);
    if (!field || sizes.length > order + (strength === 3 && order % 2 === 0 ? 2 : 1)) continue;
    return Array.from({ length: order ** strength }, (_, number) => {
      const coefficients = Array.from({ length: strength }, (_, i) => Math.floor(number / order ** i) % order);
      const valueAt = (point: number): number =>
        coefficients.reduce((sum, coefficient) => field.add(field.multiply(sum, point), coefficient));
      // A symbol that an axis does not have may stand for any value.
      return Int32Array.from(
        sizes,
        (size, axis) => (axis < order ? valueAt(axis) : coefficients[axis - order]!) % size,
      );
    });
  }
  return undefined;
}

/** A known array for these axes, if there is one of at most `mostRows` rows. */
export function construct(sizes: readonly number[], strength: number, mostRows: number): Int32Array[] | undefined {
  if (strength < 2) return undefined;
  return strength === 2 && sizes.every((size) => size === 2)
    ? binaryArray(sizes.length)
    : orthogonalArray(sizes, strength, mostRows);
}
