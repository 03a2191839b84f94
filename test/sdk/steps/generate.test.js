import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { generate } from "../../../shared/sdk/steps/generate/generate-step.ts";
import { describeOutputPackage, withEmptyOutput } from "../../../shared/sdk/steps/generate/output-folder.ts";

import { read, writeFiles } from "../../support/folders.js";
import { git, repositoryWith } from "../../support/git.js";
import { checkoutContext, readmeConfig, snapshotWith } from "../../support/sdk-context.js";
import { numbered } from "../../support/sdk-outcome.js";
import { readmeOf } from "../../support/sdk-world.js";

/** Each call does what the next of the plans says: `{ files, packages, print, exit }`. */
const followPlans = ({ fs, write, output }) => {
  const [plan, ...rest] = JSON.parse(fs.readFileSync("../plans.json"));
  fs.writeFileSync("../plans.json", JSON.stringify(rest));
  for (const path of plan.files ?? []) write(path, "new");
  if (plan.packages) output({ packages: plan.packages });
  if (plan.print) console.log(plan.print);
  process.exitCode = plan.exit;
};

function planned(plans, settings) {
  const context = checkoutContext({ scripts: { generate: followPlans }, ...settings });
  writeFiles(context.work.path, { "plans.json": plans });
  return context;
}

async function generated(context) {
  await generate(context);
  const packages = context.state.packages.map(({ name, steps }) => [name, ...steps.generate.errors].join(": "));
  return { ...context, ...context.recorder.record, packages };
}

const listed = (name, more) => ({ path: `sdk/${name}`, readmeMd: readmeOf("a"), ...more });
const configsFor = (...services) => ({ configs: services.map(readmeConfig) });
const EXITED = "generateScript exited with code 1.";
const REPORTED = "generateScript reported that this package failed.";

describe("the generate step", () => {
  it("warns of no package, naming five configs", async () => {
    const { warnings } = await generated(planned([{ packages: [] }], { state: configsFor(...numbered("s", 6)) }));
    assert.deepEqual(warnings, [`No package came of ${numbered("s", 5).map(readmeOf).join(", ")} and 1 more.`]);
  });

  it("warns of no changed file", async () => {
    const { warnings, packages } = await generated(planned([{ packages: [listed("a")] }]));
    assert.deepEqual(warnings, [`Generating from ${readmeOf("a")} changed no file.`]);
    assert.deepEqual(packages, ["a"]);
  });

  it("fails when the script writes no output", async () =>
    assert.match(
      (await generated(planned([{}]))).errors.join(),
      /generateOutput\.json: generateScript did not write its output/,
    ));

  it("fails when the script does not exist", async () => {
    const { errors, state } = await generated(checkoutContext({ scripts: { generate: { path: "./eng/none.sh" } } }));
    assert.match(errors.join(), /"\.\/eng\/none\.sh" does not exist/);
    assert.deepEqual(state.passes, []);
  });

  it("keeps the packages of a failed script and of other passes, with one error for each failure", async () => {
    const plans = [{ packages: [listed("a")], exit: 1 }, { exit: 1 }, { packages: [listed("c")], files: ["sdk/c/x"] }];
    const config = { advancedOptions: { generationCallMode: "one-per-config" } };
    const { packages, recorder } = await generated(planned(plans, { config, state: configsFor("a", "b", "c") }));
    assert.deepEqual(packages, ["a", "c"]);
    assert.deepEqual(recorder.record, { errors: [EXITED, EXITED], warnings: [], notes: [EXITED, EXITED] });
  });

  it("keeps the later of two packages with one name, unless either failed", async () => {
    const packages = [
      listed("a", { result: "failed" }),
      listed("a", { version: "1" }),
      listed("a", { version: "2" }),
      listed("a", { result: "failed" }),
    ];
    const { state, warnings } = await generated(planned([{ packages, files: ["x"] }]));
    assert.deepEqual(
      state.packages.map(({ version }) => version),
      [undefined, "2", undefined],
    );
    assert.deepEqual(warnings, [
      'The package "a" was generated twice, and the later counts. Have only one config select it.',
    ]);
  });

  it("does not search the files of a failed script for packages", async () => {
    const config = { packageOptions: { packageFolderFromFileSearch: { searchRegex: "api" } } };
    const { packages } = await generated(planned([{ packages: [], files: ["sdk/a/x"], exit: 1 }], { config }));
    assert.deepEqual(packages, []);
  });
});

