import assert from "node:assert/strict";
import { api, diff, json, posting, receiving, ref, sending } from "../../support/openapi.js";

/** Each change as its level, its rule, the key on the line that it points to, and its message. */
async function tell(before, after) {
  const texts = { old: JSON.stringify(before, null, 1), new: JSON.stringify(after, null, 1) };
  return (await diff(texts.old, texts.new)).map(({ level, rule, side, line, message }) => {
    const [, key = "item"] = /"(.*)":/.exec(texts[side].split("\n")[line - 1]) ?? [];
    return `${level} ${rule} at ${side} ${line === 1 ? "top" : key}: ${message}`;
  });
}
const tells = (what, before, after, expected) =>
  it(`tells ${what}`, async () => assert.deepEqual(await tell(before, after), expected));

const STRING = { type: "string" };
const NUMBER = { type: "number" };
const object = (properties, more) => ({ type: "object", properties, ...more });

describe("what is said of a changed value", () => {
  // The keyword stands in a middle part of an allOf, so the place shows that the right part was found.
  const inParts = (part) => sending({ allOf: [{ title: "a" }, ref("Part"), { title: "b" }] }, { Part: part });
  const tellsOfPart = (what, before, after, expected) => tells(what, inParts(before), inParts(after), expected);
  tellsOfPart("a wider type", STRING, { type: ["string", "number", "integer"] }, [
    "other type-widened at new Part: POST /a, body: the type changed from string to number or string.",
  ]);
  tellsOfPart("another type", STRING, NUMBER, [
    "wire type-changed at new Part: POST /a, body: the type changed from string to number.",
  ]);
  tellsOfPart("a new enum, in order", STRING, { ...STRING, enum: ["b", "a"] }, [
    'wire enum-added at new Part: POST /a, body: it is now limited to "a" and "b".',
  ]);
  tellsOfPart("an enum that goes", { ...STRING, enum: ["a"] }, STRING, [
    'other enum-removed at new Part: POST /a, body: it is no longer limited to "a".',
  ]);
  tellsOfPart("another constant", { const: 1 }, { const: 2 }, [
    "wire constant-changed at new Part: POST /a, body: the constant changed from 1 to 2.",
  ]);
  tellsOfPart("the values that go and come", { enum: [1, 2] }, { enum: [1, 4, 3] }, [
    "wire value-removed at new Part: POST /a, body: the value 2 was removed.",
    "added value-added at new Part: POST /a, body: it may now also be 3 or 4.",
  ]);
  tellsOfPart("a new format", {}, { format: "uuid" }, [
    "wire format-added at new Part: POST /a, body: the format changed from none to uuid.",
  ]);
  tellsOfPart("a format that goes", { format: "uuid" }, {}, [
    "other format-removed at new Part: POST /a, body: the format changed from uuid to none.",
  ]);
  tellsOfPart("a wider format", { format: "float" }, { format: "double" }, [
    "other format-widened at new Part: POST /a, body: the format changed from float to double.",
  ]);
  tellsOfPart("a format that says nothing", {}, { format: "password" }, [
    "other format-restated at new Part: POST /a, body: the format changed from none to password.",
  ]);
  tellsOfPart("another pattern", { pattern: "a" }, { pattern: "b" }, [
    "wire pattern-added at new Part: POST /a, body: it must now match b.",
    "other pattern-removed at new Part: POST /a, body: it need no longer match a.",
  ]);
  tellsOfPart("limits", { minimum: 1, maxLength: 2 }, { exclusiveMinimum: 1, maxLength: 3 }, [
    "wire limit-tightened at new Part: POST /a, body: minimum changed from 1 to 1 (exclusive).",
    "other limit-loosened at new Part: POST /a, body: maxLength changed from 2 to 3.",
  ]);
  tellsOfPart(
    "nothing of an integer's bounds in other words",
    { type: "integer", minimum: 1, maximum: 9 },
    { type: "integer", exclusiveMinimum: 0, maximum: 9.5, multipleOf: 1 },
    [],
  );
  tellsOfPart("nothing of a count of at least 0", {}, { minLength: 0, minItems: 0, minProperties: 0 }, []);
  tellsOfPart("a minimum of 0", {}, { minimum: 0 }, [
    "wire limit-tightened at new Part: POST /a, body: minimum changed from none to 0.",
  ]);
  tellsOfPart("a bound that 3.0 makes exclusive", { maximum: 1 }, { maximum: 1, exclusiveMaximum: true }, [
    "wire limit-tightened at new Part: POST /a, body: maximum changed from 1 to 1 (exclusive).",
  ]);
  tellsOfPart("counts", { maxItems: 2, maxProperties: 1 }, { maxItems: 1, uniqueItems: true }, [
    "wire limit-tightened at new Part: POST /a, body: maxItems changed from 2 to 1.",
    "wire limit-tightened at new Part: POST /a, body: uniqueItems changed from false to true.",
    "other limit-loosened at new Part: POST /a, body: maxProperties changed from 1 to none.",
  ]);
  tellsOfPart("a multiple that allows more", { multipleOf: 0.3 }, { multipleOf: 0.1 }, [
    "other limit-loosened at new Part: POST /a, body: multipleOf changed from 0.3 to 0.1.",
  ]);
  tellsOfPart("a multiple that allows others", { multipleOf: 3 }, { multipleOf: 2 }, [
    "wire limit-tightened at new Part: POST /a, body: multipleOf changed from 3 to 2.",
  ]);
  tellsOfPart(
    "nothing of the order of a default's keys",
    { default: { a: 1, b: [2] } },
    { default: { b: [2], a: 1 } },
    [],
  );
  const WORDS =
    "description summary title example examples externalDocs links tags $comment $schema $id $anchor $defs definitions x-a";
  tellsOfPart("nothing of wording", {}, Object.fromEntries(WORDS.split(" ").map((key) => [key, "a"])), []);
  tellsOfPart("a tuple's item", { items: [STRING] }, { items: [NUMBER] }, [
    "unknown type-changed at new item: POST /a, body (items/0): the type changed from string to number.",
  ]);
  tellsOfPart("nothing of a default of null", {}, { default: null }, []);
  tellsOfPart("nothing of base64 in 3.1's words", { format: "byte" }, { contentEncoding: "base64" }, []);
  tellsOfPart("another encoding", { contentEncoding: "base64" }, { contentEncoding: "base32" }, [
    "wire format-changed at new Part: POST /a, body: the format changed from byte to base32.",
  ]);
  tellsOfPart("a new default", {}, { default: 1 }, [
    "other default-added at new Part: POST /a, body: the default changed from none to 1.",
  ]);
  tellsOfPart("a default that goes", { default: 1 }, {}, [
    "unknown default-changed at new Part: POST /a, body: the default changed from 1 to none.",
  ]);
  tellsOfPart("that null is allowed", STRING, { ...STRING, nullable: true }, [
    "other null-allowed at new Part: POST /a, body: it may now be null.",
  ]);
  tellsOfPart("that null is refused", { type: ["string", "null"] }, STRING, [
    "wire null-refused at new Part: POST /a, body: it may no longer be null.",
  ]);
  tellsOfPart("a deprecation", {}, { deprecated: true }, [
    "other deprecated at new Part: POST /a, body: it is now deprecated.",
  ]);
  tellsOfPart("a deprecation that ends", { deprecated: true }, { deprecated: false }, [
    "other deprecated at new Part: POST /a, body: it is no longer deprecated.",
  ]);
  tellsOfPart("that other properties are refused", {}, { additionalProperties: false }, [
    "wire other-properties-refused at new Part: POST /a, body: other properties are now refused.",
  ]);
  tellsOfPart("that other properties are allowed", { additionalProperties: false }, { additionalProperties: true }, [
    "other other-properties-allowed at new Part: POST /a, body: other properties are now allowed.",
  ]);
  tellsOfPart("an unknown keyword", { odd: 1 }, { odd: 2 }, [
    "unknown not-judged at new Part: POST /a, body: odd changed, and no rule judges that.",
  ]);
  tellsOfPart("a keyword with a schema that no rule judges", { if: STRING }, { patternProperties: { a: STRING } }, [
    "unknown not-judged at new Part: POST /a, body: if was removed, and no rule judges that.",
    "unknown not-judged at new Part: POST /a, body: patternProperties/a was added, and no rule judges that.",
  ]);
  const mapping = (entries) => ({ discriminator: { propertyName: "kind", mapping: entries } });
  tellsOfPart("a discriminator's mappings", mapping({ a: "A", c: "C" }), mapping({ b: "B", c: "D" }), [
    "wire mapping-removed at new Part: POST /a, body: the discriminator no longer maps a.",
    "unknown not-judged at new Part: POST /a, body: discriminator/mapping/c changed, and no rule judges that.",
    "other mapping-added at new Part: POST /a, body: the discriminator now maps b.",
  ]);
  tellsOfPart(
    "nothing of a mapping whose schema moves to a file",
    mapping({ a: "#/components/schemas/Cat" }),
    mapping({ a: "./cat.yml" }),
    [],
  );
  tells("a $ref to another URL", sending({ $ref: "https://a.test/1" }), sending({ $ref: "https://a.test/2" }), [
    "unknown not-judged at new schema: POST /a, body: a $ref that is not followed changed.",
  ]);
  tells("a schema that goes, at its old place", sending(STRING), sending(undefined), [
    "other type-widened at old schema: POST /a, body: the type changed from string to any.",
  ]);
  tells("no more than the type of what becomes another thing", sending(object({ a: STRING })), sending(STRING), [
    "wire type-changed at new schema: POST /a, body: the type changed from object to string.",
  ]);
});

