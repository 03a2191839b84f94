import assert from "node:assert/strict";
import { SdkInputs } from "../../../shared/sdk/plan/sdk-inputs.ts";
import { supplyChange } from "../../../shared/sdk/steps/init/supply-change.ts";
import { read } from "../../support/folders.js";
import { definitionWith, stepContext } from "../../support/sdk-context.js";

describe("what a pull request supplies to an SDK in its own repository", () => {
  const BASE = { "api.yaml": "$ref: old.yaml", "old.yaml": "", "gen.sh": "", "other.yaml": "", "py.yaml": "" };
  const definition = definitionWith({ generate: "sh gen.sh" });

  /** The change is not committed, so its files are taken from the spec folder. */
  async function supply(change, { isMerged = false, ...plan } = {}) {
    const context = stepContext({
      definition,
      files: BASE,
      specFiles: { ...BASE, ...change },
      state: { sdkName: "ts" },
      spec: { isMerged },
    });
    const inputs = new Map(
      [
        ["ts", definition],
        ["py", definitionWith({ spec: "py.yaml", output: "py" })],
      ].map(([name, each]) => [name, new SdkInputs(each, context.spec.folder)]),
    );
    const changedFiles = Object.keys(change);
    const whole = { changedFiles, uncommitted: changedFiles, inputs, sdksFromChange: new Set(), ...plan };
    const supplied = await supplyChange(context, whole, inputs.get("ts"));
    return { ...supplied, warnings: context.recorder.record.warnings, read: (path) => read(context.sdk.root, path) };
  }

  describe("when it may not choose what runs", () => {
    const SPEC = "$ref: old.yaml\n$ref: new.yaml\n$ref: other.yaml";
    const others = [
      "old.yaml",
      "new.yaml",
      "other.yaml",
      "gen.sh",
      "unknown",
      "client/a",
      "client/README.md",
      "py.yaml",
      "py/a",
      "README.md",
      "engsys-sdk.yml",
      "sdk-suppressions.yaml",
    ];
    let result;
    before(
      async () =>
        (result = await supply({ "api.yaml": SPEC, ...Object.fromEntries(others.map((path) => [path, "changed"])) })),
    );

    it("is its spec, and what that reached before or is new", () =>
      assert.deepEqual(result.suppliedFiles, ["api.yaml", "old.yaml", "new.yaml"]));
    it("is put into the checkout", () => assert.equal(result.read("old.yaml"), "changed"));
    it("leaves the generator as it was", () => assert.equal(result.read("gen.sh"), ""));
    it("changes no tool", () => assert.equal(result.changesTools, false));
    it("draws a warning for the other files that may bear on the SDK", () =>
      assert.deepEqual(result.warnings, [
        `The commands ran on the default branch's files, without this change's other.yaml, gen.sh, unknown and client/README.md. If those bear on the SDK, list them under "watch", or set "runFrom: change".`,
      ]));
  });

  it("is every file with runFrom: change", async () => {
    const result = await supply({ "gen.sh": "changed" }, { sdksFromChange: new Set(["ts"]) });
    assert.equal(result.read("gen.sh"), "changed");
    assert.equal(result.changesTools, true);
  });

  it("counts every file after a merge, with no warning", async () => {
    const { suppliedFiles, warnings } = await supply({ "gen.sh": "changed" }, { isMerged: true });
    assert.deepEqual(suppliedFiles, ["gen.sh"]);
    assert.deepEqual(warnings, []);
  });

  const withTrusted = (keys) =>
    supply(
      {},
      {
        trustedSdkFile: JSON.stringify({
          sdks: { ts: { spec: "api.yaml", output: "client", generate: "sh gen.sh", ...keys } },
        }),
      },
    );

  it("is compared with the default branch's commands when it edits them", async () => {
    const { baseDefinition, changesTools } = await withTrusted({ generate: "former" });
    assert.deepEqual(baseDefinition.commands.generate, [["former"]]);
    assert.equal(changesTools, true);
  });

  for (const [what, keys] of Object.entries({
    "only other secrets": { envs: ["A"] },
    "another output": { output: "other" },
    "another repository": { repository: "sdk" },
  }))
    it(`has no former definition to run when that has ${what}`, async () =>
      assert.equal((await withTrusted(keys)).baseDefinition, undefined));
});