describe("the generate step with a dry run", () => {
  const config = { generateOptions: { preprocessDryRunGetPackageName: true } };
  const branchIn = ({ sdk }) => git(sdk.root, "branch", "--show-current");

  describe("of several packages", () => {
    let result;
    before(async () => {
      const both = { packages: ["a", "b"].map((packageName) => listed(packageName, { packageName })), files: ["x"] };
      const announced = [listed("lost", { readmeMd: null }), listed("a"), listed("broken"), listed("renamed")];
      const plans = [{ packages: announced }, both, { exit: 1 }, { packages: [listed("other")], exit: 1 }];
      result = await generated(planned(plans, { config, spec: { pr: 7, isMerged: true } }));
    });

    it("fails a package that names no config", () =>
      assert.equal(
        result.packages[0],
        "lost: In a dry run, generateScript must give each package a readmeMd or typespecProject from its input.",
      ));

    it("takes only its own package from a pass that makes several", () => {
      assert.equal(result.packages[1], "a");
      assert.ok(!result.packages.includes("b"));
    });

    it("gives a pass's error to the package that it did not make", () =>
      assert.equal(result.packages[2], `broken: ${EXITED}`));

    it("takes the package that a pass made under another name", () =>
      assert.deepEqual(result.packages.slice(3), ["other"]));

    it("generates on the integration branch after a merge", () => assert.equal(branchIn(result), "auto/renamed"));

    it("warns of nothing", () => assert.deepEqual(result.warnings, []));
  });

  it("warns when it announces no package", async () =>
    assert.deepEqual((await generated(planned([{ packages: [] }], { config }))).warnings, [
      `No package came of ${readmeOf("a")}.`,
    ]));

  it("stops when the dry run fails", async () =>
    assert.deepEqual((await generated(planned([{ exit: 1 }], { config }))).errors, [EXITED]));

  it("leaves a user's checkout on its branch, and drops a package that the real pass does not make", async () => {
    const result = await generated(
      planned([{ packages: [listed("a")] }, { packages: [] }], { config, sdk: { isOurClone: false } }),
    );
    assert.equal(branchIn(result), "main");
    assert.deepEqual(result.packages, []);
  });
});

describe("the generate step with compareWithBase", () => {
  /** The base commit has the config of the service a, and no other. */
  function comparing(plans, { services = ["a"], baseCommit = "main", config } = {}) {
    const context = planned(plans, {
      config,
      spec: { baseCommit },
      state: { ...configsFor(...services), settings: { compareWithBase: true } },
    });
    repositoryWith({ [readmeOf("a")]: "" }, context.spec.folder);
    return context;
  }

  describe("of packages that fail", () => {
    let result;
    before(async () => {
      const failed = (name) => listed(name, { result: "failed" });
      const plans = [
        { packages: [failed("a"), listed("b"), failed("c")] },
        { packages: [failed("a"), failed("b"), listed("c")], files: ["x"] },
      ];
      const context = comparing(plans, { services: ["a", "new"] });
      writeFiles(context.spec.folder, { "node_modules/library": "" });
      context.config.generate.words.splice(1, 0, "--require", "../tmp/base-spec/node_modules/library");
      result = await generated(context);
    });

    it("marks only the one that fails at the base too as inherited", () => {
      assert.deepEqual(result.packages, [`a: ${REPORTED}`, `b: ${REPORTED}`, "c"]);
      assert.deepEqual(
        result.state.packages.map(({ steps }) => steps.generate.isInherited),
        [true, undefined, undefined],
      );
    });

    it("gives the base only the configs that it has", () => {
      const { input } = result.calls()[0];
      assert.deepEqual(input.relatedReadmeMdFiles, [readmeOf("a")]);
      assert.equal(input.headSha, "main");
    });

    it("says in the log which call is which", () =>
      assert.deepEqual(
        result.host.logged.filter((line) => /^(First|Now)/.test(line)),
        ["First at the base commit, main.", "Now with the change."],
      ));

    it("removes its copy of the spec, but not the libraries that it shared", () => {
      assert.ok(!existsSync(join(result.tempFolder, "base-spec")));
      assert.ok(existsSync(join(result.spec.folder, "node_modules/library")));
    });
  });

  it("judges each pass by its own lines, and inherits nothing when one pass fails anew", async () => {
    const config = { advancedOptions: { generationCallMode: "one-per-config" } };
    const old = { print: "error old", exit: 1, packages: [listed("a", { result: "failed" })] };
    const result = await generated(
      comparing([{ print: "error new", exit: 1 }, old, old], { services: ["new", "a"], config }),
    );
    assert.equal(result.state.packages[0].steps.generate.isInherited, true);
    assert.equal(result.recorder.record.isInherited, undefined);
    assert.equal(result.state.baseTrees, undefined);
  });

  it("says in the log when the script's own failure is inherited", async () => {
    const { host } = await generated(comparing([{ exit: 1 }, { exit: 1 }]));
    assert.equal(
      host.logged.at(-1),
      "warning: Generating fails in the same way at the base commit, so the failure is inherited. It is not published.",
    );
  });

  it("compares nothing when there is no base commit", async () =>
    assert.equal((await generated(comparing([{ packages: [] }], { baseCommit: "none" }))).calls().length, 1));
});