describe("what is said of a changed object", () => {
  tells(
    "each property's place",
    sending(object({ a: STRING, b: STRING })),
    sending(object({ b: STRING, c: STRING }, { required: ["b", "c"] })),
    [
      "wire became-required at new b: POST /a, body: the property b is now required.",
      "wire required-added at new c: POST /a, body: the property c was added, and is required.",
      "source optional-removed at old a: POST /a, body: the property a was removed.",
    ],
  );
  tells("a required name that has no schema", sending(object({})), sending(object({}, { required: ["a"] })), [
    "wire required-added at new schema: POST /a, body: the property a was added, and is required.",
  ]);
  tells(
    "a property that may be left out",
    receiving(object({ a: STRING }, { required: ["a"] })),
    receiving(object({ a: STRING })),
    ["wire became-optional at new a: POST /a, response 200: the property a is now optional."],
  );
  tells(
    "a property that can no longer be sent",
    sending(object({ a: STRING })),
    sending(object({ a: { ...STRING, readOnly: true } })),
    ["source optional-removed at new a: POST /a, body: the property a is now readOnly."],
  );
  tells(
    "access that changes no message",
    receiving(object({ a: { readOnly: true }, b: {} })),
    receiving(object({ a: {}, b: { readOnly: true } })),
    [
      "other access-changed at new a: POST /a, response 200: the property a is no longer readOnly.",
      "other access-changed at new b: POST /a, response 200: the property b is now readOnly.",
    ],
  );
  const nested = (leaf) => sending(object({ a: { type: "array", items: { additionalProperties: { not: leaf } } } }));
  tells("the way to a nested value", nested(STRING), nested(NUMBER), [
    "unknown type-changed at new not: POST /a, body.a[].* (not): the type changed from string to number.",
  ]);

  const labelOf = async (name) =>
    (await diff(sending(object({ [name]: STRING })), sending(object({ [name]: NUMBER }))))[0].message.split(":")[0];
  const FULL = "x".repeat(200 - "POST /a, body.".length);
  it("keeps a way of 200 characters", async () => assert.equal(await labelOf(FULL), `POST /a, body.${FULL}`));
  it("cuts the start off a longer way", async () =>
    assert.equal(await labelOf(`${FULL}y`), `...OST /a, body.${FULL}y`));
});

