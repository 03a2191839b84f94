// The rules about a value itself: its type, its allowed values and its limits.
import { listOf } from "../../base/text/index.ts";
import { type Facts, MAPPING } from "./facts.ts";
import { formatBound, implies } from "./limits.ts";
import type { Rule } from "./rules.ts";

export interface Difference {
  readonly rule: Rule;
  /** The keywords, any of which may state it. */
  readonly keywords: readonly string[];
  readonly change: string;
}

const MOST_VALUES_NAMED = 10;
/** Each format with the one that holds all its values. */
const WIDER_FORMAT = new Map([
  ["int32", "int64"],
  ["float", "double"],
]);
/** These allow all that their type does. */
const WHOLE_TYPE_FORMATS = ["int64", "double", "password"];

const subtract = (a: Iterable<string>, b: ReadonlySet<string>): string[] =>
  [...a].filter((item) => !b.has(item)).sort();

export function formatTypes({ types }: Facts): string {
  if (!types) return "any";
  return listOf([...types].filter((type) => type !== "integer" || !types.has("number")).sort(), "or") || "null";
}

export function compareTypes(before: Facts, after: Facts): Difference | undefined {
  const holds = (wide: Facts, narrow: Facts): boolean =>
    !wide.types || (narrow.types !== undefined && subtract(narrow.types, wide.types).length === 0);
  const isWidened = holds(after, before);
  const isNarrowed = holds(before, after);
  if (isWidened && isNarrowed) return undefined;
  const change = `the type changed from ${formatTypes(before)} to ${formatTypes(after)}`;
  if (isWidened) return { rule: "type-widened", keywords: ["type"], change };
  return { rule: isNarrowed ? "type-narrowed" : "type-changed", keywords: ["type"], change };
}

export function compareFacts(before: Facts, after: Facts): Difference[] {
  return [compareValues, compareFormats, comparePatterns, compareLimits, compareDefaults, compareOthers].flatMap(
    (compare) => [...compare(before, after)],
  );
}

function* compareValues({ values: before }: Facts, { values: after }: Facts): Generator<Difference> {
  const keywords = ["enum", "const"];
  const name = (values: Iterable<string>): string => listOf([...values].sort(), "and", MOST_VALUES_NAMED) || "nothing";
  if (!before || !after) {
    if (after) yield { rule: "enum-added", keywords, change: `it is now limited to ${name(after)}` };
    if (before) yield { rule: "enum-removed", keywords, change: `it is no longer limited to ${name(before)}` };
    return;
  }
  const removed = subtract(before, after);
  const added = subtract(after, before);
  if (before.size === 1 && after.size === 1 && removed.length > 0) {
    yield { rule: "constant-changed", keywords, change: `the constant changed from ${name(before)} to ${name(after)}` };
    return;
  }
  for (const value of removed) yield { rule: "value-removed", keywords, change: `the value ${value} was removed` };
  if (added.length > 0)
    yield { rule: "value-added", keywords, change: `it may now also be ${listOf(added, "or", MOST_VALUES_NAMED)}` };
}

function* compareFormats(before: Facts, after: Facts): Generator<Difference> {
  const [from = "", to = ""] = [before, after].map(({ formats }) => [...formats].sort().join(" and "));
  if (from !== to)
    yield {
      rule: judgeFormats(from, to),
      keywords: ["format"],
      change: `the format changed from ${from || "none"} to ${to || "none"}`,
    };
}

function judgeFormats(from: string, to: string): Rule {
  if ([from, to].every((format) => format === "" || WHOLE_TYPE_FORMATS.includes(format))) return "format-restated";
  if (from === "") return "format-added";
  if (to === "") return "format-removed";
  if (WIDER_FORMAT.get(from) === to) return "format-widened";
  return WIDER_FORMAT.get(to) === from ? "format-narrowed" : "format-changed";
}

function* comparePatterns({ patterns: before }: Facts, { patterns: after }: Facts): Generator<Difference> {
  const keywords = ["pattern"];
  for (const pattern of subtract(after, before))
    yield { rule: "pattern-added", keywords, change: `it must now match ${pattern}` };
  for (const pattern of subtract(before, after))
    yield { rule: "pattern-removed", keywords, change: `it need no longer match ${pattern}` };
}

function* compareLimits(before: Facts, after: Facts): Generator<Difference> {
  for (const keyword of new Set([...before.limits.keys(), ...after.limits.keys()])) {
    const from = before.limits.get(keyword);
    const to = after.limits.get(keyword);
    const change = `${keyword} changed from ${formatBound(keyword, from)} to ${formatBound(keyword, to)}`;
    if (!implies(keyword, from, to)) yield { rule: "limit-tightened", keywords: [keyword], change };
    else if (!implies(keyword, to, from)) yield { rule: "limit-loosened", keywords: [keyword], change };
  }
}

function* compareDefaults({ defaultValue: from }: Facts, { defaultValue: to }: Facts): Generator<Difference> {
  const change = `the default changed from ${from ?? "none"} to ${to ?? "none"}`;
  if (from !== to)
    yield { rule: from === undefined ? "default-added" : "default-changed", keywords: ["default"], change };
}

function* compareOthers({ others: before }: Facts, { others: after }: Facts): Generator<Difference> {
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    if (before.get(key) === after.get(key)) continue;
    const keywords = [key.split("/")[0]!];
    const tag = key.startsWith(MAPPING) ? key.slice(MAPPING.length) : undefined;
    if (tag !== undefined && !before.has(key))
      yield { rule: "mapping-added", keywords, change: `the discriminator now maps ${tag}` };
    else if (tag !== undefined && !after.has(key))
      yield { rule: "mapping-removed", keywords, change: `the discriminator no longer maps ${tag}` };
    else yield { rule: "not-judged", keywords, change: `${key} changed, and no rule judges that` };
  }
}
