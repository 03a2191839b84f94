import assert from "node:assert/strict";
import { Ajv } from "ajv";
import { parseDocument, readUserDocument, withoutItems } from "../../shared/base/files/index.ts";
import { folderWith } from "../support/folders.js";

const plain = (text, path = "f.yml", options) => parseDocument(text, path, options).check(() => true);
const assertRefuses = (text, path, message, options) =>
  assert.throws(() => plain(text, path, options), { name: "InputError", message });
const nested = (depth, inner = "") => `${"[".repeat(depth)}${inner}${"]".repeat(depth)}`;

describe("choosing between JSON and YAML", () => {
  it("reads JSON with comments whatever the extension", () =>
    assert.deepEqual(plain('{ // c\n "a": [1,], /* d */ }'), { a: [1] }));
  it("reads nested JSON", () =>
    assert.deepEqual(plain('[{"a": {}, "b": [[], 1]}, 2]', "f", { jsonOnly: true }), [{ a: {}, b: [[], 1] }, 2]));
  it("reads YAML whatever the extension", () => assert.deepEqual(plain("---\na: [1]\n---\n", "f.json"), { a: [1] }));
  it("does not take a URL for a comment", () =>
    assert.deepEqual(plain("{a: 'https://x'}", "f.json"), { a: "https://x" }));
  it("can be told to read only JSON", () => assertRefuses("a: 1", "f.yml", /Invalid JSON/, { jsonOnly: true }));
  it("reads a lone word in a YAML file", () => assert.equal(plain("word"), "word"));

  for (const [text, path, format] of [
    ["a: [", "f.JSONC", "JSON"],
    ["a: [", "f.json.txt", "YAML"],
    [" \n[{", "config", "JSON"],
    ["[{", "f.yaml", "YAML"],
    ["[{", "f.yml", "YAML"],
    ["[{", "f.yml.txt", "JSON"],
  ])
    it(`blames ${JSON.stringify(text)} in ${path} on ${format}`, () =>
      assertRefuses(text, path, new RegExp(`Invalid ${format}`)));

  for (const [mistake, text, message] of [
    ["a comment for a key", '{\n // note\n "a": 1,\n "b": x }', /^f\.json:4:7: Invalid JSON/],
    ["curly quotes for a key", "{ \u201ca\u201d: 1 }", /^f\.json:1:3: .*straight double quotes/],
    ["curly quotes for a value", '{ "a": 1, "b": [1, \u2018c\u2019] }', /^f\.json:1:20: Invalid JSON/],
    ["the whole file for text", "word", /^f\.json:1:1: Invalid JSON/],
    ["the whole file for a comment", "# note", /^f\.json:1:1: Invalid JSON/],
  ])
    it(`does not let YAML take ${mistake}`, () => assertRefuses(text, "f.json", message));

  it("finds a JSON file of comments empty", () =>
    assertRefuses("// nothing\n", "f.json", "f.json: The file is empty."));
  it("finds a YAML file of comments empty", () => assertRefuses("# nothing\n", "f.yml", "f.yml: The file is empty."));
  it("counts the lines above a part of a file", () =>
    assertRefuses("a: *b", "f.md", /^f\.md:8:4: /, { linesBefore: 7 }));

  it("names a user's file from the working folder", () =>
    assert.equal(readUserDocument(folderWith({ "a/b.yml": "c: 1" }), ".\\a\\b.yml").path, "a/b.yml"));
});

describe("a mistake in JSON", () => {
  for (const [text, place, cause] of [
    ["[x]", "1:2", "this is not a JSON value. Put text in straight double quotes"],
    ["{1:2}", "1:2", "a key in double quotes is expected here"],
    ['{"a":}', "1:6", "a value is expected here"],
    ['{"a" 1}', "1:6", "a colon is missing after the key"],
    ['{\n "a": 1\n "b": 2\n}', "3:2", "a comma is missing before this"],
    ['{"a":1', "1:7", "a closing } is missing"],
    ["[1", "1:3", "a closing ] is missing"],
    ["[]\n[]", "2:1", "there is more text after the end of the document"],
    ["[] /*", "1:4", "this comment is never closed"],
    ['["a', "1:2", "this string is never closed"],
    ["[1.]", "1:2", "this number is cut short"],
    ['"\\u12"', "1:1", "a \\u escape needs four hexadecimal digits"],
    ['"\\q"', "1:1", "this string has an unknown escape. Write a backslash as \\\\"],
    ['"\t"', "1:1", "this string holds a control character. Write a tab as \\t"],
  ])
    it(`is explained: ${cause}`, () =>
      assertRefuses(text, "f", `f:${place}: Invalid JSON: ${cause}.`, { jsonOnly: true }));

  it("is reported before YAML's in a JSON file", () =>
    assertRefuses('{\n "a": 1\n "b": 2\n}', "f.json", /^f\.json:3:2: Invalid JSON: a comma/));
});

