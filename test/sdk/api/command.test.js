import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { diffApi } from "../../../shared/index.ts";
import { sdkDiffCommand } from "../../../shared/sdk/api/index.ts";
import { runCommand } from "../../support/command-outcome.js";
import { folderWith, writeFiles } from "../../support/folders.js";
import { repositoryWith } from "../../support/git.js";
import { api, diff, ref, sending, verdicts } from "../../support/openapi.js";

const ROOT =
  "openapi: 3.1.0\npaths:\n  /pets:\n    get:\n      responses:\n        200:\n          content:\n            a/b:\n              schema: { $ref: parts/pet.yaml }\n";
const PET = "# A pet.\nproperties:\n  id: { type: string }\n  tag:\n    type: string\n";

describe("engsys sdk diff", () => {
  const against = (change) =>
    runCommand(
      sdkDiffCommand,
      { oldPath: "api.yaml", base: "HEAD" },
      { cwd: writeFiles(repositoryWith({ "api.yaml": ROOT, "parts/pet.yaml": PET }), change) },
    );

  it("reads each side's files at its own commit, and gives the line", async () =>
    assert.equal(
      (await against({ "parts/pet.yaml": PET.replace("  id: { type: string }\n", "").replace("string", "number") }))
        .printed,
      "parts/pet.yaml:3: wire: pet.tag: the type changed from string to number. In GET /pets. [type-changed]\n" +
        "parts/pet.yaml:3 (old): source: pet: the property id was removed. In GET /pets. [optional-removed]\n" +
        "2 changes: 1 wire and 1 source. It breaks clients.\n",
    ));

  for (const [text, result] of [
    [PET, "succeeded"],
    [`${PET}not: {}`, "warning"],
    ["type: string", "failed"],
  ])
    it(`has the result ${result}`, async () =>
      assert.equal((await against({ "parts/pet.yaml": text })).result, result));

  it("reads a file as people save it", async () =>
    assert.equal(
      (await against({ "parts/pet.yaml": Buffer.from(`\ufeff${PET.replaceAll("\n", "\r\n")}`, "utf16le") })).printed,
      "0 changes. No breaking change.\n",
    ));

  it("gives the line in JSON, whose numbered keys a parser reorders", async () => {
    const text = (type) =>
      `{"openapi":"3.0.0","paths":{"/a":{"get":{"responses":{\n"404":{"x-a":["{",{}]},\n"200":{"content":{"a/b":{"schema":\n{"type":"${type}"}}}}}}}}}`;
    assert.equal((await diff(text("string"), text("number")))[0].line, 4);
  });

  it("reads JSON with comments", async () =>
    assert.deepEqual(await diff(api({}), `// c\n${JSON.stringify(api({}))}`), []));

  const mistakes = {
    "a missing file": [sending({ $ref: "gone.yaml" }), /new\.json:\d+: The \$ref "gone.yaml" names no file/],
    "a missing schema": [sending(ref("Gone")), /points to nothing/],
    "a path out of the repository": [sending({ $ref: "../x.yaml" }), /leads out of the repository/],
    "another version": [{ openapi: "4.0.0" }, /Its version is "4.0.0"/],
    "another kind of file": [{ name: "x" }, /It has no "openapi" or "swagger"/],
    "broken YAML": ["openapi: 3.0.0\na: [", /new\.json:3:1: Invalid YAML/],
  };
  for (const [name, [after, message]] of Object.entries(mistakes))
    it(`refuses ${name}`, () => assert.rejects(diff(sending({}), after), { name: "InputError", message }));

  it("refuses a link out of the repository", () => {
    const cwd = folderWith({ "old.json": sending({}), "new.json": sending({ $ref: "x.yaml" }) });
    symlinkSync(join(folderWith({ "x.yaml": "{}" }), "x.yaml"), join(cwd, "x.yaml"));
    return assert.rejects(diffApi({ cwd, oldPath: "old.json", newPath: "new.json" }), /leads out of the repository/);
  });

  it("calls a mended reference unknown", async () =>
    assert.deepEqual(verdicts(await diff(sending(ref("Gone")), sending({}))), ["unknown not-judged"]));

  it("compares a chain that doubles at each of 5,000 steps", async () => {
    const chain = (type) => {
      const steps = Array.from({ length: 5000 }, (_, i) => [
        `S${i}`,
        { properties: { a: ref(`S${i + 1}`), b: ref(`S${i + 1}`) } },
      ]);
      return sending(ref("S0"), { ...Object.fromEntries(steps), S5000: { type } });
    };
    assert.deepEqual(verdicts(await diff(chain("string"), chain("number"))), ["wire type-changed"]);
  });

  it("compares a value that YAML's aliases repeat a billion times", async () => {
    const levels = Array.from({ length: 30 }, (_, i) => `x-${i + 1}: &a${i + 1} [*a${i}, *a${i}]\n`).join("");
    const bomb = (leaf) => `openapi: 3.0.0\nx-0: &a0 ${leaf}\n${levels}paths: { /a: { get: { future: *a30 } } }`;
    assert.deepEqual(verdicts(await diff(bomb(1), bomb(2))), ["unknown not-judged"]);
  });

  it("needs a description", () =>
    assert.rejects(diffApi({ cwd: folderWith() }), { message: "Name two descriptions, or one and a base (--base)." }));

  it("names the base that lacks the file", () => {
    const cwd = writeFiles(repositoryWith({ a: "" }), { "api.json": api({}) });
    return assert.rejects(diffApi({ cwd, oldPath: "api.json", base: "main" }), {
      message: 'api.json: "main" has no such file.',
    });
  });

  it("follows a reference to an anchor", async () => {
    const anchored = (type) =>
      sending({ $ref: "#pet" }, { A: { type: "string" }, B: { allOf: [{ $anchor: "pet", type }] } });
    assert.equal(
      (await diff(anchored("string"), anchored("number")))[0].message,
      "pet: the type changed from string to number.",
    );
  });

  for (const [$ref, name] of [
    ["a%20b.json", "a b.json"],
    ["100%.json", "100%.json"],
  ])
    it(`finds ${name} by ${$ref}`, async () =>
      assert.deepEqual(await diff(sending({ type: "string" }), sending({ $ref }), { [name]: { type: "string" } }), []));
});
