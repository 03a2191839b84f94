import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { planSdkJobs, publishSdk, runSdkAutomation } from "../../shared/index.ts";
import { folderWith, read, writeFiles } from "../support/folders.js";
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
  it("is all that a repository needs to get a branch, and keeps what was written by hand", async () => {
    const { run, pushed, comment, cwd } = world();
    const { executionResult, packages } = await run(PUBLISH);
    assert.deepEqual(
      [executionResult, packages[0].version, packages[0].isBreakingChangeChecked],
      ["succeeded", "2.0.0", false],
    );
    assert.deepEqual(pushed(), ["M\tclient/api.txt", "D\tclient/old.txt", "A\tclient/version.txt"]);
    assert.match(
      comment(),
      /<summary>Changes: 1 file added, 1 changed and 1 removed \(\+2 -1 lines\)<.*```diff\n.*\n\+adopt\n.*not checked/s,
    );
    assert.equal(git(cwd, "status", "--porcelain"), "");
  });

  it("gives the change's spec to a generator that finds it without {spec}, and leaves it off the branch", async () => {
    const { run, pushed, server } = world({ definition: { generate: 'node gen.cjs "my api/pets.yaml" client' } });
    assert.equal((await run({ ...PUBLISH, compareWithBase: true })).executionResult, "succeeded");
    assert.equal(git(server, "show", "sdkAutomation/1/@acme_pets:client/api.txt"), "list\nadopt");
    assert.ok(pushed().every((line) => line.includes("client/")));
  });

  it("refuses a keep that is written from the root, and says when the change's own edit of the file is not used", async () => {
    assert.match((await world({ definition: { keep: ["client/custom"] } }).run()).error, /Its paths start at "output"/);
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
    assert.deepEqual(
      [item.packageName, item.shouldLabelBreakingChange, git(kit, "show", `${item.branch}:client/b`)],
      ["ts", true, "init"],
    );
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

  it("can be tried in a repository that is on no server", async () => {
    const { run, cwd } = world();
    git(cwd, "remote", "set-url", "origin", "../api.git");
    assert.equal((await run()).executionResult, "succeeded");
    git(cwd, "remote", "remove", "origin");
    assert.deepEqual([(await run()).executionResult, (await run()).executionResult], ["succeeded", "succeeded"]);
  });

  it("fails a generator that writes elsewhere, and a spec that is not there", async () => {
    assert.match(
      (await world({ definition: { generate: "node gen.cjs {spec} other" } }).run()).error,
      /generate wrote nothing to client/,
    );
    assert.match(
      (await world({ definition: { watch: "schemas" } }).run()).error,
      /"schemas", which ts is made from, is not in the checkout/,
    );
  });

  it("is asked for the pull request and the token before anything is generated", async () => {
    const { run, cwd } = world();
    await assert.rejects(run({ publish: "branches" }), /Give its number with pr/);
    await assert.rejects(run({ pr: 1, publish: "pull-requests", apiUrl: "http://127.0.0.1:9" }), /There is no token/);
    assert.throws(() => rmSync(join(cwd, "sdk-work")), { code: "ENOENT" });
  });

  const mistakes = [
    ["output: .", /:4:5: "output" is emptied/],
    ["output: ../x", /:4:5: .*not a path inside/],
    ["output: api", /"output" holds the spec/],
    ["output: o\n    build: a && b", /:5:5: "build" is run with no shell/],
    ["output: o\n    build: a {ouput}", /Did you mean "\{output\}"/],
    ["output: o\n    kep: [a]", /:5:5: .*Did you mean "keep"/],
    ["output: o\n    breakingChangeDetect: x", /needs a changelog command/],
  ];
  for (const [lines, message] of mistakes) {
    it(`refuses ${JSON.stringify(lines)}`, () => {
      const cwd = folderWith({ "engsys-sdk.yml": `sdks:\n  ts:\n    spec: api/a.yaml\n    ${lines}\n    generate: x` });
      return assert.rejects(planSdkJobs({ cwd, env: BARE_ENV }), { name: "InputError", message });
    });
  }

  it("may not name an SDK of the other config", () => {
    const { cwd } = world({
      files: { "specificationRepositoryConfiguration.json": { sdkRepositoryMappings: { ts: "acme/ts" } } },
    });
    return assert.rejects(planSdkJobs({ cwd, env: BARE_ENV }), /"ts" is also in engsys-sdk\.yml/);
  });
});

describe("compareWithBase", () => {
  const options = { ...PUBLISH, compareWithBase: true };

  it("tells what the change does from drift, and publishes both", async () => {
    const { run, comment, pushed, cwd } = world();
    await run(options);
    assert.match(
      comment(),
      /What this change does: 1 file changed \(\+1 -0 lines\).*Drift that was there before this change: 1 file added and 1 removed/s,
    );
    assert.deepEqual([pushed().length, git(cwd, "worktree", "list").split("\n").length], [3, 1]);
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
      assert.deepEqual(
        [(await run(options)).executionResult, /inherited/.test(comment())],
        [result, result === "warning"],
      );
      assert.match(comment(), /It said: .*(error !typo|Error: 1)/);
      assert.match(comment(), /engsys sdk run --sdk ts/);
      assert.equal(git(server, "branch", "--list", "sdk*"), "");
    });
  }
});
