import type { Data } from "./data.ts";

export interface Bound {
  readonly value: number;
  readonly isExclusive: boolean;
}

/** By keyword. `uniqueItems` is a lower bound of 1, so that it too can be tightened and loosened. */
export type Limits = ReadonlyMap<string, Bound>;

const COUNTS = ["maxLength", "minLength", "maxItems", "minItems", "maxProperties", "minProperties"];
const EXCLUSIVE = { maximum: "exclusiveMaximum", minimum: "exclusiveMinimum" };
export const LIMIT_KEYWORDS = [...COUNTS, ...Object.entries(EXCLUSIVE).flat(), "multipleOf", "uniqueItems"];

/** Whether a value that meets the limit `a` also meets `b`. An absent limit allows anything. */
export function implies(keyword: string, a: Bound | undefined, b: Bound | undefined): boolean {
  if (!a || !b) return !b;
  if (keyword === "multipleOf")
    return Math.abs(a.value / b.value - Math.round(a.value / b.value)) < 1e-9 && a.value >= b.value;
  if (a.value === b.value) return a.isExclusive || !b.isExclusive;
  return keyword.startsWith("max") ? a.value < b.value : a.value > b.value;
}

/** The tightest of each limit among a schema's parts. */
export function readLimits(parts: readonly Data[], isInteger: boolean): Limits {
  const limits = new Map<string, Bound>();
  for (const [keyword, written] of parts.flatMap(listBounds)) {
    const bound = isInteger && Object.hasOwn(EXCLUSIVE, keyword) ? toWhole(keyword, written) : written;
    const saysNothing =
      (keyword !== "minimum" && keyword.startsWith("min") && bound.value === 0) ||
      (isInteger && keyword === "multipleOf" && bound.value === 1);
    if (!saysNothing && !implies(keyword, limits.get(keyword), bound)) limits.set(keyword, bound);
  }
  return limits;
}

function listBounds(part: Data): [string, Bound][] {
  const bounds: [string, Bound][] = [];
  const add = (keyword: string, value: unknown, isExclusive = false): void => {
    if (typeof value === "number") bounds.push([keyword, { value, isExclusive }]);
  };
  for (const keyword of [...COUNTS, "multipleOf"]) add(keyword, part[keyword]);
  // Before 3.1, the exclusive keyword is a flag on the other.
  for (const [keyword, exclusive] of Object.entries(EXCLUSIVE)) {
    add(keyword, part[keyword], part[exclusive] === true);
    add(keyword, part[exclusive], true);
  }
  if (part.uniqueItems === true) add("uniqueItems", 1);
  return bounds;
}

/** For integers, "less than 10" is "at most 9". */
function toWhole(keyword: string, { value, isExclusive }: Bound): Bound {
  const sign = keyword === "maximum" ? 1 : -1;
  const whole = isExclusive ? Math.ceil(sign * value) - 1 : Math.floor(sign * value);
  return { value: sign * whole + 0, isExclusive: false };
}

export function formatBound(keyword: string, bound: Bound | undefined): string {
  if (keyword === "uniqueItems") return String(bound !== undefined);
  return bound ? `${bound.value}${bound.isExclusive ? " (exclusive)" : ""}` : "none";
}