describe("YAML", () => {
  it("follows version 1.2", () =>
    assert.deepEqual(plain("x: no\ny: 2024-01-01\nz: !!set {a}\n3.10: ~"), {
      x: "no",
      y: "2024-01-01",
      z: { a: null },
      "3.10": null,
    }));

  it("lets a key override a merged one, without a warning", () => {
    const document = parseDocument("b: &b { x: 0, y: 2 }\nc: { <<: *b, x: 1 }", "f.yml");
    assert.deepEqual(document.at("c").plain(), { x: 1, y: 2 });
    assert.deepEqual(document.warnings, []);
  });

  it("merges a list of maps, the first winning", () =>
    assert.deepEqual(plain("a: 0\n<<: [{a: 1, b: 1}, {b: 2, c: 2}]"), { a: 0, b: 1, c: 2 }));
  it("takes << for a plain key unless it has only maps", () =>
    assert.deepEqual(plain("<<: [{a: 1}, 2]"), { "<<": [{ a: 1 }, 2] }));
  it("takes an alias as a key", () => assert.deepEqual(plain("a: &k b\n*k : 1"), { a: "b", b: 1 }));

  it("leaves stack traces on", () => {
    plain("a: 1");
    assert.match(new Error().stack, /\n +at /);
  });

  const NO_BREAK = "A no-break space (U+00A0) here makes YAML read this as text. Retype it as a plain space.";
  for (const [mistake, text, message] of [
    ["bad syntax", "a: [1\nb: 2", /^f\.yml:2:1: Invalid YAML: Flow sequence .*[^.]\.$/],
    ["bad syntax in a later document", "a: 1\n---\n[", /^f\.yml:3:2: Invalid YAML/],
    ["a second document", "a: 1\n---\nb: 2", "f.yml:2:1: A second YAML document starts here; the file must hold one."],
    [
      "an unquoted pattern",
      "a: *.js",
      'f.yml:1:4: Invalid YAML: "*.js" names no complete anchor above it. If it is text, put it in quotes.',
    ],
    ["an alias inside its own anchor", "a: &a [*a]", /no complete anchor/],
    ["a list as a key", "a: 1\n[b]: 2", "f.yml:2:1: A key must be plain text. Put it in quotes."],
    ["a no-break space after a colon", "a:\n  b:\u00a0c", `f.yml:2:3: ${NO_BREAK}`],
    ["a no-break space after a dash", "a:\n  -\u00a0c", `f.yml:2:3: ${NO_BREAK}`],
    ["a no-break space as an indent", "a:\n\u00a0b: c", `f.yml:2:1: ${NO_BREAK}`],
    ["a no-break space that breaks the syntax", "a:\n  - b\n  -\u00a0c\n  - d", `f.yml:3:4: ${NO_BREAK}`],
  ])
    it(`refuses ${mistake}`, () => assertRefuses(text, "f.yml", message));

  it("accepts a no-break space in quotes or between words", () =>
    assert.deepEqual(plain('a: "b:\u00a0c"\nd: e\u00a0f'), { a: "b:\u00a0c", d: "e\u00a0f" }));

  it("accepts a no-break space in free text, which is picked by its keys", () => {
    const isFreeText = (keys) => keys.join() === "a,1,note";
    assert.equal(plain("z: 1\na:\n- x\n- note: b:\u00a0c", "f.yml", { isFreeText }).a[1].note, "b:\u00a0c");
  });
});

