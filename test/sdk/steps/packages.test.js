import assert from "node:assert/strict";
import { existsSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { RunError } from "../../../shared/base/diagnostics/index.ts";
import { parseDocument } from "../../../shared/base/files/index.ts";
import { isSameFailure } from "../../../shared/sdk/steps/packages/compare-with-base.ts";
import { forEachPackage } from "../../../shared/sdk/steps/packages/for-each-package.ts";
import { pathArguments, stagedName } from "../../../shared/sdk/steps/packages/package-state.ts";
import { restoreArtifacts, saveArtifacts } from "../../../shared/sdk/steps/packages/pass-artifacts.ts";
import { findOriginConfigs, resolvePackage } from "../../../shared/sdk/steps/packages/resolve-packages.ts";
import { addSearchedPackages } from "../../../shared/sdk/steps/packages/search-packages.ts";
import { readListedPackages } from "../../../shared/sdk/steps/scripts/generate-output.ts";
import { folderWith, read, writeFiles } from "../../support/folders.js";
import { packageState, readmeConfig, stepContext } from "../../support/sdk-context.js";
import { readmeOf, SDK } from "../../support/sdk-world.js";

describe("the packages of a generate output", () => {
  const exchange = { check: (part, validate) => part.check(validate) };
  const list = (packages) => readListedPackages(exchange, parseDocument(JSON.stringify({ packages }), "out.json"));

  it("must be a list", () => assert.throws(() => list({}), /out\.json:1:\d+: "packages" must be a list/));

  it("keep their name and paths when something else in them is wrong", () => {
    const [{ problem, ...rest }] = list([{ packageName: "p", path: ["x"], version: 2 }]);
    assert.deepEqual(rest, { packageName: "p", path: ["x"] });
    assert.match(problem.message, /^"version" must be/);
  });
});

describe("a package that a script lists", () => {
  let context;
  before(() => {
    context = stepContext({ state: { passes: [{}] } });
    symlinkSync(context.tempFolder, join(context.sdk.root, "link"), "junction");
  });
  const resolve = (listed) => resolvePackage(context, { path: "sdk/a", ...listed }, [readmeConfig("a")]);
  const recordFor = async (listed) => (await resolve(listed)).steps.generate;

  it("needs only a path", async () =>
    assert.deepEqual(JSON.parse(JSON.stringify(await resolve({ version: "" }))), {
      ...packageState("a", { language: "JavaScript", claimed: { isBreaking: false, items: [], isChecked: false } }),
      steps: { generate: { errors: [], warnings: [], notes: [], facts: {} } },
    }));

  it("keeps its own language and origins", async () => {
    const item = await resolve({ language: "Go", typespecProject: "t", readmeMd: "r" });
    assert.equal(item.language, "Go");
    assert.deepEqual(item.typespecProject, ["t"]);
    assert.deepEqual(item.readmeMd, ["r"]);
  });

  it("keeps its changelog and instructions", async () =>
    assert.deepEqual(
      (await recordFor({ changelog: { content: "c" }, installInstructions: { full: "f", lite: "l" } })).facts,
      {
        changelog: "c",
        instructions: { full: "f", lite: "l" },
      },
    ));

  it("has each path once, from the SDK's root", async () =>
    assert.deepEqual((await resolve({ path: [null, "", "./x/", join(context.sdk.root, "x"), "y"] })).paths, [
      "x",
      "y",
    ]));

  for (const [path, name] of [
    [["lib/one", "sdk/two", "sdk/three"], "two"],
    [["lib/one", "mysdk/two"], "one"],
    ["lib/one/two/..", "one"],
    ["../up.", "up."],
    ["..", SDK],
    [[], SDK],
  ])
    it(`is named ${name} for the path ${JSON.stringify(path)}`, async () =>
      assert.equal((await resolve({ path })).name, name));

  for (const [changelog, isBreaking, isChecked] of [
    [{ hasBreakingChange: true }, true, true],
    [{ hasBreakingChange: false, breakingChangeItems: ["x"] }, false, true],
    [{ breakingChangeItems: ["x"] }, true, true],
    [{ breakingChangeItems: [] }, false, true],
    [{ hasBreakingChange: null, breakingChangeItems: null }, false, false],
  ]) {
    it(`claims ${isBreaking ? "a" : "no"} breaking change by ${JSON.stringify(changelog)}`, async () => {
      const { claimed } = await resolve({ changelog });
      assert.equal(claimed.isBreaking, isBreaking);
      assert.equal(claimed.isChecked, isChecked);
    });
  }

  it("may report a warning", async () =>
    assert.deepEqual((await recordFor({ result: "warning" })).warnings, [
      "generateScript reported a warning for this package.",
    ]));

  it("may have a name of 200 characters", async () =>
    assert.deepEqual((await recordFor({ packageName: "n".repeat(200) })).errors, []));

  const OUTSIDE = /^The path .* leads out of the SDK checkout\.$/;
  const BAD_NAME = /^The name .* cannot be a folder inside the staging folder\.$/;
  const failures = {
    "a result of failed": [{ result: "failed" }, /^generateScript reported that this package failed\.$/],
    "no path": [{ path: [""] }, /^generateScript gave this package no path\.$/],
    "a path that climbs out": [{ path: "../x" }, OUTSIDE],
    "a path into .git": [{ path: "sdk/a/../../.git/hooks" }, OUTSIDE],
    "a path through a link": [{ path: "link/new" }, OUTSIDE],
    "an artifact through a link": [{ artifacts: ["link/x"] }, OUTSIDE],
    "an API view elsewhere": [{ apiViewArtifact: process.execPath }, OUTSIDE],
    "a name that climbs out": [{ packageName: "../../escape" }, BAD_NAME],
    "a name with a drive": [{ packageName: "C:\\x" }, BAD_NAME],
    "a name with a line break": [{ packageName: "a\nb" }, BAD_NAME],
    "a name of 201 characters": [{ packageName: "n".repeat(201) }, BAD_NAME],
  };
  for (const [name, [listed, message]] of Object.entries(failures))
    it(`fails for ${name}`, async () => assert.match((await recordFor(listed)).errors.join("\n"), message));

  it("keeps no path when one is refused", async () => {
    const item = await resolve({ artifacts: ["ok", "../x"] });
    assert.deepEqual(item.paths, []);
    assert.deepEqual(item.listedArtifacts, []);
    assert.equal(item.folder, "");
  });

  it("is passed to a script as paths that cannot be options", () =>
    assert.deepEqual(pathArguments({ paths: ["", "-rf", "a-"] }), [".", "./-rf", "a-"]));

  it("is staged under a name that Windows allows", () => assert.equal(stagedName({ name: "@a/b:c|d" }), "@a/b_c_d"));
});

describe("the configs that a package came from", () => {
  const configs = [readmeOf("a"), "specification/t/tspconfig.yaml", "api/specification/readme.md"].map((path) => ({
    path,
  }));
  const find = (origins) => findOriginConfigs(configs, { readmeMd: [], typespecProject: [], ...origins });

  for (const readme of [
    readmeOf("a"),
    "a/resource-manager/readme.md",
    "./a\\resource-manager\\readme.md",
    `/home/spec/${readmeOf("a")}`,
  ])
    it(`include the readme that is written ${readme}`, () =>
      assert.deepEqual(find({ readmeMd: [readme] }), [configs[0]]));

  for (const project of ["specification/t", "specification/t//", "t/tspconfig.yaml"])
    it(`include the project that is written ${project}`, () =>
      assert.deepEqual(find({ typespecProject: [project] }), [configs[1]]));

  it("include no other", () => assert.deepEqual(find({ readmeMd: ["api/readme.md"] }), []));
});

describe("the search for packages", () => {
  const files = { manifest: "", "a/manifest": "", "a/in/manifest": "", "b/manifest": "", "c/other": "" };
  const search = (listed, ...paths) =>
    addSearchedPackages(
      folderWith(files),
      { regex: /^manifest$/, namePrefix: "p-" },
      listed,
      paths.map((path) => ({ path })),
    );

  it("finds the nearest folder above each changed file, but never the root", () =>
    assert.deepEqual(search([], "a/in/deep/x", "a/in/y", "c/x", "x"), [{ path: ["a/in"], packageName: "p-in" }]));

  it("names a listed package, and does not add its folders again", () =>
    assert.deepEqual(search([{ path: ["../x", "./a", "b"] }], "a/x", "b/x"), [
      { path: ["../x", "./a", "b"], packageName: "p-a" },
    ]));

  it("leaves alone a listed package that has a name, or that it does not find", () => {
    const listed = [{ path: "a", packageName: "mine" }, { path: "c" }];
    assert.deepEqual(search(listed, "a/x"), listed);
  });
});

describe("a step's action for each package", () => {
  function contextWith(...packages) {
    return stepContext({ state: { passes: [{ generate: "tree" }], packages } });
  }
  const forEach = (context, run, parallel) =>
    forEachPackage(context, { step: "changelog", files: "none", parallel, run });

  it("goes on past a package that fails, and skips one that has failed", async () => {
    const context = contextWith(
      packageState("a"),
      packageState("b", { steps: { generate: { errors: ["e"] } } }),
      packageState("c"),
    );
    await forEach(context, async (_, { name }) => {
      if (name === "a") throw new RunError("boom");
      return { changelog: name };
    });
    assert.deepEqual(context.host.logged, ["error: a: boom"]);
    assert.deepEqual(context.state.packages[2].steps.changelog.facts, { changelog: "c" });
    assert.deepEqual(context.spans, [
      { name: "package a", attributes: { "sdk.package": "a" }, failure: "boom" },
      { name: "package c", attributes: { "sdk.package": "c" } },
    ]);
  });

  describe("in parallel", () => {
    const talk = async ({ scriptLog }, { name }) => {
      scriptLog.write(`${name[0]} starts`);
      await Promise.resolve();
      scriptLog.write(`${name[0]} ends`);
    };
    const logFiles = ({ work }) => readdirSync(join(work.out, "logs")).sort();

    it("prints each package's output whole, and keeps it in a file named for the package", async () => {
      const context = contextWith(packageState("a/@b"), packageState("n".repeat(81)));
      await forEach(context, talk, 2);
      assert.equal(context.host.logged.join("\n"), "a starts\na ends\nn starts\nn ends");
      assert.deepEqual(logFiles(context), ["changelog-1-a_b.log", `changelog-2-${"n".repeat(80)}.log`, "full.log"]);
    });

    it("logs live when there is only one package", async () => {
      const context = contextWith(packageState("a"));
      await forEach(context, talk, 2);
      assert.deepEqual(logFiles(context), ["full.log"]);
    });

    it("runs no more packages at once than it may", async () => {
      const context = contextWith(...["a", "b", "c"].map((name) => packageState(name)));
      const running = new Set();
      const counts = [];
      const run = async (_, item) => {
        running.add(item);
        counts.push(running.size);
        await Promise.resolve();
        running.delete(item);
      };
      await forEach(context, run, 2);
      assert.deepEqual(counts, [1, 2, 1]);
    });

    it("lets the others finish before a bug of ours is thrown", async () => {
      const context = contextWith(packageState("a"), packageState("b"));
      const run = (own, item) => (item.name === "a" ? Promise.reject(new TypeError("bug")) : talk(own, item));
      await assert.rejects(forEach(context, run, 2), TypeError);
      assert.equal(context.host.logged.join("\n"), "b starts\nb ends");
    });
  });
});

describe("a pass's ignored artifacts", () => {
  function savedContext() {
    const packages = [
      packageState("a", { listedArtifacts: ["dist/a", "dist/unbuilt"], listedApiView: "dist/view" }),
      packageState("b", { listedArtifacts: ["dist/b"], pass: 1 }),
    ];
    const context = stepContext({ files: { "dist/a": "a", "dist/view": "v", "dist/b": "b" }, state: { packages } });
    writeFiles(context.tempFolder, { "pass-artifacts/0/dist/unbuilt": "of an earlier run" });
    saveArtifacts(context, 0);
    rmSync(join(context.sdk.root, "dist"), { recursive: true });
    return context;
  }

  it("are put back as that pass left them", () => {
    const context = savedContext();
    restoreArtifacts(context, 0);
    assert.deepEqual(readdirSync(join(context.sdk.root, "dist")).sort(), ["a", "view"]);
    assert.equal(read(context.sdk.root, "dist/a"), "a");
  });

  it("are not put back through a link that leads outside", () => {
    const context = savedContext();
    const outside = folderWith();
    symlinkSync(outside, join(context.sdk.root, "dist"), "junction");
    restoreArtifacts(context, 0);
    assert.ok(!existsSync(join(outside, "a")));
  });
});

describe("a failure at the base commit", () => {
  let context;
  before(() => (context = stepContext()));
  const isSame = (withChange, atBase) =>
    isSameFailure(context, { errors: [], notes: [], ...withChange }, { errors: [], notes: [], ...atBase });

  it("is the same with other line numbers", () =>
    assert.ok(isSame({ errors: ["a:10: bad"] }, { errors: ["a:2: bad"] })));

  it("is not the same with another error code", () => assert.ok(!isSame({ errors: ["TS1"] }, { errors: ["TS2"] })));

  it("is the same in the base's copy of the spec, however its path is written", () => {
    const errors = [`${context.spec.folder}/a ..\\..\\spec\\b`];
    assert.ok(isSame({ errors }, { notes: [`../tmp/base-spec/a ${context.tempFolder}/base-spec/b`] }));
  });

  for (const note of ["An Error", "it fails", "an exception"])
    it(`is not the same with the new line "${note}"`, () =>
      assert.ok(!isSame({ errors: ["e"], notes: [note] }, { errors: ["e"] })));

  it("is the same with a new line that is no error", () => assert.ok(isSame({ notes: ["compiling"] }, {})));
});