describe("what is said of a changed union", () => {
  const oneOf = (...members) => sending({ oneOf: members });
  const withCat = (schema) => sending(schema, { Cat: object({ cat: STRING }) });
  const SIX = object(Object.fromEntries([..."fedcba"].map((name) => [name, STRING])));
  tells(
    "a member by its name",
    withCat({ oneOf: [STRING, NUMBER, ref("Cat")] }),
    withCat({ oneOf: [STRING, NUMBER] }),
    ["wire member-removed at old Cat: POST /a, body: it may no longer be Cat."],
  );
  tells("a member by its first properties", oneOf(STRING, NUMBER), oneOf(STRING, NUMBER, SIX), [
    "added member-added at new schema: POST /a, body: it may now also be an object with a, b, c, d, e.",
  ]);
  tells(
    "only the member that joins a list of types",
    sending({ type: ["string", "number"] }),
    oneOf(STRING, SIX, NUMBER),
    ["other type-widened at new schema: POST /a, body: it may now also be an object with a, b, c, d, e."],
  );
  tells(
    "only the member that joins constants",
    oneOf({ const: 1 }, { const: 2 }),
    oneOf({ const: 1 }, STRING, { const: 2 }),
    ["added member-added at new schema: POST /a, body: it may now also be string."],
  );
  tells("a bare type that leaves a mixed union as a member", oneOf(STRING, NUMBER, SIX), oneOf(STRING, SIX), [
    "wire member-removed at old item: POST /a, body: it may no longer be number.",
  ]);
  tells(
    "a member by its type and values",
    oneOf(STRING, SIX),
    oneOf(STRING, SIX, { type: "integer", enum: [1, 2, 3, 4, 5, 6] }),
    ["added member-added at new schema: POST /a, body: it may now also be integer 1 2 3 4 5."],
  );
  tells("a value that becomes a union", withCat(STRING), withCat({ oneOf: [STRING, ref("Cat")] }), [
    "other type-widened at new schema: POST /a, body: it may now also be Cat.",
  ]);
  tells("that no member is left", oneOf(STRING, SIX), oneOf(NUMBER, { type: "array", items: STRING }), [
    "wire member-removed at old item: POST /a, body: it may no longer be an object with a, b, c, d, e.",
    "wire member-removed at old item: POST /a, body: it may no longer be string.",
    "wire type-changed at new schema: POST /a, body: none of its shapes is left.",
    "added member-added at new schema: POST /a, body: it may now also be array.",
    "added member-added at new schema: POST /a, body: it may now also be number.",
  ]);
  tells("that anyOf becomes oneOf", sending({ anyOf: [STRING, SIX] }), oneOf(STRING, SIX), [
    "unknown union-changed at new schema: POST /a, body: anyOf became oneOf.",
  ]);
  tells("nothing when that leaves one member", sending({ anyOf: [STRING] }), sending({ oneOf: [STRING] }), []);
  tells(
    "that a union may be null",
    sending({ oneOf: [STRING, NUMBER] }),
    sending({ oneOf: [STRING, NUMBER, { type: "null" }] }),
    ["other null-allowed at new schema: POST /a, body: it may now be null."],
  );

  it("gives a member's change the operation above it", async () => {
    const [{ operations }] = await diff(oneOf(STRING, NUMBER), oneOf(STRING, { ...NUMBER, minimum: 1 }));
    assert.deepEqual(operations, ["POST /a"]);
  });
});

