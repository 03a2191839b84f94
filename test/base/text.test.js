import assert from "node:assert/strict";
import { count, defuse, defuseJson, listOf, markdownTable, nearest } from "../../shared/base/text/index.ts";
import { forAll, trickyText } from "../support/properties.js";

describe("text", () => {
  it("defuses markers, also ones split by invisible characters or colour codes", () => {
    assert.equal(defuse("a ##vso[x]"), "a ##_vso[x]");
    assert.equal(defuse("#\u200b#v\u00adso[x] #\u001b[0m#[error]"), "##_vso[x] ##_[error]");
    assert.equal(defuse("a\rb\r\n## Title \u00e9"), "a\nb\n## Title \u00e9");
  });

  it("leaves no marker in any text, and keeps the value of any JSON", () => {
    forAll(
      trickyText,
      (text) => {
        assert.doesNotMatch(defuse(text), /##(vso|\[)|\r|\u200b/);
        const json = defuseJson(JSON.stringify(text));
        assert.doesNotMatch(json, /##(vso|\[)|\u200b/);
        assert.equal(JSON.parse(json), text);
      },
      500,
    );
  });

  it("keeps table cells as text", () => {
    assert.equal(markdownTable(["A"], [["a|b\n<i>[x](y)_"]]), "| A |\n| --- |\n| a&#124;b &lt;i&gt;\\[x\\](y)\\_ |\n");
  });

  it("offers a near word and no far one", () => {
    assert.equal(nearest("exlude", ["include", "exclude"]), "exclude");
    assert.equal(nearest("Matirx", ["matrix"]), "matrix");
    assert.equal(nearest("banana", ["include", "exclude"]), undefined);
    assert.equal(nearest("a", ["b"]), undefined);
  });

  it("words amounts and lists", () => {
    assert.deepEqual(
      [1, 999, 1234567].map((n) => count(n, "job")),
      ["1 job", "999 jobs", "1,234,567 jobs"],
    );
    assert.equal(listOf(["a", "b", "c", "d"], "and", 2), "a, b and 2 more");
  });
});
