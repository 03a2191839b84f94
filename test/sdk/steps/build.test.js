import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "../../../shared/sdk/steps/build/build-step.ts";
import { stageArtifacts } from "../../../shared/sdk/steps/build/stage-artifacts.ts";
import { emptyRecord } from "../../../shared/sdk/steps/run/issue-recorder.ts";
import { read, writeFiles } from "../../support/folders.js";
import { addPass, checkoutContext, packageState, snapshotWith, stepContext } from "../../support/sdk-context.js";

const staged = ({ work }, ...path) => join(work.out, "stagedArtifacts", ...path);

describe("staging a package's artifacts", () => {
  const files = {
    "sdk/a/p.tgz": "1",
    "sdk/a/in/P.tgz": "2",
    "sdk/a/node_modules/x.tgz": "",
    "sdk/a/v.json": "v",
    "top/t.tgz": "",
  };
  function stage(item, settings) {
    const context = stepContext({ files, ...settings });
    return { ...context, facts: stageArtifacts(context, packageState("a", item)) };
  }
  const searching = (more) => ({
    config: { artifactOptions: { artifactPathFromFileSearch: { searchRegex: "\\.tgz$", ...more } } },
  });

  it("gives no folder to a package without any", () =>
    assert.deepEqual(stage({}).facts, { artifactPaths: [], stagedFolder: undefined, apiViewArtifact: undefined }));

  it("copies the listed ones and the API view", () => {
    const context = stage({ listedArtifacts: ["sdk/a/p.tgz"], listedApiView: "sdk/a/v.json" });
    assert.deepEqual(context.facts, {
      artifactPaths: ["sdk/a/p.tgz"],
      stagedFolder: "stagedArtifacts/a",
      apiViewArtifact: "stagedArtifacts/a/v.json",
    });
    assert.deepEqual(readdirSync(staged(context, "a")).sort(), ["p.tgz", "v.json"]);
  });

  it("keeps apart two whose names differ only in letter case", () =>
    assert.equal(read(staged(stage({ listedArtifacts: ["sdk/a/p.tgz", "sdk/a/in/P.tgz"] }), "a/2/P.tgz")), "2"));

  it("copies only the API view for Go", () => {
    const context = stage(
      { listedArtifacts: ["sdk/a"], listedApiView: "sdk/a/v.json" },
      { state: { sdkName: "azure-sdk-for-go" } },
    );
    assert.deepEqual(readdirSync(staged(context, "a")), ["v.json"]);
  });

  it("fails for one that is not there", () =>
    assert.throws(
      () => stage({ listedArtifacts: ["sdk/a/none"] }),
      /The artifact "sdk\/a\/none" is not a file after the build\./,
    ));

  it("searches the package and the searchFolder, but not node_modules", () => {
    const { facts, recorder } = stage({ listedArtifacts: ["sdk/a/p.tgz"] }, searching({ searchFolder: "top" }));
    assert.deepEqual(facts.artifactPaths, ["sdk/a/p.tgz", "sdk/a/in/P.tgz", "top/t.tgz"]);
    assert.deepEqual(recorder.record.warnings, []);
  });

  it("searches a path that is a file", () =>
    assert.deepEqual(stage({ paths: ["top/t.tgz", "sdk/a/v.json"] }, searching()).facts.artifactPaths, ["top/t.tgz"]));

  it("warns of a searchFolder that does not exist", () =>
    assert.deepEqual(stage({}, searching({ searchFolder: "none" })).recorder.record.warnings, [
      'The searchFolder "none" does not exist.',
    ]));
});

