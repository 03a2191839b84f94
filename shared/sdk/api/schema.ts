// The normal form of a schema: references followed, `allOf` merged, and the spellings of 2.0, 3.0 and 3.1 made one.
import { append, groupBy } from "../../base/collections/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { type Data, isData, isWording, listEntries, listItems } from "./data.ts";
import type { Description } from "./description.ts";
import {
  COMBINERS,
  type Facts,
  HOLDS_SCHEMA,
  HOLDS_SCHEMAS,
  isOnlyNull,
  listValues,
  partAllowsNull,
  readFacts,
  saysNull,
} from "./facts.ts";

/** Unions beside one another multiply. This bounds the time and memory that they can take. */
const MOST_PARTS = 5_000_000;
const HOLDS_NO_SCHEMA = ["properties", "required", "enum", "allOf", "oneOf", "anyOf", "discriminator"];
const NOTHING: Data = { enum: [] };

type Union = readonly unknown[];

/** Gives each schema of a description one object, however many references lead to it. */
export class Schemas {
  readonly #byParts = new Map<string, Schema>();
  readonly #byValue = new Map<unknown, Schema>();
  readonly #ids = new Map<object, number>();
  readonly #copies = new Map<Data, Data>();
  #size = 0;

  constructor(readonly description: Description) {}

  /** The schema that all of these make together. With none, it allows anything. */
  get(...values: readonly unknown[]): Schema {
    const known = values.length === 1 ? this.#byValue.get(values[0]) : undefined;
    if (known) return known;
    const schema = this.combine(this.#flatten(values), []);
    if (values.length === 1) this.#byValue.set(values[0], schema);
    return schema;
  }

  /** `settled` has the lists of `oneOf` and `anyOf` from which a member has been chosen. */
  combine(parts: readonly Data[], settled: readonly Union[]): Schema {
    const key = [...parts, ...settled].map((each) => this.#identify(each)).join();
    const known = this.#byParts.get(key);
    if (known) return known;
    this.#size += parts.length + 1;
    if (this.#size > MOST_PARTS)
      throw new InputError(
        "The schemas here combine in too many ways to be compared.",
        this.description.locate(parts[0] ?? {}),
      );
    const schema = new Schema(parts, settled, this);
    this.#byParts.set(key, schema);
    return schema;
  }

  /** Each object that constrains the value, once. One that only refers to another is left out. */
  #flatten(values: readonly unknown[]): Data[] {
    const all = new Set(values);
    const parts: Data[] = [];
    for (const value of all) {
      const written = value === false ? NOTHING : value;
      if (!isData(written)) continue;
      const part = this.#followKeywords(written);
      const target = typeof part.$ref === "string" ? this.description.follow(part) : undefined;

      if (target !== undefined) all.add(target);
      for (const member of listItems(part.allOf)) all.add(member);
      const isOnlyReference =
        target !== undefined &&
        Object.keys(part).every((key) => key === "$ref" || (isWording(key) && key !== "x-nullable"));
      if (!isOnlyReference) parts.push(part);
    }
    return parts;
  }

  /** Bundlers let any value be a reference, so some descriptions have one in place of a whole `properties` or `enum`. */
  #followKeywords(part: Data): Data {
    const isReference = (keyword: string): boolean => isData(part[keyword]) && typeof part[keyword].$ref === "string";
    if (!HOLDS_NO_SCHEMA.some(isReference)) return part;
    const follow = (reference: Data): unknown => {
      const end = this.description.resolve(reference);
      return end.$ref === undefined ? end : (this.description.follow(end) ?? end);
    };
    const followed = HOLDS_NO_SCHEMA.filter(isReference).map(
      (keyword) => [keyword, follow(part[keyword] as Data)] as const,
    );
    const copy =
      this.#copies.get(part) ?? this.description.derive({ ...part, ...Object.fromEntries(followed) }, part, true);
    this.#copies.set(part, copy);
    return copy;
  }

  #identify(part: object): number {
    const id = this.#ids.get(part) ?? this.#ids.size;
    this.#ids.set(part, id);
    return id;
  }
}

export class Schema {
  #facts: Facts | undefined;
  #alternatives: readonly Schema[] | undefined;
  #properties: Map<string, unknown[]> | undefined;
  /** For an alternative of a union: the member that it stands for. */
  member: Schema | undefined;

  constructor(
    readonly parts: readonly Data[],
    private readonly settled: readonly Union[],
    private readonly schemas: Schemas,
  ) {}

  get name(): string | undefined {
    if (this.member) return this.member.name;
    // A wrapper that only adds wording or allows null does not hide the name of what it wraps.
    const [own] = this.parts.filter(
      (part, i) => i === this.parts.length - 1 || this.schemas.description.findName(part) || !isWrapper(part),
    );
    return own && this.schemas.description.findName(own);
  }

  get facts(): Facts {
    this.#facts ??= readFacts(this.parts, this.schemas.description);
    return this.#facts;
  }

  /** The first part that has a keyword, for its place. */
  partWith(...keywords: readonly string[]): Data | undefined {
    return this.parts.find((part) => keywords.some((keyword) => part[keyword] !== undefined));
  }

  isFlagged(keyword: "readOnly" | "writeOnly" | "deprecated"): boolean {
    return this.parts.some((part) => part[keyword] === true);
  }

  get isNullable(): boolean {
    return this.#allowsNull(new Set());
  }

