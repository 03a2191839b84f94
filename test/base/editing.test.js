import assert from "node:assert/strict";
import { replaceLines, withItems } from "../../shared/base/files/index.ts";

describe("replacing lines of a file", () => {
  const secondLine = [{ line: 2, removed: 1, added: ["\u00e9", "y"] }];
  const replaced = (text, edits) => replaceLines(Buffer.from(text), edits).toString();

  for (const ending of ["\n", "\r\n", "\r", "\r\r\n"])
    it(`ends new lines with ${JSON.stringify(ending)} when the line above does`, () => {
      assert.equal(replaced(`a${ending}b\nc`, secondLine), `a${ending}\u00e9${ending}y${ending}c`);
    });

  it("counts each edit's line in the file as it was", () => {
    const edits = [
      { line: 2, removed: 2, added: [] },
      { line: 5, removed: 0, added: ["x"] },
    ];
    assert.equal(replaced("1\n2\n3\n4\n5\n", edits), "1\n4\nx\n5\n");
    assert.equal(replaced("1\n2\n3\n4\n5\n", edits.toReversed()), "1\n4\nx\n5\n");
  });

  it("keeps bytes that are not UTF-8", () => {
    const result = replaceLines(Buffer.from("\xe9\nb\n", "latin1"), [{ line: 2, removed: 1, added: ["c"] }]);
    assert.equal(result.toString("latin1"), "\xe9\nc\n");
  });

  const littleEndian = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  const encodings = { "UTF-16LE": littleEndian, "UTF-16BE": (text) => littleEndian(text).swap16() };
  for (const [name, encode] of Object.entries(encodings))
    it(`keeps a file in ${name}`, () => {
      assert.deepEqual(replaceLines(encode("a\nb\nc"), secondLine), encode("a\n\u00e9\ny\nc"));
    });
});

describe("adding items to a YAML list", () => {
  const cases = [
    ["a block list, at its indentation", "k: # c\n    - old\nz: 1\n", "k: # c\n    - a\n    - b\n    - old\nz: 1\n"],
    ["a block list that is not indented", "k:\n- old\n", "k:\n- a\n- b\n- old\n"],
    ["a flow list", "k: [old]\n", "k: [a, b, old]\n"],
    ["an empty flow list", "k: []\n", "k: [a, b]\n"],
    ["a key with no value", "k:\nz: 1\n", "k:\n  - a\n  - b\nz: 1\n"],
    ["a key whose value is null", "k: null\n", "k: \n  - a\n  - b\n"],
    ["a key with only a comment", "k: # c\n", "k: \n  - a\n  - b # c\n"],
    ["the last of two equal keys", "k: [x]\nk: [y]\n", "k: [x]\nk: [a, b, y]\n"],
    ["an absent key", "z: [1]\n\n\n", "z: [1]\n\nk:\n  - a\n  - b\n"],
    ["an absent key of a JSON object", '{"z": 1}', '{"k": [a, b], "z": 1}'],
    ["a null in a JSON object", '{"k": null}', '{"k": [a, b]}'],
  ];
  for (const [what, text, expected] of cases)
    it(`adds to ${what}`, () => assert.equal(withItems(text, "k", ["a", "b"]), expected));

  it("changes nothing for no items", () => assert.equal(withItems("z: 1", "k", []), "z: 1"));

  it("refuses a document that is not a map", () => {
    assert.throws(() => withItems("- a", "k", ["b"]), /only be added to a YAML map/);
  });
});
