import { append } from "../../base/collections/index.ts";
import { type Data, fingerprint, isData, isWording, listEntries, listItems, toText } from "./data.ts";
import type { Description } from "./description.ts";
import { LIMIT_KEYWORDS, type Limits, readLimits } from "./limits.ts";

/** Keywords that hold schemas, and that no rule judges. */
export const HOLDS_SCHEMA = [
  "not",
  "if",
  "then",
  "else",
  "contains",
  "propertyNames",
  "contentSchema",
  "additionalItems",
  "unevaluatedItems",
  "unevaluatedProperties",
];
export const HOLDS_SCHEMAS = ["prefixItems", "patternProperties", "dependentSchemas"];
export const COMBINERS = ["$ref", "allOf", "oneOf", "anyOf"];
const READ = new Set([
  ...[...COMBINERS, ...HOLDS_SCHEMA, ...HOLDS_SCHEMAS, ...LIMIT_KEYWORDS],
  ...["type", "nullable", "format", "enum", "const", "pattern", "default", "deprecated", "readOnly", "writeOnly"],
  ...["properties", "required", "items", "additionalProperties", "discriminator", "contentEncoding"],
]);

/** What a schema says of the value itself, as opposed to what lies in it. */
export interface Facts {
  /** Undefined allows any. Null is told apart. */
  readonly types?: ReadonlySet<string>;
  /** The values of an enum or a constant, as fingerprints. */
  readonly values?: ReadonlySet<string>;
  readonly formats: ReadonlySet<string>;
  readonly patterns: ReadonlySet<string>;
  readonly limits: Limits;
  readonly required: ReadonlySet<string>;
  readonly defaultValue?: string;
  /** The keywords that no rule knows, each with the fingerprints of its values. */
  readonly others: ReadonlyMap<string, string>;
}

export function readFacts(parts: readonly Data[], description: Description): Facts {
  const types = intersect(parts.map(listTypes).filter((each) => each !== undefined)) ?? inferTypes(parts);
  const values = parts.map(listValues).filter((each) => each !== undefined);
  const defaults = parts
    .filter((part) => part.default !== undefined && part.default !== null)
    .map((part) => fingerprint(part.default));
  return {
    types,
    values: intersect(values.map((each) => each.filter((value) => value !== null).map(fingerprint))),
    formats: new Set(parts.flatMap((part) => readFormat(part) ?? [])),
    patterns: new Set(parts.flatMap((part) => toText(part.pattern) ?? [])),
    limits: readLimits(parts, types?.size === 1 && types.has("integer")),
    required: new Set(parts.flatMap((part) => listItems(part.required).map(String))),
    defaultValue: defaults.length > 0 ? [...new Set(defaults)].sort().join() : undefined,
    others: readOthers(parts, description),
  };
}

export const isOnlyNull = ({ types, values }: Facts): boolean => types?.size === 0 || values?.size === 0;

export function saysNull(part: Data): boolean {
  return part.nullable === true || part["x-nullable"] === true || [part.type].flat().includes("null");
}

export function partAllowsNull(part: Data): boolean {
  if (saysNull(part)) return true;
  // Without a type, `properties` and `items` are meant as one.
  const hasType = part.type !== undefined || part.properties !== undefined || part.items !== undefined;
  return !hasType && (listValues(part)?.includes(null) ?? true);
}

export function listValues(part: Data): readonly unknown[] | undefined {
  if (part.const !== undefined) return [part.const];
  return Array.isArray(part.enum) ? part.enum : undefined;
}

/** An integer is a number too, so `number` is written as both. */
function listTypes({ type }: Data): string[] | undefined {
  if (type === undefined) return undefined;
  const spellings: Record<string, string[]> = { null: [], number: ["number", "integer"], file: ["string"] };
  return [type]
    .flat()
    .map(String)
    .flatMap((name) => (Object.hasOwn(spellings, name) ? spellings[name]! : name));
}

function inferTypes(parts: readonly Data[]): Set<string> | undefined {
  if (parts.some((part) => part.properties !== undefined || isData(part.additionalProperties)))
    return new Set(["object"]);
  if (parts.some((part) => part.items !== undefined)) return new Set(["array"]);
  const values = parts.map(listValues).find(Boolean);
  return values && new Set(values.flatMap(listTypesOfValue));
}

function listTypesOfValue(value: unknown): string[] {
  if (value === null) return [];
  if (typeof value === "number") return Number.isInteger(value) ? ["integer"] : ["number", "integer"];
  return [Array.isArray(value) ? "array" : typeof value];
}

const isBytes = ({ type, contentMediaType }: Data): boolean =>
  type === "file" || contentMediaType === "application/octet-stream";

function readFormat(part: Data): string | undefined {
  const encoding = toText(part.contentEncoding);
  if (encoding) return encoding === "base64" ? "byte" : encoding;
  return isBytes(part) ? "binary" : toText(part.format);
}

function intersect(lists: readonly (readonly string[])[]): Set<string> | undefined {
  const [first, ...rest] = lists.map((list) => new Set(list));
  return first && new Set([...first].filter((item) => rest.every((other) => other.has(item))));
}

function readOthers(parts: readonly Data[], description: Description): Map<string, string> {
  const others = new Map<string, string[]>();
  for (const part of parts) {
    const isUnread = (key: string): boolean =>
      !READ.has(key) && !isWording(key) && !(key === "contentMediaType" && isBytes(part));
    for (const key of Object.keys(part).filter(isUnread)) append(others, key, fingerprint(part[key]));
    if (typeof part.$ref === "string" && description.follow(part) === undefined) append(others, "$ref", part.$ref);
    for (const [key, value] of readDiscriminator(part.discriminator)) append(others, key, value);
  }
  return new Map(Array.from(others, ([key, values]) => [key, [...new Set(values)].sort().join()]));
}

export const MAPPING = "discriminator/mapping/";

/** A mapping's target goes by its name, which stays when the description is split into files. */
function readDiscriminator(discriminator: unknown): [string, string][] {
  const property = toText(isData(discriminator) ? discriminator.propertyName : discriminator);
  if (property === undefined) return [];
  const toName = (target: unknown): string =>
    String(target)
      .replace(/^.*[/#]|\.(ya?ml|json)$/g, "")
      .toLowerCase();
  const mapping = listEntries(isData(discriminator) ? discriminator.mapping : undefined);
  return [
    ["discriminator", property],
    ...mapping.map(([value, target]): [string, string] => [MAPPING + value, toName(target)]),
  ];
}