describe("the output folder of engsys-sdk.yml", () => {
  const files = { "out/kept/a": "mine", "out/deep/er/old": "", "out/mixed/old": "" };
  const listOutput = ({ sdk }) => readdirSync(join(sdk.root, "out")).sort();
  async function contextWith(more = {}) {
    const context = checkoutContext({ files });
    await snapshotWith(context, more);
    return context;
  }

  it("holds only kept and ignored files while the generator runs", async () => {
    const context = await contextWith({ "out/mixed/dist/tool": "" });
    assert.deepEqual(await withEmptyOutput(context, { output: "out", keep: ["out/kept"] }, () => listOutput(context)), [
      "kept",
      "mixed",
    ]);
  });

  it("is still there when nothing is kept", async () => {
    const context = await contextWith();
    assert.deepEqual(await withEmptyOutput(context, { output: "out", keep: [] }, () => listOutput(context)), []);
  });

  it("gets its kept files back, even from a generator that fails", async () => {
    const context = await contextWith();
    const overwrite = () => {
      writeFiles(context.sdk.root, { "out/kept/a": "theirs" });
      throw new Error("boom");
    };
    await assert.rejects(withEmptyOutput(context, { output: "out", keep: ["out/kept"] }, overwrite), /boom/);
    assert.equal(read(context.sdk.root, "out/kept/a"), "mine");
  });

  it("warns of a path to keep that does not exist", async () => {
    const context = await contextWith();
    await withEmptyOutput(context, { output: "out", keep: ["out/none"] }, () => {});
    assert.deepEqual(context.recorder.record.warnings, [
      '"keep" names "out/none", which does not exist. Its paths start at "output".',
    ]);
  });

  it("does not warn of that before the first generation", async () => {
    const context = await contextWith();
    await withEmptyOutput(context, { output: "new", keep: ["new/none"] }, () => {});
    assert.deepEqual(context.recorder.record.warnings, []);
  });

  it("refuses a path to keep that is written from the root", async () =>
    assert.rejects(
      withEmptyOutput(await contextWith(), { output: "out", keep: ["out/out/kept"] }, () => {}),
      /Its paths start at "output"/,
    ));

  it("is no package when it holds only kept files", async () =>
    assert.rejects(
      describeOutputPackage(await contextWith(), { output: "out/kept", keep: ["out/kept/a"] }),
      /generate wrote nothing to out\/kept/,
    ));

  it("is not named after a manifest further down", async () => {
    const context = await contextWith({ "out/deep/package.json": { name: "inner", version: "1.0.0" } });
    assert.equal(
      (await describeOutputPackage(context, { output: "out", keep: [] })).packageName,
      context.state.sdkName,
    );
  });
});