describe("the limits of a document", () => {
  const TOO_DEEP = /: Lists and objects are nested deeper than the limit of 64 levels\.$/;
  const aliased = (depth) => `- &a ${nested(32, "{k: [x]}")}\n- ${nested(depth - 35, "*a")}`;
  for (const [name, write] of Object.entries({
    JSON: nested,
    "YAML lists": (depth) => nested(depth, "x"),
    "YAML maps": (depth) => `${"{a: ".repeat(depth)}x${"}".repeat(depth)}`,
    "YAML pairs in lists": (depth) => nested(depth - 60, `${"[a: ".repeat(30)}x${"]".repeat(30)}`),
    "YAML through an alias": aliased,
  })) {
    it(`allow 64 levels of ${name}`, () =>
      assert.equal(JSON.stringify(plain(write(64))).match(/[\]}]*$/)[0].length, 64));
    it(`refuse 65 levels of ${name}`, () => assertRefuses(write(65), "f.yml", TOO_DEEP));
  }

  it("stop JSON at the level that is too deep", () =>
    assertRefuses("[".repeat(1e6), "f.json", /^f\.json:1:65: .*limit of 64/));
  it("stop YAML brackets before the stack runs out", () => assertRefuses(`a: ${"[".repeat(1e6)}`, "f.yml", TOO_DEEP));
  it("stop YAML dashes before the stack runs out", () => assertRefuses(`${"- ".repeat(1e5)}a`, "f.yml", TOO_DEEP));
  it("are reported for YAML in a JSON file", () => assertRefuses(`a: ${nested(65)}`, "f.json", TOO_DEEP));

  // The list and its 999 items are 1,000 values.
  const aliases = `s: &s x\na: &a [${"x,".repeat(999)}]\nb: [${"*a,".repeat(100)}]`;
  it("allow aliases to stand for 100,000 values", () => assert.equal(plain(aliases).b.length, 100));
  it("refuse one more", () =>
    assertRefuses(`${aliases}\nc: *s`, "f.json", "f.json:4:4: YAML aliases expand past the limit of 100,000 values."));

  it("stop aliases that double at each level", () => {
    const levels = Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`);
    assertRefuses(["a0: &a0 [x]", ...levels].join("\n"), "f.yml", /aliases expand past the limit/);
  });

  // Each line break is a token, and `a: 1` with the start of the document makes seven.
  const tokens = (amount) => `a: 1${"\n".repeat(amount - 7)}`;
  it("allow 4,000,000 YAML tokens @slow", () => assert.deepEqual(plain(tokens(4_000_000)), { a: 1 }));
  it("refuse one token more @slow", () =>
    assertRefuses(tokens(4_000_001), "f.yml", /: The YAML is longer than the limit of 4,000,000 tokens\. /));
});

describe("a parsed document", () => {
  const yaml = (text) => parseDocument(text, "f");
  const document = yaml("# note\na:\n  - x\n  - b: 1.10\nc: 2");

  for (const [target, keys, line, column] of [
    ["the root", [], 2, 1],
    ["a key", ["c"], 5, 1],
    ["a list item", ["a", 0], 3, 5],
    ["a key in a list item", ["a", "1", "b"], 4, 5],
    ["the parent of what is missing", ["c", "none", 0], 5, 1],
  ])
    it(`locates ${target}`, () => assert.deepEqual(document.locateKeys(...keys), { path: "f", line, column }));

  it("locates the start when it is empty", () =>
    assert.deepEqual(yaml("").locateKeys("a"), { path: "f", line: 1, column: 1 }));
  it("locates a key of JSON", () =>
    assert.deepEqual(yaml('{\n\n "a": 1}').locateKeys("a"), { path: "f", line: 3, column: 2 }));
  it("has no part under a missing key", () => assert.equal(document.at("c", "none", "more").plain(), undefined));
  it("has no warnings in a part", () => assert.deepEqual(yaml("a: 1\na: 2").at("a").warnings, []));

  for (const [source, text] of Object.entries({
    1.1: "1.1",
    "1.10": "1.10",
    "0x1F": "0x1F",
    True: "true",
    '"a"': "a",
    null: "",
    "[1]": "",
    "": "",
  }))
    it(`gives ${source || "nothing"} as the text "${text}"`, () => assert.equal(yaml(source).text(), text));

  for (const [source, items] of Object.entries({
    "[1, 2]": [1, 2],
    a: ["a"],
    "a: 1": [{ a: 1 }],
    "{}": [],
    '""': [],
    "": [],
  }))
    it(`gives ${source || "nothing"} as ${items.length} items`, () =>
      assert.deepEqual(
        yaml(source)
          .items()
          .map((item) => item.plain()),
        items,
      ));

  const repeated = (line) => ({
    message: 'The key "a" is written twice; this last one counts.',
    location: { path: "f", line, column: 1 },
  });
  it("warns of a key written twice", () => assert.deepEqual(yaml('{"a": 1,\n"a": 2}').warnings, [repeated(2)]));
  it("keeps the last of a key, in the last place", () =>
    assert.equal(JSON.stringify(yaml("a: 1\nb: 2\na: 3").plain()), '{"b":2,"a":3}'));
  it("lists 100 of 101 repeats", () => assert.equal(yaml("a: 1\n".repeat(102)).warnings.length, 100));
  it("respells known keys", () =>
    assert.deepEqual(yaml("NAME: 1\nOther: 2").ignoreCaseOf(["x", "Name"]).plain(), { Name: 1, Other: 2 }));
  it("warns of keys that differ only in case", () =>
    assert.deepEqual(yaml("a: 1\nA: 2").ignoreCaseOf(["a"]).warnings, [repeated(2)]));

  it("respells nothing unless it is a map", () => {
    assert.deepEqual(yaml("[A]").ignoreCaseOf(["a"]).plain(), ["A"]);
    assert.equal(yaml("").ignoreCaseOf(["a"]).plain(), undefined);
  });

  it("has nothing at a key that is absent", () => {
    assert.equal(parseDocument("a: 1", "a.yml").at("b", "c").root, undefined);
  });

  it("spells a boolean as it was written", () => {
    const document = parseDocument("a: True\nb: FALSE", "a.yml");
    assert.equal(document.spellBoolean(document.at("a").root), "True");
    assert.equal(document.spellBoolean(document.at("b").root), "FALSE");
  });
});

describe("a document that breaks its schema", () => {
  const properties = {
    $schema: {},
    name: { type: "string" },
    jobs: { type: "array", items: { type: "object", required: ["image"] } },
    "a/~1": { type: "object", additionalProperties: { type: ["integer", "boolean", "null"] } },
    size: { type: "number", minimum: 1 },
    mode: { enum: ["fast", 2] },
  };
  let validate;
  before(() => {
    const ajv = new Ajv({ verbose: true, strict: false, meta: false, validateSchema: false });
    validate = ajv.compile({ type: "object", properties, additionalProperties: false });
  });

  for (const [text, message] of Object.entries({
    "[]": "1:1: The document must be an object, but is a list.",
    "size: 1\nnmae: a": '2:1: Unknown key "nmae". Did you mean "name"?',
    "other: a": '1:1: Unknown key "other". The keys here are name, jobs, a/~1, size and mode.',
    "jobs: [{ os: a }]": '1:8: "jobs[0]" lacks the key "image".',
    "jobs: [{ os: a, imgae: b }]": '1:8: "jobs[0]" lacks the key "image". Is "imgae" meant to be it?',
    "name: 1": '1:1: "name" must be text, but is 1.',
    "name: true": '1:1: "name" must be text, but is true.',
    "jobs:": '1:1: "jobs" must be a list, but is empty.',
    "size: {}": '1:1: "size" must be a number, but is an object.',
    "size: 0": '1:1: "size" must be >= 1.',
    "a/~1: { 1x1: b }": '1:9: "a/~1.1x1" must be a whole number, true or false or empty, but is "b".',
    "a/~1: { 12: b }": '1:9: "a/~1[12]" must be a whole number, true or false or empty, but is "b".',
    "mode: slow": '1:1: "mode" must be "fast" or 2, but is "slow".',
  }))
    it(`is explained for ${JSON.stringify(text)}`, () =>
      assert.throws(() => parseDocument(text, "f").check(validate), { name: "InputError", message: `f:${message}` }));
});

describe("removing items from YAML", () => {
  const removeEachX = (text) => withoutItems(text, new Set(Array.from(text.matchAll(/x/g), ({ index }) => index)));
  for (const [behaviour, text, expected] of [
    ["takes their whole lines", "a:\n  - x\n  - b\n  - x  \n  - c\n", "a:\n  - b\n  - c\n"],
    ["takes the first and the last line", "- x\n- b\n- x", "- b\n"],
    ["takes every line of a map", "- x: 1\n  b: 2\n- c\n", "- c\n"],
    ["keeps a comment", "a:\n  - x # why\n  - b\n", "a:\n  # why\n  - b\n"],
    ["takes the comma in brackets", "a: [x , b, x, c]\n", "a: [b, c]\n"],
    ["takes no later comma", "a: [[x], b]\n", "a: [[], b]\n"],
    ["keeps a line that has another item", "a: [b, x,\n  c]\n", "a: [b, \n  c]\n"],
    ["takes a line in brackets", "a: [\n  x,\n  b\n]\n", "a: [\n  b\n]\n"],
  ])
    it(behaviour, () => assert.equal(removeEachX(text), expected));
});
