import { InputError } from "../../base/diagnostics/index.ts";
import { compareFacts, compareTypes, type Difference, formatTypes } from "./compare-facts.ts";
import { type Data, isData } from "./data.ts";
import type { Findings, Site } from "./findings.ts";
import { pairMembers } from "./pair-members.ts";
import type { Direction, Rule } from "./rules.ts";
import type { Schema } from "./schema.ts";
import type { Unchanged } from "./unchanged.ts";

const MOST_PAIRS = 2_000_000;
const LONGEST_LABEL = 200;

interface Pair extends Site {
  readonly before: Schema;
  readonly after: Schema;
  /** In a response, what is `writeOnly` is skipped, and in a request what is `readOnly`. */
  readonly skips: "readOnly" | "writeOnly" | undefined;
}

/** Whether a member must be there, or undefined if there is no such member. */
type Presence = boolean | undefined;

/** The rule for a parameter, body, property or header that came, went, or changed in being required. */
export function judgePresence(before: Presence, after: Presence): [rule: Rule, change: string] | undefined {
  if (before === after) return undefined;
  if (before === undefined)
    return after ? ["required-added", "was added, and is required"] : ["optional-added", "was added"];
  if (after === undefined) return [before ? "required-removed" : "optional-removed", "was removed"];
  return after ? ["became-required", "is now required"] : ["became-optional", "is now optional"];
}

/** Compares each pair of schemas once in each direction, so cycles and shared schemas cost no more than their size. */
export class SchemaComparison {
  readonly #pairs = new Map<Schema, Map<Schema, Pair[]>>();
  readonly #pending: Pair[] = [];
  #count = 0;
  /** The objects of both descriptions that have been compared. */
  readonly comparedParts = new Set<Data>();

  /** `listSubtypes` gives the pairs of schemas that a discriminator may put in a schema's place. */
  constructor(
    private readonly findings: Findings,
    private readonly unchanged: Unchanged,
    private readonly listSubtypes: (before: Schema) => readonly (readonly [Schema, Schema])[],
  ) {}

