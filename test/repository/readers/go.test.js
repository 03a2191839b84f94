import assert from "node:assert/strict";
import { graphOf } from "../../support/graph.js";

describe("the dependencies of a Go module", () => {
  const withModule = (text, files, folder = "b") =>
    graphOf({ "a/go.mod": "module x/a", [`${folder}/go.mod`]: `module x/b\n${text}`, ...files });
  const cases = [
    [
      "a block with comments",
      'go 1.22\nrequire (\n// x/c\n"x/a" v1.0.0\n)\nreplace (\nx/a v1.0.0=>../a // local\n)',
      "a",
    ],
    ["a replacement that is not required, before Go 1.17", "go 1.16\nreplace x/a => ../a", "a"],
    ["a replacement that is not required, with no Go version", "replace x/a => ../a", "a"],
    ["no such replacement from Go 1.17", "go 1.17\nreplace x/a => ../a", ""],
    ["no replacement by another module", "replace x/a => a v1.0.0", ""],
  ];
  for (const [what, text, needs] of cases)
    it(`include ${what}`, () => assert.equal(withModule(text).needs("b"), needs));

  it("include the module above", () => assert.equal(withModule("replace x/a => ..", {}, "a/b").needs("a/b"), "a"));
  it("include a folder that is no module", () =>
    assert.equal(withModule("replace x/c => ../c").useOf("b", "c/x.go"), "build"));
  it("include go.work.sum", () =>
    assert.equal(withModule("", { "go.work": "use ./b" }).useOf("b", "go.work.sum"), "build"));

  it("include no module of another workspace", () => {
    assert.equal(withModule("require x/a v1.0.0", { "go.work": "use ./b", "a/go.work": "use ." }).needs("b"), "");
  });
});

describe("a Go module", () => {
  const published = { a: true, "internal/a": false, "a/testdata": false, internals: true };
  for (const [folder, isPublished] of Object.entries(published))
    it(`is ${isPublished ? "" : "not "}published in ${folder}`, () =>
      assert.equal(graphOf({ [`${folder}/go.mod`]: "" }).node(folder).isPublished, isPublished));

  it("is published in internal when it keeps a changelog", () => {
    assert.equal(graphOf({ "internal/go.mod": "", "internal/CHANGELOG.md": "" }).node("internal").isPublished, true);
  });

  const versions = [
    ["x/version.go", 'const ModuleVersion = "v1.20.30"', "1.20.30"],
    ["version.go", 'const sdkVersion="v10.20.3-rc"', "10.20.3-rc"],
    ["version.go", 'const u = "a//b"; const version = `1.2.3`', "1.2.3"],
    ["main.go", 'const Version = "v1.2.3"', ""],
    ["_old/version.go", 'const Version = "v1.2.3"', ""],
  ];
  for (const [file, source, version] of versions)
    it(`has the version "${version}" with ${source} in ${file}`, () =>
      assert.equal(graphOf({ "go.mod": "", [file]: source }).node(".").version, version));

  it("is tested by a pattern from its workspace", () => {
    assert.equal(
      graphOf({ "go.work": "use .\nuse ./a", "go.mod": "", "a/go.mod": "" }).testCommand(".", "a"),
      "go ./... ./a/...",
    );
    assert.equal(graphOf({ "w/go.work": "use ./a", "w/a/go.mod": "" }).testCommand("w/a"), "go -C w ./a/...");
  });

  it("is tested in its own folder outside a workspace", () =>
    assert.equal(graphOf({ "-a/go.mod": "" }).testCommand("-a"), "go -C ./-a ./..."));
});