describe("what is said of a named schema", () => {
  tells("one that goes and one that comes", api({}, { A: STRING }), api({}, { B: STRING }), [
    "source schema-removed at old A: A: the schema was removed or renamed.",
    "added schema-added at new B: B: the schema was added.",
  ]);
  tells("a breaking change of an unused one as one of source", api({}, { A: STRING }), api({}, { A: NUMBER }), [
    "source type-changed at new A: A: the type changed from string to number.",
  ]);
  tells("what an unused one gains", api({}, { A: object({}) }), api({}, { A: object({ a: STRING }, { default: 1 }) }), [
    "added optional-added at new a: A: the property a was added.",
    "other default-added at new A: A: the default changed from none to 1.",
  ]);
  tells(
    "a used one's change once, in its direction",
    receiving(ref("A"), { A: STRING }),
    receiving(ref("A"), { A: { ...STRING, maxLength: 1 } }),
    ["other limit-tightened at new A: A: maxLength changed from none to 1."],
  );
});

describe("what is said of a changed operation", () => {
  const taking = (...parameters) => posting({ parameters });
  const query = (more) => ({ name: "q", in: "query", ...more });
  tells(
    "one that goes and one that comes",
    api({ "/a": { get: {} } }),
    api({ "/a": { put: {} }, "x-a": { get: {} } }),
    [
      "wire operation-removed at old get: GET /a: the operation was removed.",
      "added operation-added at new put: PUT /a: the operation was added.",
    ],
  );
  tells("a path behind a URL", api({}), api({ "/a": { $ref: "https://a.test/a" } }), [
    "unknown not-judged at new /a: * /a: the operation was added.",
  ]);
  tells("a new id", posting({}), posting({ operationId: "a" }), [
    "other operation-id-added at new post: POST /a: the operationId changed from none to a.",
  ]);
  tells("an id that goes", posting({ operationId: "a" }), posting({}), [
    "source operation-id-changed at new post: POST /a: the operationId changed from a to none.",
  ]);
  tells("a deprecation", posting({}), posting({ deprecated: true }), [
    "other deprecated at new post: POST /a: it is now deprecated.",
  ]);
  tells("a deprecation that ends", posting({ deprecated: true }), posting({ deprecated: false }), [
    "other deprecated at new post: POST /a: it is no longer deprecated.",
  ]);
  tells("an unknown key of its path", api({ "/a": { get: {}, odd: 1 } }), api({ "/a": { get: {}, odd: 2 } }), [
    "unknown not-judged at new get: GET /a: odd changed, and no rule judges that.",
  ]);
  tells("a parameter that goes and one that comes", taking(query()), taking(query({ name: "r", required: true })), [
    "wire required-added at new item: POST /a: the query parameter r was added, and is required.",
    "source optional-removed at old item: POST /a: the query parameter q was removed.",
  ]);
  tells("a parameter behind a URL", taking(), taking({ $ref: "https://a.test/a" }), [
    "unknown not-judged at new item: POST /a: a $ref that is not followed changed.",
  ]);
  tells("a parameter's flags", taking(query()), taking(query({ allowEmptyValue: true, allowReserved: true })), [
    "unknown not-judged at new item: POST /a, query parameter q: allowEmptyValue changed, and no rule judges that.",
    "unknown not-judged at new item: POST /a, query parameter q: allowReserved changed, and no rule judges that.",
  ]);
  const list = (more) => taking(query({ schema: { type: "array" }, ...more }));
  tells("a list's style", list(), list({ style: "pipeDelimited" }), [
    "wire style-changed at new item: POST /a, query parameter q: its style changed from form, exploded to pipeDelimited.",
  ]);
  tells(
    "no style of a single value",
    taking(query({ schema: STRING })),
    taking(query({ schema: STRING, style: "spaceDelimited" })),
    [],
  );
  const either = { oneOf: [STRING, { type: "object" }] };
  tells(
    "the style of what may be an object",
    taking(query({ schema: either })),
    taking(query({ schema: either, explode: false })),
    ["wire style-changed at new item: POST /a, query parameter q: its style changed from form, exploded to form."],
  );
  const byId = (name) =>
    api({
      [`/a/{${name}}`]: {
        get: {
          parameters: [
            { name, in: "path" },
            { name: "id", in: "query" },
          ],
        },
      },
    });
  tells("a path parameter's new name", byId("id"), byId("key"), [
    "other parameter-renamed at new item: GET /a/{key}, path parameter key: it was the path parameter id.",
  ]);
  tells(
    "nothing of a header's letter case",
    taking({ name: "A", in: "header" }),
    taking({ name: "a", in: "header" }),
    [],
  );
  tells("a body that comes", posting({}), posting({ requestBody: { required: true } }), [
    "wire required-added at new requestBody: POST /a: the body was added, and is required.",
  ]);
  tells("a body that goes", sending(STRING), posting({}), [
    "wire media-type-removed at old requestBody: POST /a: the body was removed.",
  ]);

  const answering = (responses) => posting({ responses });
  const content = (type, media = {}) => answering({ 200: { content: { [type]: media } } });
  tells("the responses that go and come", answering({ 200: {}, 404: {} }), answering({ "5xx": {} }), [
    "wire success-status-removed at new post: POST /a: the response 200 was removed.",
    "other error-status-removed at new post: POST /a: the response 404 was removed.",
    "other status-added at new post: POST /a: the response 5xx was added.",
  ]);
  tells("a response's header", answering({ 200: { headers: { A: { required: true } } } }), answering({ 200: {} }), [
    "wire required-removed at old A: POST /a, response 200: the header A was removed.",
  ]);
  tells("an unknown key of a response", answering({ 200: { odd: 1 } }), answering({ 200: {} }), [
    "unknown not-judged at new 200: POST /a, response 200: odd changed, and no rule judges that.",
  ]);
  tells("another media type", content("a/b"), content("a/c"), [
    "wire media-type-removed at old a/b: POST /a, response 200: the media type a/b was removed.",
    "added media-type-added at new a/c: POST /a, response 200: the media type a/c was added.",
  ]);
  tells("nothing of a media type's spelling", content("a/b"), content("A/B; charset=UTF-8"), []);
  tells("an unknown key of a media type", content("a/b"), content("a/b", { encoding: {} }), [
    "unknown not-judged at new a/b: POST /a, response 200: encoding changed, and no rule judges that.",
  ]);

  const hook = (properties) => ({
    post: { requestBody: json(object(properties)), responses: { 200: json(object(properties)) } },
  });
  const SECRET = { a: { ...STRING, writeOnly: true }, b: { ...STRING, readOnly: true } };
  tells(
    "a webhook's request as received, and its response as sent",
    api({}, {}, { webhooks: { w: hook(SECRET) } }),
    api({}, {}, { webhooks: { w: hook({}) } }),
    [
      "source optional-removed at old b: POST webhook w, body: the property b was removed.",
      "source optional-removed at old a: POST webhook w, response 200: the property a was removed.",
    ],
  );
  tells("a callback by its operation", posting({}), posting({ callbacks: { done: { "{$url}": { put: {} } } } }), [
    "added operation-added at new put: PUT callback done $url of POST /a: the operation was added.",
  ]);
});