  /** Each property's declarations. A name that is only required has none. */
  get properties(): ReadonlyMap<string, readonly unknown[]> {
    if (this.#properties) return this.#properties;
    this.#properties = new Map();
    for (const part of this.parts)
      for (const [name, value] of listEntries(part.properties)) append(this.#properties, name, value);
    for (const name of this.facts.required) if (!this.#properties.has(name)) this.#properties.set(name, []);
    return this.#properties;
  }

  property(name: string): Schema {
    return this.schemas.get(...(this.properties.get(name) ?? []));
  }

  /** The schema of an array's items, or of a map's values. */
  inner(keyword: "items" | "additionalProperties"): Schema {
    return this.schemas.get(...this.parts.map((part) => part[keyword]).filter(isData));
  }

  get isClosed(): boolean {
    return this.parts.some((part) => part.additionalProperties === false);
  }

  /** The schemas under the keywords that no rule judges, by a key such as `not` or `prefixItems/0`. */
  listUnjudged(): Map<string, Schema> {
    const byKey = new Map<string, unknown[]>();
    for (const part of this.parts) {
      for (const keyword of HOLDS_SCHEMA) if (part[keyword] !== undefined) append(byKey, keyword, part[keyword]);
      for (const keyword of [...HOLDS_SCHEMAS, ...(Array.isArray(part.items) ? ["items"] : [])])
        for (const [key, value] of Object.entries(part[keyword] ?? {})) append(byKey, `${keyword}/${key}`, value);
    }
    return new Map(Array.from(byKey, ([key, values]) => [key, this.schemas.get(...values)]));
  }

  /**
   * The shapes that a value may have, each with all that stands beside the `oneOf` or `anyOf` merged in. A schema with
   * neither has one, itself. Null is no shape.
   */
  get alternatives(): readonly Schema[] {
    if (this.#alternatives) return this.#alternatives;
    this.#alternatives = [this];
    const union = this.#findOpenUnion();
    const members = (union ?? []).map((member) => this.schemas.get(member)).filter(({ facts }) => !isOnlyNull(facts));
    if (!union || members.length === 0) return this.#alternatives;
    const shapes =
      this.#merge(members, union) ??
      members.flatMap((member) => Object.assign(this.#choose(member.parts, union), { member }).alternatives);
    // A member may contradict what stands beside the union.
    const possible = shapes.filter(({ facts }) => !isOnlyNull(facts));
    this.#alternatives = possible.length > 0 ? possible : shapes;
    return this.#alternatives;
  }

  /** As `alternatives`, but constants become one enum and bare types one list, even beside other members. */
  get mergedAlternatives(): readonly Schema[] {
    const union = this.#findOpenUnion() ?? [];
    const groups = groupBy(this.alternatives, ({ member }) => member && classifyScalar(member));
    return [...groups.values()].flatMap((shapes) => {
      const members = shapes.flatMap(({ member }) => member ?? []);
      return this.#merge(members, union) ?? shapes;
    });
  }

  #choose(parts: readonly Data[], union: Union): Schema {
    return this.schemas.combine([...new Set([...parts, ...this.parts])], [...this.settled, union]);
  }

  #merge(members: readonly Schema[], union: Union): readonly Schema[] | undefined {
    const merged = mergeScalars(members);
    const place = this.partWith("oneOf", "anyOf") ?? {};
    return merged && this.#choose([this.schemas.description.derive(merged, place)], union).alternatives;
  }

  /** A subtype includes its parent, whose union lists it. That union is settled already. */
  #findOpenUnion(): Union | undefined {
    const holdsMember = (union: Union): boolean =>
      union.some((member) => {
        const { parts } = this.schemas.get(member);
        return listUnions(parts).includes(union) && this.parts.includes(parts[0]!);
      });
    return listUnions(this.parts).find((union) => !this.settled.includes(union) && !holdsMember(union));
  }

  #allowsNull(visiting: Set<Schema>): boolean {
    if (visiting.has(this)) return false;
    visiting.add(this);
    // `nullable` beside a reference is how 3.0 is usually written, whatever its letter says.
    if (this.parts.some((part) => saysNull(part) && (part.type === undefined || COMBINERS.some((key) => key in part))))
      return true;
    const hasNullMember = (union: Union): boolean =>
      union.some((member) => this.schemas.get(member).#allowsNull(visiting));
    return this.parts.every(partAllowsNull) && listUnions(this.parts).every(hasNullMember);
  }
}

function listUnions(parts: readonly Data[]): Union[] {
  return parts.flatMap((part) => [part.oneOf, part.anyOf]).filter((union) => Array.isArray(union));
}

function isWrapper(part: Data): boolean {
  const isAnnotation = (key: string): boolean =>
    isWording(key) || /^(nullable|readOnly|writeOnly|deprecated|default|\$ref)$/.test(key);
  return Object.keys(part).every((key) => isAnnotation(key) || (key === "allOf" && listItems(part.allOf).length === 1));
}

/** Undefined for a schema that says more than its values or its type. */
function classifyScalar({ parts, facts }: Schema): "constants" | "types" | undefined {
  const isBare =
    parts.length === 1 &&
    Object.keys(parts[0]!).every((key) => isWording(key) || /^(type|enum|const|nullable)$/.test(key));
  if (!isBare || !facts.types) return undefined;
  return facts.values ? "constants" : "types";
}

/** A union of constants is an enum, and one of bare types is a list of types. */
function mergeScalars(members: readonly Schema[]): Data | undefined {
  const kinds = new Set(members.map(classifyScalar));
  if (members.length < 2 || kinds.size > 1 || kinds.has(undefined)) return undefined;
  const type = members.flatMap(({ facts }) => [...(facts.types ?? [])]);
  if (kinds.has("types")) return { type };
  return { type, enum: members.flatMap(({ parts }) => listValues(parts[0]!) ?? []) };
}
