import assert from "node:assert/strict";
import { join } from "node:path";
import { decodeText, parseDocument, readDocument, writeAtomically } from "../../shared/base/files/index.ts";
import { withFileFault } from "../support/faults.js";
import { folderWith, read } from "../support/folders.js";

const plain = (text, path = "f.yml") => parseDocument(text, path).check(() => true);

describe("the file reader", () => {
  const text = '{\n  "a": "caf\u00e9 \u201cx\u201d \u20ac"\n}\n';
  const utf16 = (content) => Buffer.from(content, "utf16le");
  const savedAs = {
    "UTF-8 with a mark and CRLF": Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
    "lone CRs": Buffer.from(text.replaceAll("\n", "\r")),
    "UTF-16 LE": utf16(`\ufeff${text}`),
    "UTF-16 BE": utf16(`\ufeff${text}`).swap16(),
    "UTF-16 LE without a mark": utf16(text),
    "UTF-16 BE without a mark": utf16(text).swap16(),
    "UTF-8 and Windows-1252 mixed": Buffer.from('{\n  "a": "caf\xc3\xa9 \x93x\x94 \x80"\n}\n', "latin1"),
    "Windows-1252": Buffer.from('{\n  "a": "caf\xe9 \x93x\x94 \x80"\n}\n', "latin1"),
  };
  for (const [name, bytes] of Object.entries(savedAs))
    it(`decodes ${name}`, () => assert.equal(decodeText(bytes), text));

  it("reads JSON with comments and YAML whatever the extension", () => {
    assert.deepEqual(plain('{ // c\n "a": [1,], /* d */ }'), { a: [1] });
    assert.deepEqual(plain("---\na: [1]\n---\n", "f.json"), { a: [1] });
    assert.deepEqual(plain("{a: 'https://x'}", "f.json"), { a: "https://x" });
  });

  it("follows YAML 1.2, with aliases and merges", () => {
    const document = parseDocument("b: &b { x: no, y: 2024-01-01 }\nc: { <<: *b, x: 1 }\n3.10: ~", "f.yml");
    assert.deepEqual(
      document.check(() => true),
      { b: { x: "no", y: "2024-01-01" }, c: { x: 1, y: "2024-01-01" }, "3.10": null },
    );
    assert.deepEqual(document.warnings, []);
  });

  const refusals = [
    ['{\n "a": 1\n "b": 2\n}', "f.json", /^f\.json:3:2: Invalid JSON: a comma is missing/],
    ["a: [1\nb: 2", "f.yml", /^f\.yml:2:1: Invalid YAML/],
    ['{\n // note\n "a": 1,\n "b": x }', "f.json", /^f\.json:4:7: Invalid JSON/],
    ["{ \u201ca\u201d: 1 }", "f.json", /^f\.json:1:3: .*straight double quotes/],
    ["a: 1\n---\nb: 2", "f.yml", /^f\.yml:2:1: A second YAML document/],
    ["a: *.js", "f.yml", /^f\.yml:1:4: .*put it in quotes/],
    ["a:\n  b:\u00a0c", "f.yml", /^f\.yml:2:3: A no-break space/],
    ["a: &a [*a]", "f.yml", /no complete anchor/],
    ["// nothing\n", "f.json", /^f\.json: The file is empty/],
    ["# nothing\n", "f.yml", /^f\.yml: The file is empty/],
    ["[".repeat(1e6), "f.json", /^f\.json:1:65: .*limit of 64/],
    [`a: ${"[".repeat(1e6)}`, "f.yml", /limit of 64/],
    [`${"- ".repeat(1e5)}a`, "f.yml", /limit of 64/],
    [
      ["a0: &a0 [x]", ...Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)].join("\n"),
      "f.yml",
      /aliases expand past the limit/,
    ],
  ];
  for (const [content, path, message] of refusals) {
    it(`refuses ${JSON.stringify(content.slice(0, 24))}`, () =>
      assert.throws(() => plain(content, path), { name: "InputError", message }));
  }

  it("refuses a missing file, a folder and a file past the limit", () => {
    const root = folderWith({ big: " ".repeat(4 * 2 ** 20 + 1), "dir/x": "" });
    assert.throws(() => readDocument(join(root, "none")), /none: Cannot read the file: it does not exist/);
    assert.throws(() => readDocument(join(root, "dir")), /it is a folder/);
    assert.throws(() => readDocument(join(root, "big")), /limit of 4 MiB/);
  });
});

describe("writing a file", () => {
  it("waits for another process to let go of it", async () => {
    const path = join(folderWith(), "a");
    let blocks = 3;
    await withFileFault("renameSync", { test: () => blocks-- > 0 }, "EBUSY", () => writeAtomically(path, "new"));
    assert.equal(read(path), "new");
  });
});
