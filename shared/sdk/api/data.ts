// Looking into a description, whose shape nothing guarantees.
import { createHash } from "node:crypto";

export type Data = Readonly<Record<string, unknown>>;

export const isData = (value: unknown): value is Data =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const listItems = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

export const listEntries = (value: unknown): [string, unknown][] => (isData(value) ? Object.entries(value) : []);

export function toText(value: unknown): string | undefined {
  return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
}

/** What is known to bear on no request, response or signature. Every other key is compared. */
export function isWording(key: string): boolean {
  return WORDING.has(key) || key.startsWith("x-");
}

const WORDING = new Set([
  ...["description", "summary", "title", "example", "examples", "externalDocs", "links", "tags"],
  ...["$comment", "$schema", "$id", "$anchor", "$defs", "definitions"],
]);

const LONGEST_FINGERPRINT = 200;
const fingerprints = new WeakMap<object, string>();

/** Equal for equal values, whatever the order of their keys. A value that YAML's aliases repeat is read once. */
export function fingerprint(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const known = fingerprints.get(value);
  if (known !== undefined) return known;
  fingerprints.set(value, "itself");
  const fields = (): string[] => listEntries(value).map(([key, each]) => `${JSON.stringify(key)}:${fingerprint(each)}`);
  const result = shorten(Array.isArray(value) ? `[${value.map(fingerprint).join()}]` : `{${fields().sort().join()}}`);
  fingerprints.set(value, result);
  return result;
}

export function shorten(text: string): string {
  return text.length > LONGEST_FINGERPRINT ? createHash("sha1").update(text).digest("hex") : text;
}