  /** Queues two schemas. `label` is used unless they have a name. */
  add(
    parent: Site,
    before: Schema,
    after: Schema,
    label: string,
    { direction, skips }: Pick<Pair, "direction" | "skips">,
  ): void {
    if (before.parts.length + after.parts.length === 0) return;
    const byAfter = this.#pairs.get(before) ?? new Map<Schema, Pair[]>();
    const variants = byAfter.get(after) ?? [];
    this.#pairs.set(before, byAfter.set(after, variants));
    const known = variants.find((pair) => pair.direction === direction && pair.skips === skips);
    if (known) {
      known.parents.push(parent);
      return;
    }
    this.#count++;
    if (this.#count > MOST_PAIRS)
      throw new InputError(`The descriptions have more than ${MOST_PAIRS} pairs of schemas to compare.`);
    const shown =
      after.name ?? before.name ?? (label.length > LONGEST_LABEL ? `...${label.slice(-LONGEST_LABEL)}` : label);
    const pair = { before, after, label: shown, direction, skips, parents: [parent] };
    variants.push(pair);
    this.#pending.push(pair);
  }

  /** Breadth first, so that each pair is labelled by its shortest path. */
  run(): void {
    for (const pair of this.#pending) this.#compare(pair);
    this.#pending.length = 0;
  }

  #compare(pair: Pair): void {
    const { before, after } = pair;
    this.#noteCompared(pair);
    if (this.unchanged.test(before.parts, after.parts)) return;
    this.#compareWhole(pair);
    const [onlyBefore] = before.alternatives;
    const [onlyAfter] = after.alternatives;
    if (onlyBefore === before && onlyAfter === after) {
      this.#compareShapes(pair);
      return;
    }
    // A single shape may be an enum or a list of types, which the other side writes as several members.
    const isEitherSingle = before.alternatives.length === 1 || after.alternatives.length === 1;
    const { pairs, removed, added } = isEitherSingle
      ? pairMembers(before.mergedAlternatives, after.mergedAlternatives)
      : pairMembers(before.alternatives, after.alternatives);
    for (const [old, partner] of pairs) this.#compareMember(pair, old, partner);
    // With no shape left in common, it is another type.
    if (pairs.length === 0)
      this.#report(pair, {
        rule: "type-changed",
        keywords: ["oneOf", "anyOf", "type"],
        change: "none of its shapes is left",
      });
    for (const member of removed)
      this.findings.add(
        pair,
        "member-removed",
        { old: (member.member ?? member).parts[0] },
        `it may no longer be ${describeMember(member)}`,
      );
    for (const member of added) {
      // A value that had one type, and may now have another, is no union that has grown.
      const isNewType = onlyBefore === before && compareTypes(before.facts, member.facts)?.rule === "type-changed";
      const change = `it may now also be ${describeMember(member)}`;
      this.#report(pair, { rule: isNewType ? "type-widened" : "member-added", keywords: ["oneOf", "anyOf"], change });
    }
    if (
      before.partWith("anyOf") &&
      after.partWith("oneOf") &&
      !before.partWith("oneOf") &&
      after.alternatives.length > 1
    )
      this.#report(pair, { rule: "union-changed", keywords: ["oneOf"], change: "anyOf became oneOf" });
  }

  #compareMember(parent: Pair, before: Schema, after: Schema): void {
    const pair = { ...parent, before, after, label: after.name ?? before.name ?? parent.label, parents: [parent] };
    this.#noteCompared(pair);
    if (!this.unchanged.test(before.parts, after.parts)) this.#compareShapes(pair);
  }

  #noteCompared({ before, after }: Pair): void {
    for (const part of [...before.parts, ...after.parts]) this.comparedParts.add(part);
  }

  /** Null and deprecation are said of a whole union, and not of each member. */
  #compareWhole(pair: Pair): void {
    const { before, after } = pair;
    // A schema that allows anything allows null too, which its change of type says already.
    const isTyped = [before, after].every(
      ({ facts, alternatives }) => facts.types !== undefined || alternatives[0]?.facts.types !== undefined,
    );
    const keywords = ["nullable", "type"];
    if (isTyped && after.isNullable && !before.isNullable)
      this.#report(pair, { rule: "null-allowed", keywords, change: "it may now be null" });
    if (isTyped && before.isNullable && !after.isNullable)
      this.#report(pair, { rule: "null-refused", keywords, change: "it may no longer be null" });
    if (before.isFlagged("deprecated") !== after.isFlagged("deprecated"))
      this.#report(pair, {
        rule: "deprecated",
        keywords: ["deprecated"],
        change: `it is ${after.isFlagged("deprecated") ? "now" : "no longer"} deprecated`,
      });
  }

  #compareShapes(pair: Pair): void {
    const { before, after, label } = pair;
    const typeChange = compareTypes(before.facts, after.facts);
    // What lies behind a URL cannot be seen, so nothing else can be said.
    if (before.facts.others.get("$ref") !== after.facts.others.get("$ref")) {
      this.#report(pair, { rule: "not-judged", keywords: ["$ref"], change: "a $ref that is not followed changed" });
      return;
    }
    if (typeChange) this.#report(pair, typeChange);
    if (typeChange?.rule === "type-changed") return;
    for (const difference of compareFacts(before.facts, after.facts)) this.#report(pair, difference);
    this.#compareProperties(pair);
    const mayBe = (type: string): boolean => [before, after].every(({ facts }) => facts.types?.has(type) ?? true);
    if (mayBe("array")) this.add(pair, before.inner("items"), after.inner("items"), `${label}[]`, pair);
    if (mayBe("object")) this.#compareOtherProperties(pair);
    this.#compareUnjudged(pair);
    for (const [old, partner] of this.listSubtypes(before)) this.add(pair, old, partner, label, pair);
  }

  #compareProperties(pair: Pair): void {
    const { before, after, label, skips } = pair;
    const findPresence = (schema: Schema, name: string): Presence => {
      const isThere = schema.properties.has(name) && !(skips && schema.property(name).isFlagged(skips));
      return isThere ? schema.facts.required.has(name) : undefined;
    };
    for (const name of new Set([...before.properties.keys(), ...after.properties.keys()])) {
      const was = findPresence(before, name);
      const is = findPresence(after, name);
      if (was !== undefined && is !== undefined)
        this.add(pair, before.property(name), after.property(name), `${label}.${name}`, pair);
      const [rule, change] = judgePresence(was, is) ?? [];
      if (!rule) {
        this.#compareAccess(pair, name);
        continue;
      }
      const declaration = (schema: Schema): Data | undefined =>
        schema.properties.get(name)?.find(isData) ?? schema.partWith("required");
      const where = after.properties.has(name) ? { new: declaration(after) } : { old: declaration(before) };
      const isRefused = is === undefined && after.isClosed && pair.direction === "sent";
      const hidden = is === undefined && after.properties.has(name) ? `is now ${skips ?? ""}` : change;
      this.findings.add(pair, isRefused ? "property-refused" : rule, where, `the property ${name} ${hidden ?? ""}`);
    }
  }

  /** `readOnly` on a property that is only received, or `writeOnly` on one that is only sent, changes no message. */
  #compareAccess(pair: Pair, name: string): void {
    const { before, after } = pair;
    for (const flag of ["readOnly", "writeOnly"] as const) {
      const isFlagged = after.property(name).isFlagged(flag);
      if (
        !before.properties.has(name) ||
        !after.properties.has(name) ||
        before.property(name).isFlagged(flag) === isFlagged
      )
        continue;
      const where = { new: after.properties.get(name)?.find(isData) };
      this.findings.add(
        pair,
        "access-changed",
        where,
        `the property ${name} is ${isFlagged ? "now" : "no longer"} ${flag}`,
      );
    }
  }

  #compareOtherProperties(pair: Pair): void {
    const { before, after, label } = pair;
    const keywords = ["additionalProperties"];
    if (!before.isClosed && !after.isClosed)
      this.add(pair, before.inner("additionalProperties"), after.inner("additionalProperties"), `${label}.*`, pair);
    else if (!before.isClosed)
      this.#report(pair, { rule: "other-properties-refused", keywords, change: "other properties are now refused" });
    else if (!after.isClosed)
      this.#report(pair, { rule: "other-properties-allowed", keywords, change: "other properties are now allowed" });
  }

  #compareUnjudged(pair: Pair): void {
    const before = pair.before.listUnjudged();
    const after = pair.after.listUnjudged();
    const direction: Direction = pair.direction === "unused" ? "unused" : "unjudged";
    for (const key of new Set([...before.keys(), ...after.keys()])) {
      const old = before.get(key);
      const partner = after.get(key);
      if (old && partner) this.add(pair, old, partner, `${pair.label} (${key})`, { direction, skips: undefined });
      else
        this.#report(pair, {
          rule: "not-judged",
          keywords: [key.split("/")[0]!],
          change: `${key} was ${old ? "removed" : "added"}, and no rule judges that`,
        });
    }
  }

  #report(pair: Pair, { rule, keywords, change }: Difference): void {
    const { before, after } = pair;
    const part = after.partWith(...keywords) ?? after.parts.at(-1);
    this.findings.add(pair, rule, part ? { new: part } : { old: before.parts.at(-1) }, change);
  }
}

function describeMember({ name, facts, properties }: Schema): string {
  if (name) return name;
  const keys = [...properties.keys()].sort().slice(0, 5);
  return keys.length > 0
    ? `an object with ${keys.join(", ")}`
    : [formatTypes(facts), ...[...(facts.values ?? [])].slice(0, 5)].join(" ");
}