describe("what is said of changed access", () => {
  const secured = (securitySchemes, operation, more) =>
    posting(operation, {}, { components: { securitySchemes }, ...more });
  const key = (name, place) => secured({ k: { type: "apiKey", name, in: place } }, { security: [{ k: [] }] });
  const servers = (...urls) => ({ servers: urls.map((url) => ({ url })) });
  tells("the API's servers", api({}, {}, servers("/a")), api({}, {}, servers("/b/")), [
    "unknown address-removed at new top: The API: the server /a was removed.",
    "other address-added at new top: The API: the server /b was added.",
  ]);
  tells("an operation's own server", posting({}, {}, servers("/a")), posting(servers("/a", "/b"), {}, servers("/a")), [
    "other address-added at new post: POST /a: the server /b was added.",
  ]);
  tells(
    "nothing when a variable's default gives the same server",
    api({}, {}, servers("/v1/{b}")),
    api({}, {}, { servers: [{ url: "/{version}/{b}", variables: { version: { default: "v1" } } }] }),
    [],
  );
  tells("an operation's key by how it is sent", key("A", "header"), key("A", "query"), [
    "wire credentials-refused at new post: POST /a: a call with header a is no longer enough.",
    "added credentials-accepted at new post: POST /a: a call with query A is now enough.",
  ]);
  const BEARER = { b: { type: "http", scheme: "Bearer" }, o: { type: "oauth2" } };
  tells(
    "once what every operation needs",
    secured(BEARER),
    secured(BEARER, {}, { security: [{ o: ["y", "x"], b: [] }] }),
    ["wire credentials-refused at new top: The API: a call with no credentials is no longer enough."],
  );
  tells(
    "that fewer scopes will do",
    secured(BEARER, { security: [{ o: ["x", "y"] }] }),
    secured(BEARER, { security: [{ o: ["x"] }] }),
    ["added credentials-accepted at new post: POST /a: a call with oauth2 (x) is now enough."],
  );
  const oauth = (tokenUrl) =>
    secured({ o: { type: "oauth2", flows: { authorizationCode: { authorizationUrl: "/in", tokenUrl } } } });
  tells("a flow's address", oauth("/a"), oauth("/b"), [
    "unknown address-removed at new top: The API: the flow authorizationCode /in /a was removed.",
    "other address-added at new top: The API: the flow authorizationCode /in /b was added.",
  ]);
  tells("an OpenID address", secured({}), secured({ o: { type: "openIdConnect", openIdConnectUrl: "/a" } }), [
    "other address-added at new top: The API: the flow /a was added.",
  ]);
});

