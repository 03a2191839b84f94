import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { findReachedFiles } from "../../../shared/sdk/plan/reach.ts";
import { folderWith } from "../../support/folders.js";

const reach = (folder, start) =>
  [...findReachedFiles(folder, [start])].filter((path) => path !== start && !path.endsWith("tspconfig.yaml")).sort();

describe("the files that a spec reaches", () => {
  const cases = {
    "a quoted $ref with a pointer": ["a/x.yaml", '- $ref: "../my b.yaml#/Pet"', ["my b.yaml"]],
    "a $ref in JSON": ["x.json", '{"$ref":"a%20b.json"}', ["a b.json"]],
    "a $ref in a flow map": ["x.yaml", "{ $ref: b.yml, a: 1 }", ["b.yml"]],
    "a $ref with a path's parameter in its name": ["x.yaml", "{ $ref: users_{id}.yaml }", ["users_{id}.yaml"]],
    "an unquoted $ref with a space and a comma": ["x.yaml", "- $ref: my a,b.yaml#/Pet\r\n", ["my a,b.yaml"]],
    "a mapping with a parameter in its name": ["x.yaml", "cat:  cat_{id}.yaml", ["cat_{id}.yaml"]],
    "a folded $ref": ["x.yaml", "$ref: >-\n  b.md", ["b.md"]],
    "a discriminator's mapping": ["x.yaml", "cat: ./cat.yaml", ["cat.yaml"]],
    "an import of TypeSpec, and not a library": ["x.tsp", 'import "@typespec/http";\nimport "./b.tsp";', ["b.tsp"]],
    "an import of a folder": ["x.tsp", 'import "./lib";', ["lib/main.tsp"]],
    "an import of protobuf, from any folder above": ["a/x.proto", 'import public "b.proto";', ["a/b.proto", "b.proto"]],
    "nothing outside the repository": [
      "x.yaml",
      "$ref: ../b.yaml\n$ref: /b.yaml\n$ref: https://example.com/b.yaml\n$ref: '#/a.b'",
      [],
    ],
  };
  for (const [name, [start, text, expected]] of Object.entries(cases))
    it(`include ${name}`, () =>
      assert.deepEqual(reach(folderWith({ [start]: text, "lib/main.tsp": "" }), start), expected));

  it("include what those reach, through a cycle", () =>
    assert.deepEqual(
      reach(folderWith({ "a.yaml": "$ref: b/b.yaml", "b/b.yaml": "$ref: ../a.yaml\n$ref: c.yaml" }), "a.yaml"),
      ["b/b.yaml", "b/c.yaml"],
    ));

  it("include what lies behind a link to a folder", () => {
    const folder = folderWith({ "v2/a.yaml": "$ref: b.yaml" });
    symlinkSync("v2", join(folder, "latest"));
    assert.deepEqual(
      reach(folder, "latest/a.yaml").filter((path) => path.startsWith("v2/")),
      ["v2/a.yaml", "v2/b.yaml"],
    );
  });

  it("end at a link that leads into itself", () => {
    const folder = folderWith();
    symlinkSync("a/b", join(folder, "a"));
    assert.deepEqual(reach(folder, "a"), ["a/b"]);
  });

  it("include a folder's files, but not its hidden ones or node_modules", () =>
    assert.deepEqual(reach(folderWith({ "a/b/c": "", "a/.d": "", "a/node_modules/e": "" }), "a"), ["a/b", "a/b/c"]));

  it("include what a start of any type names, and nothing that other text names", () =>
    assert.deepEqual(reach(folderWith({ "a.in": "$ref: b\\c.md", "b/c.md": "$ref: d.yaml" }), "a.in"), ["b/c.md"]));

  it("include the tspconfig.yaml above TypeSpec alone", () => {
    assert.deepEqual(
      [...findReachedFiles(folderWith(), ["a/b.tsp"])],
      ["a/b.tsp", "a/tspconfig.yaml", "tspconfig.yaml"],
    );
    assert.deepEqual([...findReachedFiles(folderWith(), ["a/b.yaml"])], ["a/b.yaml"]);
  });

  it("include a script that is imported without its ending", () =>
    assert.deepEqual(
      reach(folderWith({ "a.js": 'require("./b"); import "./c"', "b.cjs": "", "c/index.js": "" }), "a.js"),
      ["b.cjs", "c/index.js"],
    ));

  it("end at a link that leads out of the repository", () => {
    const folder = folderWith();
    symlinkSync("../outside", join(folder, "a"));
    assert.deepEqual(reach(folder, "a/b.yaml"), ["a"]);
  });
});
