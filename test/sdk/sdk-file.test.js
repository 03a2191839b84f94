import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { planSdkJobs, publishSdk, runSdkAutomation } from "../../shared/index.ts";
import { folderWith, read, readJson, writeFiles } from "../support/folders.js";
import { commit, copyAsBare, git, repositoryWith } from "../support/git.js";
import { BARE_ENV } from "../support/processes.js";

// It clears its output, as many generators do, and a line that starts with "!" is an error in the spec.
const GENERATOR = `const fs = require("fs"), [spec, output] = process.argv.slice(2), text = fs.readFileSync(spec, "utf8");
  console.error("- Compiling...");
  for (const line of text.split("\\n").filter((each) => each.startsWith("!"))) process.exitCode = 1, console.log(spec + ":1:1 - error " + line);
  if (fs.existsSync(output + "/old.txt")) throw new Error("The folder was not emptied");
  fs.rmSync(output, { recursive: true, force: true }); fs.mkdirSync(output, { recursive: true });
  fs.writeFileSync(output + "/api.txt", text); fs.writeFileSync(output + "/version.txt", "generator 2\\n");`;
const DEFINITION = {
  spec: "my api/pets.yaml",
  output: "client",
  keep: ["package.json", "custom"],
  generate: "node gen.cjs {spec} {output}",
};

/** A repository that holds its own SDK, with a server and a branch that changes the spec. */
function world({ definition, files, change = { "my api/pets.yaml": "list\nadopt\n" } } = {}) {
  const cwd = repositoryWith({
    "engsys-sdk.yml": { sdks: { ts: { ...DEFINITION, ...definition } } },
    "gen.cjs": GENERATOR,
    "my api/pets.yaml": "list\n",
    "client/package.json": { name: "@acme/pets", version: "2.0.0" },
    "client/custom/mine.txt": "mine",
    "client/api.txt": "list\n",
    "client/old.txt": "old\n",
    ...files,
  });
  const server = join(folderWith(), "acme/api.git");
  copyAsBare(cwd, server);
  git(cwd, "remote", "add", "origin", server);
  git(cwd, "checkout", "-qb", "pr");
  commit(cwd, change);
  return {
    cwd,
    server,
    run: (more) => runSdkAutomation({ cwd, env: BARE_ENV, ...more }),
    comment: () => read(cwd, "sdk-work/out/logs/comment.md"),
    pushed: () => git(server, "diff", "--name-status", "main", "sdkAutomation/1/@acme_pets").split("\n"),
  };
}
const PUBLISH = { pr: 1, publish: "branches" };

