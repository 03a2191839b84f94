// The order of values, for the tests lt, le, gt and ge.

export const COMPARISONS = {
  lt: (order: number) => order < 0,
  le: (order: number) => order <= 0,
  gt: (order: number) => order > 0,
  ge: (order: number) => order >= 0,
} as const;

/** As in 3.10, v1.2.3 and 20.x. */
const VERSION = /^v?(\d+(?:\.\d+)*)(?:\.[x*])*$/i;
const DECIMAL = /^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** A value's place in an order, as numbers that are compared in turn. Undefined for a value that has no place. */
export type Ordering = (text: string) => number[] | undefined;

export const asVersion: Ordering = (text) => VERSION.exec(text)?.[1]!.split(".").map(Number);
export const asDecimal: Ordering = (text) => (DECIMAL.test(text) ? [Number(text)] : undefined);

/** 0.25 is less than 0.5, but version 3.10 comes after 3.9. Values are versions unless one of them is a number below 1. */
export function chooseOrdering(values: readonly unknown[]): Ordering {
  const isFractional = (value: unknown): boolean => typeof value === "number" && value < 1 && value !== 0;
  const isVersion = (value: unknown): boolean => typeof value === "string" && /\.\d+0$|\..*\./.test(value);
  return values.some(isFractional) && !values.some(isVersion) ? asDecimal : asVersion;
}

/** A missing part counts as 0, so 20 equals 20.0. */
export function compareParts(left: readonly number[], right: readonly number[]): number {
  for (let i = 0; i < Math.max(left.length, right.length); i++) {
    const difference = (left[i] ?? 0) - (right[i] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}
