import assert from "node:assert/strict";
import { api, diff, json, posting, receiving, ref, sending, verdicts } from "../../support/openapi.js";

const TEXT = { type: "string" };
const NUMBER = { type: "number" };
const INTEGER = { type: "integer" };
const object = (properties, required) => ({ type: "object", properties, required });
const CAT = object({ kind: { enum: ["cat"] }, lives: INTEGER });
const DOG = object({ kind: { enum: ["dog"] }, lives: INTEGER });

describe("a change to a schema", () => {
  // Each has the schema before and after, the rule, and its level in a request and in a response.
  const cases = [
    [TEXT, INTEGER, "type-changed", "wire", "wire"],
    [NUMBER, INTEGER, "type-narrowed", "wire", "other"],
    [INTEGER, NUMBER, "type-widened", "other", "wire"],
    [TEXT, {}, "type-widened", "other", "wire"],
    [TEXT, { oneOf: [TEXT, CAT] }, "type-widened", "other", "wire"],
    [{ items: TEXT }, { items: NUMBER }, "type-changed", "wire", "wire"],
    [{ additionalProperties: TEXT }, { additionalProperties: NUMBER }, "type-changed", "wire", "wire"],
    [TEXT, { ...TEXT, nullable: true }, "null-allowed", "other", "wire"],
    [{ anyOf: [CAT, { type: "null" }] }, CAT, "null-refused", "wire", "other"],
    [{ ...INTEGER, format: "int32" }, { ...INTEGER, format: "int64" }, "format-widened", "other", "wire"],
    [{ ...NUMBER, format: "double" }, { ...NUMBER, format: "float" }, "format-narrowed", "wire", "other"],
    [{ format: "date" }, { format: "date-time" }, "format-changed", "wire", "wire"],
    [TEXT, { ...TEXT, format: "uuid" }, "format-added", "wire", "other"],
    [{ ...TEXT, format: "uuid" }, TEXT, "format-removed", "other", "other"],
    [INTEGER, { ...INTEGER, format: "int64" }, "format-restated", "other", "other"],
    [{ enum: ["a", "b"] }, { enum: ["a"] }, "value-removed", "wire", "source"],
    [{ enum: ["a"] }, { oneOf: [{ const: "a" }, { const: "b" }] }, "value-added", "added", "added"],
    [{ const: "a" }, { enum: ["b"] }, "constant-changed", "wire", "wire"],
    [TEXT, { enum: ["a"] }, "enum-added", "wire", "other"],
    [{ enum: ["a"] }, TEXT, "enum-removed", "other", "other"],
    [{ oneOf: [CAT, DOG] }, CAT, "member-removed", "wire", "source"],
    [CAT, { anyOf: [DOG, CAT] }, "member-added", "added", "added"],
    [{ anyOf: [CAT, DOG] }, { oneOf: [CAT, DOG] }, "union-changed", "unknown", "other"],
    [{ maximum: 5 }, { maximum: 5, exclusiveMaximum: true }, "limit-tightened", "wire", "other"],
    [{ minLength: 2 }, { minLength: 1 }, "limit-loosened", "other", "other"],
    [{ multipleOf: 2 }, { multipleOf: 3 }, "limit-tightened", "wire", "other"],
    [{ multipleOf: 0.3 }, { multipleOf: 0.1 }, "limit-loosened", "other", "other"],
    [{}, { uniqueItems: true }, "limit-tightened", "wire", "other"],
    [{}, { pattern: "a" }, "pattern-added", "wire", "other"],
    [{ pattern: "a" }, {}, "pattern-removed", "other", "other"],
    [{}, { default: 1 }, "default-added", "other", "other"],
    [{ default: 1 }, { default: 2 }, "default-changed", "unknown", "other"],
    [object({}), object({ a: TEXT }, ["a"]), "required-added", "wire", "added"],
    [object({}), object({ a: object({ b: TEXT }, ["b"]) }), "optional-added", "added", "added"],
    [object({ a: TEXT }, ["a"]), object({}), "required-removed", "source", "wire"],
    [object({ a: TEXT }), object({}), "optional-removed", "source", "source"],
    [object({ a: TEXT }), { allOf: [object({ a: TEXT }), { required: ["a"] }] }, "became-required", "wire", "other"],
    [object({ a: TEXT }, ["a"]), object({ a: TEXT }), "became-optional", "other", "wire"],
    [object({}), { ...object({}), additionalProperties: false }, "other-properties-refused", "wire", "other"],
    [{ additionalProperties: false }, {}, "other-properties-allowed", "other", "other"],
    [{}, { deprecated: true }, "deprecated", "other", "other"],
    [{}, { not: TEXT }, "not-judged", "unknown", "unknown"],
    [
      { if: object({ description: TEXT }) },
      { if: object({ description: NUMBER }) },
      "type-changed",
      "unknown",
      "unknown",
    ],
    [{ future: 1 }, { future: 2 }, "not-judged", "unknown", "unknown"],
    [{ $ref: "https://example.com/a" }, TEXT, "not-judged", "unknown", "unknown"],
    [
      { discriminator: { propertyName: "k", mapping: { a: "A" } } },
      { discriminator: { propertyName: "k" } },
      "mapping-removed",
      "wire",
      "source",
    ],
    [
      { discriminator: { propertyName: "k" } },
      { discriminator: { propertyName: "k", mapping: { a: "A" } } },
      "mapping-added",
      "other",
      "other",
    ],
  ];
  for (const [before, after, rule, sent, received] of cases) {
    const name = `${JSON.stringify(before)} to ${JSON.stringify(after)}`;
    it(`is ${sent} in a request: ${name}`, async () =>
      assert.deepEqual(verdicts(await diff(sending(before), sending(after))), [`${sent} ${rule}`]));
    it(`is ${received} in a response: ${name}`, async () =>
      assert.deepEqual(verdicts(await diff(receiving(before), receiving(after))), [`${received} ${rule}`]));
  }

  const same = [
    [
      { ...INTEGER, maximum: 9 },
      { ...INTEGER, exclusiveMaximum: 10 },
    ],
    [{ minItems: 0, additionalProperties: true }, {}],
    [{ allOf: [CAT], nullable: true }, { oneOf: [{ type: "null" }, CAT] }],
    [{ oneOf: [TEXT, NUMBER] }, { type: ["number", "string"] }],
    [
      { ...TEXT, format: "byte" },
      { ...TEXT, contentEncoding: "base64" },
    ],
    [
      { required: ["kind"], oneOf: [CAT, DOG] },
      {
        oneOf: [
          { ...DOG, required: ["kind"] },
          { ...CAT, required: ["kind"] },
        ],
      },
    ],
    [{ $ref: "https://example.com/a" }, { $ref: "https://example.com/a", description: "x" }],
  ];
  for (const [before, after] of same)
    it(`is none from ${JSON.stringify(before)} to ${JSON.stringify(after)}`, async () =>
      assert.deepEqual(await diff(sending(before), sending(after)), []));

  it("is found behind a reference that stands for all the properties, or for an enum", async () => {
    const behind = (type, values) => ({
      ...sending({ properties: { $ref: "#/x-properties" } }),
      "x-properties": { a: { type }, b: { enum: { $ref: "#/x-values" } } },
      "x-values": values,
    });
    assert.deepEqual(verdicts(await diff(behind("string", [1, 2]), behind("number", [1]))), [
      "wire type-changed",
      "wire value-removed",
    ]);
  });

  it("skips what is readOnly in a request", async () =>
    assert.deepEqual(await diff(sending(object({})), sending(object({ a: { readOnly: true } }, ["a"]))), []));

  it("counts a property that becomes writeOnly as gone from a response", async () =>
    assert.deepEqual(
      verdicts(await diff(receiving(object({ a: {} }, ["a"])), receiving(object({ a: { writeOnly: true } }, ["a"])))),
      ["wire required-removed"],
    ));

  it("refuses a removed property when others are refused", async () => {
    const closed = (properties) => sending({ properties, additionalProperties: false });
    assert.deepEqual(verdicts(await diff(closed({ a: TEXT }), closed({}))), ["wire property-refused"]);
  });

  it("is reported once, at its worst, with every operation above it", async () => {
    const twoWay = (required) =>
      api(
        {
          "/a": {
            put: { requestBody: json(ref("Pet")), responses: {} },
            get: { responses: { 200: json({ items: ref("Pet") }) } },
          },
        },
        { Pet: object({ id: TEXT, friend: ref("Pet") }, required) },
      );
    const changes = await diff(twoWay(["id"]), twoWay([]));
    assert.deepEqual(
      changes.map(({ level, message, operations }) => ({ level, message, operations })),
      [{ level: "wire", message: "Pet: the property id is now optional.", operations: ["GET /a", "PUT /a"] }],
    );
  });

  it("is found in a subtype that only a discriminator leads to", async () => {
    const pets = (lives) =>
      receiving(ref("Pet"), {
        Pet: { discriminator: { propertyName: "kind" } },
        Cat: { allOf: [ref("Pet"), object({ lives })] },
      });
    assert.deepEqual(verdicts(await diff(pets(INTEGER), pets(TEXT))), ["wire type-changed"]);
  });

  it("is found once when a parent's union lists its subtypes", async () => {
    const pets = (lives) =>
      receiving(ref("Pet"), {
        Pet: { oneOf: [ref("Cat"), ref("Dog")] },
        Cat: { allOf: [ref("Pet"), object({ lives })] },
        Dog: { allOf: [ref("Pet"), DOG] },
      });
    assert.deepEqual(verdicts(await diff(pets(INTEGER), pets(TEXT))), ["wire type-changed"]);
  });

  it("breaks only code when no operation uses the schema", async () =>
    assert.deepEqual(verdicts(await diff(api({}, { A: TEXT }), api({}, { A: NUMBER }))), ["source type-changed"]));

  it("breaks only code when the operations move on to a copy of the old schema", async () =>
    assert.deepEqual(verdicts(await diff(sending(ref("A"), { A: TEXT }), sending(ref("B"), { A: NUMBER, B: TEXT }))), [
      "source type-changed",
    ]));

  it("breaks only code when the schema is renamed", async () =>
    assert.deepEqual(verdicts(await diff(sending(ref("A"), { A: CAT }), sending(ref("B"), { B: CAT }))), [
      "source schema-removed",
    ]));
});

