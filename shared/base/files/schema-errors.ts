import { didYouMean } from "../diagnostics/index.ts";
import { listOf, quote } from "../text/index.ts";

/** A schema compiled by ajv, in verbose mode so that an error carries the schema that it broke. */
export interface Validator {
  (data: unknown): boolean;
  errors?: SchemaError[] | null;
}

interface SchemaError {
  readonly keyword: string;
  readonly instancePath: string;
  readonly message?: string;
  readonly data: unknown;
  readonly params: {
    additionalProperty?: string;
    missingProperty?: string;
    type?: string | string[];
    allowedValues?: unknown[];
  };
  readonly parentSchema: { properties?: object };
}

const TYPE_WORDS: Record<string, string> = {
  object: "an object",
  array: "a list",
  string: "text",
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  null: "empty",
};

/** Words a schema error for a person, and gives the keys that lead to the value at fault. */
export function explainSchemaError(error: SchemaError): { message: string; keys: string[] } {
  const { keyword, params, data, parentSchema } = error;
  const keys = error.instancePath
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const field = nameField(keys);
  const { additionalProperty, missingProperty } = params;

  if (additionalProperty !== undefined) {
    const known = Object.keys(parentSchema.properties ?? {}).filter((key) => key !== "$schema");
    const fix = didYouMean(additionalProperty, known) || ` The keys here are ${listOf(known)}.`;
    return {
      message: `Unknown key ${quote(additionalProperty)}.${fix}`,
      keys: [...keys, additionalProperty],
    };
  }
  if (missingProperty !== undefined) {
    const misspelt = Object.keys(data as object).find((key) => didYouMean(key, [missingProperty]));
    const hint = misspelt === undefined ? "" : ` Is ${quote(misspelt)} meant to be it?`;
    return { message: `${field} lacks the key ${quote(missingProperty)}.${hint}`, keys };
  }
  if (keyword === "type") {
    const expected = [params.type ?? []].flat().map((type) => TYPE_WORDS[type] ?? type);
    return { message: `${field} must be ${listOf(expected, "or")}, but is ${describe(data)}.`, keys };
  }
  if (params.allowedValues) {
    const allowed = params.allowedValues.map((value) => JSON.stringify(value));
    return { message: `${field} must be ${listOf(allowed, "or")}, but is ${describe(data)}.`, keys };
  }
  return { message: `${field} ${error.message ?? "is not valid"}.`, keys };
}

/** Names a value by the keys that lead to it, as in "jobs[0].name". */
function nameField(keys: readonly string[]): string {
  if (keys.length === 0) return "The document";
  return quote(keys.reduce((path, key) => (/^\d+$/.test(key) ? `${path}[${key}]` : `${path}.${key}`)));
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  if (value === null) return "empty";
  return Array.isArray(value) ? "a list" : "an object";
}
