// A description equals itself however it is written, and no edit of a schema's keyword goes unreported.
import assert from "node:assert/strict";
import fc from "fast-check";
import { api, diff, json, ref } from "../../support/openapi.js";

const NAMES = ["A", "B", "C"];
const optional = (fields) => fc.record(fields, { requiredKeys: ["type"] });
const nullable = fc.constant(true);
const { schema: someSchema } = fc.letrec((tie) => ({
  schema: fc.oneof(
    { maxDepth: 3 },
    tie("scalar"),
    fc.constantFrom(...NAMES).map(ref),
    tie("object"),
    tie("array"),
    tie("union"),
    tie("merged"),
  ),
  scalar: fc.oneof(
    optional({
      type: fc.constant("string"),
      enum: fc.subarray(["a", "b", "c"], { minLength: 1 }),
      maxLength: fc.nat(9),
      nullable,
    }),
    optional({ type: fc.constant("number"), maximum: fc.nat(9), exclusiveMaximum: fc.boolean(), nullable }),
  ),
  object: optional({
    type: fc.constant("object"),
    properties: fc.dictionary(fc.constantFrom("id", "type", "description"), tie("schema"), { noNullPrototype: true }),
    required: fc.subarray(["id", "type"]),
    nullable,
  }),
  array: fc.record({ type: fc.constant("array"), items: tie("schema") }, { noNullPrototype: true }),
  union: fc.record({ oneOf: fc.array(tie("schema"), { minLength: 2, maxLength: 3 }) }),
  merged: fc.record({
    allOf: fc.tuple(tie("object"), fc.record({ properties: fc.record({ id: tie("scalar"), more: tie("schema") }) })),
  }),
}));
/** Each named schema is an object, so that every cycle passes through a property. */
const named = fc.record({ type: fc.constant("object"), properties: fc.record({ x: someSchema, y: someSchema }) });
const SAMPLES = JSON.parse(
  JSON.stringify(fc.sample(fc.record({ A: named, B: named, C: named }), { seed: 20261221, numRuns: 40 })),
);

const describeApi = (schemas, to = ref) =>
  api(
    {
      "/a": {
        post: {
          requestBody: json(to("A")),
          responses: { 200: json({ type: "array", items: to("B") }), 404: json(to("C")) },
        },
      },
    },
    schemas,
  );
const mapValues = (map, change) => Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value)]));

/** Applies a change to each schema, the inner ones first. */
function rewrite(schema, change) {
  const inner = (each) => rewrite(each, change);
  const { properties, items, oneOf, allOf } = schema;
  const inside = {
    properties: properties && mapValues(properties, inner),
    items: items && inner(items),
    oneOf: oneOf?.map(inner),
    allOf: allOf?.map(inner),
  };
  return change(JSON.parse(JSON.stringify({ ...schema, ...inside })));
}
const rewriteAll = (schemas, change) => mapValues(schemas, (schema) => rewrite(schema, change));
const nameIn = ({ $ref }) => $ref?.split("/").at(-1);

function reverse(value) {
  if (Array.isArray(value)) return value.map(reverse).reverse();
  return typeof value === "object" ? Object.fromEntries(Object.entries(mapValues(value, reverse)).reverse()) : value;
}

function to31({ nullable: isNullable, exclusiveMaximum, ...schema }) {
  const { maximum, ...rest } = schema;
  const bounded = exclusiveMaximum && maximum !== undefined ? { ...rest, exclusiveMaximum: maximum } : schema;
  if (isNullable) return { ...bounded, type: [schema.type, "null"], enum: schema.enum && [...schema.enum, null] };
  return schema.enum?.length === 1 ? { ...bounded, enum: undefined, const: schema.enum[0] } : bounded;
}

const REWRITINGS = {
  inlining: (schemas) => [
    describeApi(
      rewriteAll(schemas, (schema) => schemas[nameIn(schema)] ?? schema),
      (name) => schemas[name],
    ),
  ],
  reordering: (schemas) => [reverse(describeApi(schemas))],
  "conversion to 3.1": (schemas) => [{ ...describeApi(rewriteAll(schemas, to31)), openapi: "3.1.0" }],
  "splitting into files": (schemas) => {
    const split = rewriteAll(schemas, (schema) => (schema.$ref ? { $ref: `${nameIn(schema)}.yaml` } : schema));
    return [
      describeApi({}, (name) => ({ $ref: `parts/${name}.yaml` })),
      Object.fromEntries(NAMES.map((name) => [`parts/${name}.yaml`, split[name]])),
    ];
  },
};

describe("a description", () => {
  for (const [name, rewriting] of Object.entries(REWRITINGS))
    it(`equals itself after ${name}`, async () => {
      for (const schemas of SAMPLES)
        assert.deepEqual(await diff(describeApi(schemas), ...rewriting(schemas)), [], JSON.stringify(schemas));
    });

  const EDITS = {
    type: "boolean",
    format: "uuid",
    enum: ["z"],
    const: "z",
    pattern: "z",
    default: "z",
    deprecated: true,
    nullable: true,
    readOnly: true,
    writeOnly: true,
    minLength: 50,
    maxLength: 50,
    minimum: 50,
    maximum: 50,
    exclusiveMinimum: 50,
    multipleOf: 7,
    minItems: 50,
    maxItems: 50,
    uniqueItems: true,
    minProperties: 50,
    required: ["z"],
    properties: { z: {} },
    additionalProperties: false,
    items: { type: "boolean" },
    prefixItems: [{ const: 1 }],
    not: { const: 1 },
    if: { const: 1 },
    contains: { const: 1 },
    patternProperties: { z: { const: 1 } },
    dependentRequired: { a: ["b"] },
    propertyNames: { pattern: "z" },
    unevaluatedProperties: false,
    discriminator: { propertyName: "z" },
    xml: { name: "z" },
    contentEncoding: "base32",
    oneOf: [{ const: 1 }, { const: 2 }],
    allOf: [{ pattern: "z" }],
    future: 1,
  };
  for (const [i, [keyword, value]] of Object.entries(EDITS).entries())
    it(`differs after an edit of ${keyword}, wherever that lies`, async () => {
      const withProbe = (schemas, probe) => {
        const holder = { type: "object", properties: { probe } };
        const places = [
          holder,
          { type: "array", items: holder },
          { oneOf: [schemas.B.properties.x, holder] },
          { allOf: [ref("C"), holder] },
        ];
        return places.map((place) =>
          describeApi({ ...schemas, A: { ...schemas.A, properties: { ...schemas.A.properties, place } } }),
        );
      };
      const probe = { type: ["string", "number", "array", "object"] };
      const edited = withProbe(SAMPLES[i], { ...probe, [keyword]: value });
      for (const [n, before] of withProbe(SAMPLES[i], probe).entries())
        assert.notDeepEqual(await diff(before, edited[n]), [], `place ${n}`);
    });
});