describe("a change to an operation", () => {
  const query = (more) => ({ parameters: [{ name: "q", in: "query", schema: { items: TEXT }, ...more }] });
  const header = (name, required) => ({ responses: { 200: { headers: { [name]: { required, schema: TEXT } } } } });
  const cases = [
    [{ operationId: "a" }, { operationId: "b" }, ["source operation-id-changed"]],
    [{}, { operationId: "b" }, ["other operation-id-added"]],
    [query(), {}, ["source optional-removed"]],
    [query(), query({ explode: false }), ["wire style-changed"]],
    [query({ schema: TEXT }), query({ schema: TEXT, explode: false }), []],
    [query(), query({ allowReserved: true }), ["unknown not-judged"]],
    [{ requestBody: json(TEXT) }, {}, ["wire media-type-removed"]],
    [
      { requestBody: json(TEXT) },
      { requestBody: { content: { "application/*": { schema: TEXT } } } },
      ["added media-type-added"],
    ],
    [
      { responses: { 200: {}, 404: {} } },
      { responses: { 201: {}, 404: {} } },
      ["wire success-status-removed", "other status-added"],
    ],
    [{ responses: { 200: {}, 404: {} } }, { responses: { 200: {} } }, ["other error-status-removed"]],
    [{ responses: { 200: {} } }, { responses: { "2XX": {} } }, ["other status-added"]],
    [header("ETag", true), header("etag", true), []],
    [header("ETag", true), header("etag", false), ["wire became-optional"]],
    [{}, { security: [{ key: [] }] }, ["wire credentials-refused"]],
    [{ security: [{ key: ["a", "b"] }] }, { security: [{ key: ["a"] }] }, ["added credentials-accepted"]],
    [{ security: [{ key: ["a"] }] }, { security: [{ key: ["a", "b"] }] }, ["wire credentials-refused"]],
    [{ servers: [{ url: "/v1" }] }, { servers: [{ url: "/v2" }] }, ["unknown address-removed", "other address-added"]],
    [{ callbacks: { done: { "{$url}": { post: {} } } } }, {}, ["wire operation-removed"]],
    [{}, { future: 1 }, ["unknown not-judged"]],
  ];
  for (const [before, after, expected] of cases)
    it(`is [${expected}] from ${JSON.stringify(before)} to ${JSON.stringify(after)}`, async () =>
      assert.deepEqual(verdicts(await diff(posting(before), posting(after))), expected));

  it("is judged the other way round in a webhook", async () => {
    const hook = (required) =>
      api({}, {}, { webhooks: { paid: { post: { requestBody: json(object({ a: TEXT }, required)) } } } });
    assert.deepEqual(verdicts(await diff(hook(["a"]), hook([]))), ["wire became-optional"]);
  });

  it("is none from 2.0 to 3.0", async () => {
    const list = { type: "array", items: TEXT };
    const before = {
      swagger: "2.0",
      host: "example.com",
      basePath: "/v1",
      securityDefinitions: { a: { type: "basic" } },
      security: [{ a: [] }],
      paths: {
        "/a/{id}": {
          parameters: [{ name: "id", in: "path", type: "string" }],
          put: {
            parameters: [{ name: "b", in: "body", schema: { $ref: "#/definitions/A" } }],
            responses: { 200: { schema: TEXT } },
          },
          post: {
            parameters: [
              { name: "f", in: "formData", type: "file", required: true },
              { name: "q", in: "query", ...list },
            ],
            responses: {},
          },
        },
      },
      definitions: { A: { ...CAT, "x-nullable": true } },
    };
    const id = { name: "id", in: "path", schema: TEXT };
    const form = {
      required: true,
      content: { "multipart/form-data": { schema: object({ f: { ...TEXT, format: "binary" } }, ["f"]) } },
    };
    const put = { parameters: [id], requestBody: json(ref("A")), responses: { 200: json(TEXT) } };
    const post = {
      parameters: [id, { name: "q", in: "query", explode: false, schema: list }],
      requestBody: form,
      responses: {},
    };
    const components = {
      schemas: { A: { ...CAT, nullable: true } },
      securitySchemes: { b: { type: "http", scheme: "Basic" } },
    };
    const after = api(
      { "/a/{id}": { put, post } },
      {},
      { components, security: [{ b: [] }], servers: [{ url: "https://example.com/v1/" }] },
    );
    assert.deepEqual(await diff(before, after), []);
  });
});