describe("a description in 2.0 and its like in 3", () => {
  const swagger = (operation, more) => ({
    swagger: "2.0",
    paths: { "/a": { post: { responses: { 204: {} }, ...operation } } },
    ...more,
  });
  const form = (type, schema) => posting({ requestBody: { content: { [type]: { schema: object({ a: schema }) } } } });
  const field = (type) => ({ parameters: [{ name: "a", in: "formData", type }] });
  const flow = (name) => ({
    components: { securitySchemes: { o: { type: "oauth2", flows: { [name]: { tokenUrl: "/t" } } } } },
  });
  const oldFlow = (name) => swagger({}, { securityDefinitions: { o: { type: "oauth2", flow: name, tokenUrl: "/t" } } });
  const list = (collectionFormat) =>
    swagger({ parameters: [{ name: "q", in: "query", type: "array", collectionFormat }] });
  const styled = (more) => posting({ parameters: [{ name: "q", in: "query", schema: { type: "array" }, ...more }] });
  const XML = { content: { "a/xml": { schema: STRING } } };
  const alike = {
    "a host": [
      swagger({}, { host: "a.test", basePath: "/v1" }),
      posting({}, {}, { servers: [{ url: "https://a.test/v1" }] }),
    ],
    "a base path alone": [swagger({}, { basePath: "/v1/" }), posting({}, {}, { servers: [{ url: "/v1" }] })],
    "what it consumes": [
      swagger({ parameters: [{ in: "body", schema: STRING }] }, { consumes: ["a/xml"] }),
      posting({ requestBody: XML }),
    ],
    "what it produces": [
      swagger({ responses: { 200: { schema: STRING } } }, { produces: ["a/xml"] }),
      posting({ responses: { 200: XML } }),
    ],
    "a form": [swagger(field("string")), form("application/x-www-form-urlencoded", STRING)],
    "a form's own type": [
      swagger({ ...field("string"), consumes: ["a/b", "multipart/form-data"] }),
      form("multipart/form-data", STRING),
    ],
    "an upload": [swagger(field("file")), form("multipart/form-data", { ...STRING, format: "binary" })],
    "the code flow": [oldFlow("accessCode"), posting({}, {}, flow("authorizationCode"))],
    "the client flow": [oldFlow("application"), posting({}, {}, flow("clientCredentials"))],
    "a list with commas": [list(), styled({ explode: false })],
    "a repeated list": [list("multi"), styled()],
    "a list with spaces": [list("ssv"), styled({ style: "spaceDelimited" })],
    "a list with bars": [list("pipes"), styled({ style: "pipeDelimited" })],
  };
  for (const [what, [before, after]] of Object.entries(alike)) tells(`nothing of ${what}`, before, after, []);
});
