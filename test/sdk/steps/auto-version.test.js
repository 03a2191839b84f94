import assert from "node:assert/strict";
import { generateWithVersion } from "../../../shared/sdk/steps/generate/auto-version.ts";
import { read } from "../../support/folders.js";
import { git } from "../../support/git.js";
import { api } from "../../support/openapi.js";
import { checkoutContext, definitionWith, snapshotWith } from "../../support/sdk-context.js";

const COMMIT = "c".repeat(40);
const description = (operations) => api(Object.fromEntries(operations.map((path) => [path, { get: {} }])));
const RELEASED = { "client/package.json": { name: "shop", version: "1.2.0" }, "client/api.json": description(["/a"]) };

/** The generator writes `written`, and fails from call number `failsFrom` on. */
async function generate(written, { files = RELEASED, failsFrom = Infinity, ...keys } = {}) {
  const definition = definitionWith({ version: "auto", openapi: "client/api.json", ...keys });
  const context = checkoutContext({ definition, files, spec: { commit: COMMIT, time: 1_700_000_000 } });
  const versionsGiven = [];
  const call = await generateWithVersion(context, definition, async () => {
    versionsGiven.push(context.state.version);
    return { succeeded: versionsGiven.length < failsFrom, listed: [{}], tree: await snapshotWith(context, written) };
  });
  const { root } = context.sdk;
  return {
    ...call.listed[0],
    versionsGiven,
    warnings: context.recorder.record.warnings,
    changedFiles: git(root, "diff", "--name-only", "HEAD", call.tree).split("\n").filter(Boolean),
    read: (path) => read(root, path),
  };
}

describe("generating with version: auto", () => {
  describe("when an operation is added", () => {
    let result;
    before(async () => (result = await generate({ "client/api.json": description(["/a", "/b"]) })));

    it("gives the package the next minor version", () => assert.equal(result.version, "1.3.0"));
    it("writes it into the manifest", () =>
      assert.equal(JSON.parse(result.read("client/package.json")).version, "1.3.0"));
    it("starts a changelog", () =>
      assert.equal(
        result.read("client/CHANGELOG.md"),
        "# Changelog\n\n## [1.3.0] - 2023-11-14\n\n### Added\n\n- GET /b: the operation was added.\n",
      ));
    it("records the spec's commit", () =>
      assert.equal(JSON.parse(result.read("client/.engsys-sdk.json")).specCommit, COMMIT));
    it("has those files in its tree", () =>
      assert.deepEqual(result.changedFiles, [
        "client/.engsys-sdk.json",
        "client/CHANGELOG.md",
        "client/api.json",
        "client/package.json",
      ]));
    it("keeps the output as its only path", () => assert.deepEqual(result.path, ["client"]));
    it("generates once", () => assert.equal(result.versionsGiven.length, 1));
    it("warns of nothing", () => assert.deepEqual(result.warnings, []));
  });

  it("releases nothing when the generator only resets the version", async () => {
    const { version, changedFiles } = await generate({
      "client/package.json": { name: "shop", version: "0.0.0" },
      other: "",
    });
    assert.equal(version, "1.2.0");
    assert.deepEqual(changedFiles, ["other"]);
  });

  it("only records the commit of a first release", async () =>
    assert.deepEqual((await generate(RELEASED, { files: {} })).changedFiles, [
      "client/.engsys-sdk.json",
      "client/api.json",
      "client/package.json",
    ]));

  it("generates again for a command that uses {version}, and writes nothing if that fails", async () => {
    const result = await generate(
      { "client/api.json": description([]) },
      { generate: "make v={version}", failsFrom: 2 },
    );
    assert.deepEqual(result.versionsGiven, [undefined, "2.0.0"]);
    assert.deepEqual(result.changedFiles, ["client/api.json"]);
  });

  it("writes nothing after a generator that fails", async () =>
    assert.deepEqual((await generate({ "client/a": "" }, { failsFrom: 1 })).changedFiles, ["client/a"]));

  it("adds a manifest and a changelog above the output to the paths", async () => {
    const files = { "client/package.json": RELEASED["client/package.json"], "client/Changelog.md": "# Changes\n" };
    const { path } = await generate({ "client/src/a": "" }, { files, output: "client/src" });
    assert.deepEqual(path, ["client/src", "client/package.json", "client/Changelog.md"]);
  });

  it("warns of a change that no rule judges", async () =>
    assert.deepEqual((await generate({ "client/api.json": api({ "/a": { get: { odd: 1 } } }) })).warnings, [
      "Check the version: it takes no account of 1 change that no rule judges.",
    ]));

  it("warns that an emitted description is new", async () =>
    assert.deepEqual(
      (await generate({ "client/new.json": description([]) }, { openapi: "client/new.json" })).warnings,
      [
        "Only the patch number is raised, because the API was not compared. client/new.json: There is no earlier form of this file to compare with. It must be in the output, and git must not ignore it.",
      ],
    ));

  it("warns that the generator emitted no description", async () =>
    assert.deepEqual((await generate({ "client/a": "" }, { openapi: "client/none.json" })).warnings, [
      'Only the patch number is raised, because the API was not compared. client/none.json: generate did not write this file, which "openapi" names.',
    ]));

  it("warns that the spec is not OpenAPI", async () =>
    assert.deepEqual((await generate({ "client/a": "" }, { openapi: undefined })).warnings, [
      'Only the patch number is raised, because the API was not compared. There is no earlier OpenAPI description; for another language, set "openapi".',
    ]));

  it("refuses a version that it cannot raise", () =>
    assert.rejects(generate({}, { files: { "client/package.json": { name: "a", version: "next" } } }), {
      message: 'client/package.json: "version: auto" cannot raise the version "next". Write one such as 1.0.0.',
    }));

  it("asks for a manifest in the output when the one above has no version", () =>
    assert.rejects(generate({}, { files: { "go.mod": "module app" } }), {
      message: /^go\.mod: .* nearest manifest above "client"\. Give that folder its own/,
    }));
});
