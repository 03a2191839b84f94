// What is published is what was generated.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { withLock } from "../../../shared/sdk/steps/index.ts";
import { read, writeFiles } from "../../support/folders.js";
import { commit, git } from "../../support/git.js";
import { engsys, hasEnded } from "../../support/processes.js";
import { sdkWorld, states } from "../../support/sdk-world.js";

const PUBLISH = { pr: 1, publish: "branches" };
const listBranches = (world) =>
  git(world.remote("org/sdk"), "for-each-ref", "--format=%(refname:short)", "refs/heads/sdkAutomation")
    .split("\n")
    .filter(Boolean);

describe("every file that generate changed", () => {
  const FOLDERS = ["sdk/a", "sdk/a/dist", "sdk/ab", "sdk/b/deep", "eng/x", "."];
  const OLD = FOLDERS.filter((folder) => !folder.endsWith("dist")).map((folder) =>
    join(folder, "pom.xml").replaceAll("\\", "/"),
  );
  const path = fc
    .tuple(fc.constantFrom(...FOLDERS), fc.constantFrom("pom.xml", "a b.txt", "\u00e9.txt"))
    .map((parts) => join(...parts).replaceAll("\\", "/"));
  const pass = fc.record({
    written: fc.uniqueArray(path, { minLength: 1, maxLength: 6 }),
    deleted: fc.subarray(OLD, { maxLength: 2 }),
    paths: fc.subarray(["sdk/a", "sdk/b", "sdk/ab", "sdk/misspelt", "pom.xml"], { minLength: 1, maxLength: 2 }),
    isArtifact: fc.boolean(),
    isStaged: fc.boolean(),
  });
  const generate = ({ fs, require, input, write, output }) => {
    const service = input.relatedReadmeMdFiles[0].split("/")[1];
    const { written, deleted, paths, isArtifact, isStaged } = JSON.parse(
      fs.readFileSync(`${input.specFolder}/${input.changedFiles[0]}`),
    );
    const run = (...args) => String(require("node:child_process").execFileSync("git", args));
    if (run("diff", "--cached", "--name-only")) throw new Error("Another pass's files are staged");
    for (const file of deleted) fs.rmSync(file);
    for (const file of written) write(file, service);
    if (isStaged) run("add", "--all");
    output({ packages: [{ packageName: service, path: paths, artifacts: isArtifact ? written.slice(0, 1) : [] }] });
  };

  async function isPublishedOrNamed(a, b) {
    const change = { "specification/a/resource-manager/api.txt": a, "specification/b/resource-manager/api.txt": b };
    const sdk = Object.fromEntries(OLD.map((file) => [file, "old"]));
    const world = sdkWorld({
      scripts: { generate },
      config: { advancedOptions: { generationCallMode: "one-per-config" } },
      sdk,
      change,
    });
    const report = await world.run(PUBLISH);
    assert.equal(report.error, undefined);
    const leftOut = read(world.work, "out/logs/left-out.txt").match(/^[^\t]+/gm) ?? [];
    for (const [i, { written, deleted }] of [a, b].entries()) {
      const { packageName, branch = "main", error } = report.packages[i];
      if (error) assert.match(error, /Nothing was generated at sdk\/misspelt/);
      const files = git(world.remote("org/sdk"), "ls-tree", "-r", "-z", "--name-only", branch).split("\0");
      for (const file of new Set([...written, ...deleted])) {
        const content = files.includes(file) ? git(world.remote("org/sdk"), "show", `${branch}:${file}`) : undefined;
        const isOnBranch = content === (written.includes(file) ? packageName : undefined);
        assert.ok(isOnBranch || leftOut.some((named) => file.startsWith(named)), `${packageName} lost ${file}`);
        assert.ok(isOnBranch || file.includes("/dist/") || report.executionResult !== "succeeded");
      }
    }
  }

  it("is on its package's branch, or is named as left out", () =>
    fc.assert(fc.asyncProperty(pass, pass, isPublishedOrNamed), { seed: 15, numRuns: 2 }));
  // Each case is a whole run, and forty of them in one test can outlast its time limit.
  for (const first of [0, 10, 20, 30])
    it(`is so in ten more cases, from number ${first} @slow`, () =>
      fc.assert(fc.asyncProperty(pass, pass, isPublishedOrNamed), { seed: 16, path: `${first}`, numRuns: 10 }));
});

