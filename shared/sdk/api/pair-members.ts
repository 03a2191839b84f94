// Which members of an old `oneOf` or `anyOf` are which of the new one's. Their order means nothing.
import { groupBy } from "../../base/collections/index.ts";
import { shorten } from "./data.ts";
import type { Schema } from "./schema.ts";

const SHAPE_DEPTH = 4;
/** Beyond this many pairs of members that are left over, none is looked at for a likeness. */
const MOST_CANDIDATES = 250_000;

export interface Pairing {
  readonly pairs: readonly (readonly [before: Schema, after: Schema])[];
  readonly removed: readonly Schema[];
  readonly added: readonly Schema[];
}

/** Pairs by name, then by shape, and last by likeness. */
export function pairMembers(before: readonly Schema[], after: readonly Schema[]): Pairing {
  if (before.length === 1 && after.length === 1) return { pairs: [[before[0]!, after[0]!]], removed: [], added: [] };
  const pairs: [Schema, Schema][] = [];
  const removed = new Set(before);
  const added = new Set(after);
  const pair = (old: Schema, partner: Schema | undefined): void => {
    if (!partner || !removed.has(old) || !added.has(partner)) return;
    pairs.push([old, partner]);
    removed.delete(old);
    added.delete(partner);
  };
  const byShape = (schema: Schema): string => describeShape(schema, SHAPE_DEPTH);
  const byNameAndShape = (schema: Schema): string => `${schema.name ?? ""} ${byShape(schema)}`;
  for (const toKey of [byNameAndShape, ({ name }: Schema) => name, byShape]) {
    const candidates = groupBy([...added].reverse(), toKey);
    for (const old of removed) if (toKey(old) !== undefined) pair(old, candidates.get(toKey(old))?.pop());
  }
  // A member that only repeats another adds nothing.
  const pairedShapes = new Set(
    pairs.filter(([old, partner]) => byShape(old) === byShape(partner)).map(([old]) => byShape(old)),
  );
  const isRepeat = (member: Schema): boolean => member.name === undefined && pairedShapes.has(byShape(member));
  for (const members of [removed, added]) for (const member of [...members].filter(isRepeat)) members.delete(member);
  if (removed.size * added.size <= MOST_CANDIDATES) {
    const scored = [...removed].flatMap((old) =>
      Array.from(added, (partner) => ({ old, partner, score: measureLikeness(old, partner) })),
    );
    for (const { old, partner } of scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score))
      pair(old, partner);
  }
  return { pairs, removed: [...removed], added: [...added] };
}

const shapes = new WeakMap<Schema, string[]>();

/** Equal for schemas that say the same, down to a depth. */
function describeShape(schema: Schema, depth: number): string {
  const known = shapes.get(schema) ?? [];
  shapes.set(schema, known);
  known[depth] ??= shorten(JSON.stringify([describeFacts(schema), depth > 0 && describeInside(schema, depth - 1)]));
  return known[depth];
}

function describeFacts({ facts }: Schema): unknown[] {
  const { types = [], values = [], formats, patterns, required, limits, others, defaultValue } = facts;
  const sets = [types, values, formats, patterns, required, limits, others];
  return [
    defaultValue,
    ...sets.map((set) => Array.from(set as Iterable<unknown>, (item) => JSON.stringify(item)).sort()),
  ];
}

function describeInside(schema: Schema, depth: number): unknown[] {
  const describe = (inner: Schema): string =>
    `${inner.isNullable} ${inner.alternatives
      .map((each) => describeShape(each, depth))
      .sort()
      .join()}`;
  const properties = Array.from(schema.properties.keys(), (name) => `${name} ${describe(schema.property(name))}`);
  return [
    properties.sort(),
    describe(schema.inner("items")),
    describe(schema.inner("additionalProperties")),
    schema.isClosed,
  ];
}

/** 0 for members that cannot be the same: those of other types or tags, and objects with no property in common. */
function measureLikeness(a: Schema, b: Schema): number {
  const overlaps = (x?: ReadonlySet<string>, y?: ReadonlySet<string>): boolean =>
    !x || !y || [...x].some((item) => y.has(item));
  if (!overlaps(a.facts.types, b.facts.types) || !overlaps(a.facts.values, b.facts.values)) return 0;
  const shared = [...a.properties.keys()].filter((name) => b.properties.has(name));
  if (shared.some((name) => !overlaps(a.property(name).facts.values, b.property(name).facts.values))) return 0;
  if (a.properties.size === 0 || b.properties.size === 0) return a.properties.size === b.properties.size ? 1 : 0.01;
  return shared.length / (a.properties.size + b.properties.size - shared.length);
}