describe("engsys-sdk.yml", () => {
  describe("alone in a repository", () => {
    let repository, report;
    before(async () => {
      repository = world();
      report = await repository.run(PUBLISH);
    });

    it("gets a branch that keeps what was written by hand", () => {
      assert.equal(report.executionResult, "succeeded");
      assert.deepEqual(repository.pushed(), ["M\tclient/api.txt", "D\tclient/old.txt", "A\tclient/version.txt"]);
    });

    it("takes the version from the package's manifest", () => assert.equal(report.packages[0].version, "2.0.0"));

    it("shows the diff in the comment", () =>
      assert.match(
        repository.comment(),
        /<summary>Changes: 1 file added, 1 changed and 1 removed \(\+2 -1 lines\)<.*```diff\n.*\n\+adopt\n/s,
      ));

    it("says that nothing looked for breaking changes", () => {
      assert.equal(report.packages[0].isBreakingChangeChecked, false);
      assert.match(repository.comment(), /not checked/);
    });

    it("leaves the spec checkout clean", () => assert.equal(git(repository.cwd, "status", "--porcelain"), ""));
  });

  it("gives the change's spec to a generator that finds it without {spec}, and leaves it off the branch", async () => {
    const { run, pushed, server } = world({ definition: { generate: 'node gen.cjs "my api/pets.yaml" client' } });
    assert.equal((await run({ ...PUBLISH, compareWithBase: true })).executionResult, "succeeded");
    assert.equal(git(server, "show", "sdkAutomation/1/@acme_pets:client/api.txt"), "list\nadopt");
    assert.ok(pushed().every((line) => line.includes("client/")));
  });

  it("says when the change's own edit of the file is not used", async () => {
    const { run, comment } = world({ change: { "engsys-sdk.yml": { sdks: { ts: { ...DEFINITION, keep: [] } } } } });
    assert.equal((await run(PUBLISH)).executionResult, "warning");
    assert.match(comment(), /the default branch's is used until it is merged/);
  });

  it("runs lists of commands in another repository, and reads a changelog for breaking changes", async () => {
    const definition = {
      repository: "kit",
      keep: [],
      init: "node -e \"fs.writeFileSync('log', 'init')\"",
      build: [
        "node -e \"fs.renameSync('log', '{output}/a')\"",
        "node -e \"fs.copyFileSync('{output}/a', '{output}/b')\"",
      ],
      changelog: "node -p \"'- Removed list'\"",
      breakingChangeDetect: "Removed",
    };
    const { run, server } = world({ definition });
    const kit = join(server, "../kit.git");
    copyAsBare(repositoryWith({ "gen.cjs": GENERATOR }), kit);
    const [item] = (await run(PUBLISH)).packages;
    assert.equal(item.packageName, "ts");
    assert.equal(item.shouldLabelBreakingChange, true);
    assert.equal(git(kit, "show", `${item.branch}:client/b`), "init");
  });

  it("can be tried before it is committed, but not published", async () => {
    const { run, cwd } = world({ change: { "note.txt": "" } });
    writeFiles(cwd, { "engsys-sdk.yml": { sdks: { ts: { ...DEFINITION, output: "elsewhere", keep: [] } } } });
    assert.equal((await run({ pr: 1 })).packages[0].packageName, "ts");
    assert.match(
      (await publishSdk({ cwd, env: BARE_ENV, publish: "branches" })).error,
      /the engsys-sdk\.yml used is not the default branch's/,
    );
    assert.equal((await run(PUBLISH)).executionResult, "notEnabled");
  });

  it("can be tried in a repository whose origin is a relative path", async () => {
    const { run, cwd } = world();
    git(cwd, "remote", "set-url", "origin", "../api.git");
    assert.equal((await run()).executionResult, "succeeded");
  });

  describe("tried twice in a repository that is on no server", () => {
    let clone, reports;
    before(async () => {
      const { run, cwd } = world();
      git(cwd, "remote", "remove", "origin");
      const first = await run();
      clone = writeFiles(readJson(cwd, "sdk-work/state.json").sdk.root, { mine: "precious" });
      reports = [first, await run()];
    });

    it("succeeds both times", () =>
      assert.deepEqual(
        reports.map(({ executionResult }) => executionResult),
        ["succeeded", "succeeded"],
      ));

    it("sets aside an edit made by hand in between", () =>
      assert.equal(
        git(clone, "show", `${git(clone, "for-each-ref", "--format=%(refname)", "refs/engsys")}:mine`),
        "precious",
      ));
  });

  it("fails a generator that writes elsewhere", async () =>
    assert.match(
      (await world({ definition: { generate: "node gen.cjs {spec} other" } }).run()).error,
      /generate wrote nothing to client/,
    ));

  it("fails a watched path that is not there", async () =>
    assert.match(
      (await world({ definition: { watch: "schemas" } }).run()).error,
      /"schemas", which ts is made from, is not in the checkout/,
    ));

  it("fails a misspelt SDK name", async () =>
    assert.match((await world().run({ sdkName: "tss" })).error, /sdks has no entry for "tss"/));

  it("is asked for the pull request and the token before anything is generated", async () => {
    const { run, cwd } = world();
    await assert.rejects(run({ publish: "branches" }), /Give its number with pr/);
    await assert.rejects(run({ pr: 1, publish: "pull-requests", apiUrl: "http://127.0.0.1:9" }), /There is no token/);
    assert.throws(() => rmSync(join(cwd, "sdk-work")), { code: "ENOENT" });
  });

  it("has a mistake located when the jobs are planned", () => {
    const cwd = folderWith({ "engsys-sdk.yml": "sdks:\n  ts:\n    spec: api/a.yaml\n    output: .\n    generate: x" });
    return assert.rejects(planSdkJobs({ cwd, env: BARE_ENV }), {
      name: "InputError",
      message: /:4:5: "output" is emptied/,
    });
  });

  it("may not name an SDK of the other config", () => {
    const { cwd } = world({
      files: { "specificationRepositoryConfiguration.json": { sdkRepositoryMappings: { ts: "acme/ts" } } },
    });
    return assert.rejects(planSdkJobs({ cwd, env: BARE_ENV }), /"ts" is also in engsys-sdk\.yml/);
  });
});

describe("compareWithBase", () => {
  const options = { ...PUBLISH, compareWithBase: true };

  describe("with a generator that has drifted", () => {
    let repository;
    before(() => {
      repository = world();
      return repository.run(options);
    });

    it("tells what the change does from the drift", () =>
      assert.match(
        repository.comment(),
        /What this change does: 1 file changed \(\+1 -0 lines\).*Drift that was there before this change: 1 file added and 1 removed/s,
      ));

    it("publishes both", () => assert.equal(repository.pushed().length, 3));

    it("leaves no worktree behind", () => assert.equal(git(repository.cwd, "worktree", "list").split("\n").length, 1));
  });

  const broken = { "my api/pets.yaml": "!typo\n" };
  const failures = {
    "a failure to generate that the base has too": [
      { files: broken, change: { "my api/pets.yaml": "!typo\nadopt\n" } },
      "warning",
    ],
    "a failure to build that the base has too": [{ definition: { build: 'node -e "throw new Error(1)"' } }, "warning"],
    "a new error beside an old one": [{ files: broken, change: { "my api/pets.yaml": "!typo\n!another\n" } }, "failed"],
    "a new failure": [{ change: broken }, "failed"],
  };
  for (const [name, [settings, result]] of Object.entries(failures)) {
    it(`calls ${name} ${result}, and publishes nothing`, async () => {
      const { run, comment, server } = world(settings);
      assert.equal((await run(options)).executionResult, result);
      assert.equal(/inherited/.test(comment()), result === "warning");
      assert.match(comment(), /It said: .*(error !typo|Error: 1)/);
      assert.match(comment(), /engsys sdk run --sdk ts/);
      assert.equal(git(server, "branch", "--list", "sdk*"), "");
    });
  }
});