describe("publishing", () => {
  it("leaves out an artifact that only the build made", async () => {
    const generate = ({ output, generate: make }) =>
      output({
        packages: make().map((item) => ({ ...item, artifacts: [`${item.path}/api.txt`, `${item.path}/p.jar`] })),
      });
    const world = sdkWorld({ scripts: { generate, build: ({ write, args }) => write(`${args[0]}/p.jar`, "") } });
    await world.run();
    assert.deepEqual(world.changes(), [["sdk/a/api.txt"], ["sdk/b/api.txt"]]);
  });

  it("refuses a pointer to Git LFS", async () => {
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 8\n`;
    const world = sdkWorld({ change: { "specification/a/resource-manager/api.txt": pointer } });
    assert.match((await world.run(PUBLISH)).packages[0].error, /"sdk\/a\/api\.txt" is stored in Git LFS/);
    assert.deepEqual(listBranches(world), []);
  });

  it("refuses a spec with uncommitted edits before generating", async () => {
    const world = sdkWorld();
    writeFiles(world.spec, { "specification/a/resource-manager/api.txt": "scratch" });
    assert.match((await world.run(PUBLISH)).error, /not committed, in specification\/a\/resource-manager\/api\.txt/);
    assert.deepEqual(world.calls(), []);
  });

  it("keeps a commit that someone made by hand, even by amending ours @slow", async () => {
    const world = sdkWorld();
    await world.run(PUBLISH);
    git(world.sdk, "fetch", "-q", world.remote("org/sdk"), "sdkAutomation/1/@x_a");
    git(world.sdk, "checkout", "-q", "FETCH_HEAD");
    git(world.sdk, "commit", "-q", "--amend", "-m", "Mend it");
    git(world.sdk, "push", "-qf", world.remote("org/sdk"), "HEAD:refs/heads/sdkAutomation/1/@x_a");
    commit(world.spec, { "specification/a/resource-manager/api.txt": "newer" });
    assert.deepEqual(states(await world.run(PUBLISH)), ["warning", "@x/a warning", "@x/b succeeded"]);
    assert.ok(
      listBranches(world).includes(`sdkAutomation/1/@x_a-replaced-${git(world.sdk, "rev-parse", "HEAD").slice(0, 10)}`),
    );
  });
});

describe("a work folder", () => {
  it("takes one run at a time", async () => {
    const world = sdkWorld();
    await withLock({ workFolder: "work" }, { cwd: world.root }, () =>
      assert.rejects(world.run(), /Another run is using this folder/),
    );
    assert.equal((await world.run()).executionResult, "succeeded");
  });

  it("is free again after a kill, which even a script that has only just started does not outlive", async function () {
    if (process.platform === "win32") this.skip();
    const sdk = { "kill.sh": 'echo $$ > "$TMPDIR/../pid"; kill -9 $PPID; exec sleep 20' };
    const world = sdkWorld({ scripts: { generate: { path: "sh kill.sh" } }, sdk });
    await engsys(["sdk", "run", ...world.flags], { cwd: world.root });
    assert.ok(await hasEnded(read(world.work, "pid")));
    assert.equal(await withLock({ workFolder: "work" }, { cwd: world.root }, async () => "free"), "free");
  });
});

describe("a generate script's output", () => {
  it("has install links that lead to files, however the script builds them", async () => {
    const generate = ({ input, output, generate: make }) => {
      const base = input.installInstructionInput.downloadUrlPrefix;
      const links = [`${base}@x_a/api.txt`, `${base}/api.txt`];
      output({
        packages: make().map((item, i) => ({
          ...item,
          artifacts: [`${item.path}/api.txt`],
          installInstructions: { full: links[i], lite: i ? `${base}none.zip` : null },
        })),
      });
    };
    const { packages } = await sdkWorld({ scripts: { generate } }).run();
    assert.ok(packages.every(({ installInstructions }) => existsSync(fileURLToPath(installInstructions))));
    assert.equal(read(fileURLToPath(packages[1].installInstructions)), "new");
    assert.deepEqual(
      packages.map(({ result }) => result),
      ["succeeded", "warning"],
    );
  });

  it("fails only the package whose entry is wrong, and takes a null for nothing", async () => {
    const generate = ({ output, generate: make }) => {
      const [a, b] = make();
      output({
        packages: [
          { ...a, changelog: { content: null }, installInstructions: { full: null } },
          { ...b, version: 2 },
        ],
      });
    };
    const report = await sdkWorld({ scripts: { generate } }).run();
    assert.deepEqual(states(report), ["failed", "@x/a succeeded", "@x/b failed"]);
    assert.match(report.packages[1].error, /generateOutput\.json:1:\d+: "version" must be/);
  });
});