describe("a link in the generate script's install instructions", () => {
  const BASE = "https://x.example/";
  function stageWith(instructions, { alreadyStaged = {}, scripts } = {}) {
    const context = stepContext({
      scripts,
      files: { "my p.tgz": "mine" },
      state: { settings: { downloadUrlPrefix: BASE } },
    });
    writeFiles(staged(context), alreadyStaged);
    const steps = { generate: { ...emptyRecord(), facts: { instructions } } };
    stageArtifacts(context, packageState("a", { listedArtifacts: ["my p.tgz"], steps }));
    return { ...context, warnings: context.recorder.record.warnings };
  }

  for (const full of [
    `[get](${BASE}v1.0/my%20p.tgz)`,
    `Get ${BASE}//v1.0/my%20p.tgz. Then`,
    `"${BASE}v1.0/my%20p.tgz?x=1"`,
  ]) {
    it(`gets a copy of the artifact for ${full}`, () => {
      const context = stageWith({ full });
      assert.equal(read(staged(context, "v1.0/my p.tgz")), "mine");
      assert.deepEqual(context.warnings, []);
    });
  }

  it("may lead to the staged artifact, or to another package's", () =>
    assert.deepEqual(
      stageWith({ full: `${BASE}a/my%20p.tgz ${BASE}b/q.tgz` }, { alreadyStaged: { "b/q.tgz": "" } }).warnings,
      [],
    ));

  it("is warned of once when it leads to no artifact", () =>
    assert.deepEqual(stageWith({ full: `${BASE}none.zip`, lite: `${BASE}none.zip` }).warnings, [
      "The install instructions link to none.zip, which is not among the artifacts.",
    ]));

  it("does not replace another package's file of the same name", () => {
    const context = stageWith({ full: "", lite: `${BASE}my%20p.tgz` }, { alreadyStaged: { "my p.tgz": "theirs" } });
    assert.equal(read(staged(context, "my p.tgz")), "theirs");
    assert.deepEqual(context.warnings, ["The install instructions link to my p.tgz, which is another package's file."]);
  });

  it("gets no copy outside the staged artifacts", () =>
    assert.ok(!existsSync(staged(stageWith({ full: `${BASE}../my%20p.tgz` }), "../my p.tgz"))));

  it("is not followed when a script will replace the instructions", () =>
    assert.deepEqual(
      stageWith({ full: `${BASE}none.zip` }, { scripts: { installInstruction: () => {} } }).warnings,
      [],
    ));
});

describe("the build step", () => {
  it("skips a build script that is another tool's, and says so", async () => {
    const context = stepContext({
      config: { packageOptions: { buildScript: { command: "make {packagePath}", path: "" } } },
    });
    await build(context);
    assert.deepEqual(context.host.logged, [
      'buildScript has a "command" and no "path", so it belongs to another tool and is skipped.',
    ]);
  });

  it("clears what an earlier build staged", async () => {
    const context = stepContext();
    writeFiles(staged(context), { old: "" });
    await build(context);
    assert.ok(!existsSync(staged(context)));
    assert.deepEqual(context.host.logged, []);
  });

  it("stages each pass's own files, without the script, when the build is skipped", async () => {
    const context = checkoutContext({ scripts: { build: () => {} }, state: { settings: { skipBuild: true } } });
    for (const name of ["a", "b"])
      await addPass(context, { shared: name }, packageState(name, { listedArtifacts: ["shared"] }));
    await build(context);
    assert.deepEqual(context.calls(), []);
    assert.equal(read(staged(context, "a/shared")), "a");
    assert.equal(read(staged(context, "b/shared")), "b");
  });

  describe("with compareWithBase", () => {
    let context;
    const script = ({ fs, args }) => {
      const error = fs.readFileSync(`${args[0]}/error`, "utf8");
      console.log(error);
      process.exitCode = Number(error !== "");
    };
    before(async () => {
      context = checkoutContext({ scripts: { build: script } });
      context.state.baseTrees = { 0: await snapshotWith(context, { "sdk/a/error": "old", "sdk/b/error": "" }) };
      const packages = ["a", "b", "c"].map((name) => packageState(name, { listedArtifacts: [`sdk/${name}/error`] }));
      await addPass(context, { "sdk/b/error": "new", "sdk/c/error": "" }, ...packages);
      await build(context);
    });

    it("marks only the failure that the base has too as inherited", () =>
      assert.deepEqual(
        context.state.packages.map(({ steps }) => steps.build.isInherited),
        [true, undefined, undefined],
      ));

    it("logs that, but not the base's own errors", () =>
      assert.deepEqual(
        context.host.logged.filter((line) => /^(error|warning|Building)/.test(line)),
        [
          "error: a: buildScript exited with code 1. It said: old",
          "error: b: buildScript exited with code 1. It said: new",
          "Building a as the base commit gives it.",
          "warning: a fails in the same way at the base commit, so the failure is inherited. It is not published.",
          "Building b as the base commit gives it.",
        ],
      ));

    it("leaves the change's files in the checkout", () => assert.equal(read(context.sdk.root, "sdk/b/error"), "new"));

    it("stages nothing of a package that failed", () => assert.deepEqual(readdirSync(staged(context)), ["c"]));
  });
});
