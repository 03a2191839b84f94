import assert from "node:assert/strict";
import { cpSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { matrixCommand } from "../../shared/matrix/generate/index.ts";
import { runTask } from "../support/agent.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { commit, git, GIT_ENV, repositoryWith } from "../support/git.js";
import { runMatrixCommand } from "../support/matrix-commands.js";
import { range } from "../support/matrix.js";

describe("compareWith", () => {
  const outside = join(folderWith({ "outside.json": { matrix: { o: "x" } } }), "outside.json");
  let repository;
  before(() => {
    repository = repositoryWith({
      "ci/m.json": { matrix: { $IMPORT: "os.json", node: [20, 22] } },
      "ci/os.json": { matrix: { G: { linux: { image: "old", same: 1, gone: true } } } },
      "broken.json": "{",
      "cycle.json": { matrix: { $IMPORT: "cycle.json" } },
      "many.json": { matrix: { n: range(257), G: { m: { v: 1 } } } },
      ".gitignore": "ignored.json",
      "imports-ignored.json": { matrix: { $IMPORT: "ignored.json" } },
      "imports-outside.json": { matrix: { $IMPORT: outside } },
    });
    git(repository, "checkout", "-qb", "pr");
    rmSync(join(repository, "ci/os.json"));
    commit(repository, {
      "ci/m.json": { matrix: { $IMPORT: "new.json", node: [22, 24] } },
      "ci/new.json": { matrix: { G: { linux: { image: "new", same: 1, added: 2 } } } },
      "ignored.json": { matrix: { i: "x" } },
    });
  });
  const compare = (configPath, compareWith, { cwd = repository, ...inputs } = {}) =>
    runMatrixCommand(matrixCommand, { configPath, compareWith, ...inputs }, { cwd, env: GIT_ENV });
  /** Compares an uncommitted edit with main. */
  const compareEdit = (configPath, config) => {
    writeFiles(repository, { [configPath]: config });
    return compare(configPath, "main");
  };

  it("lists what an edit adds, removes and changes, through the imports of each side", async () => {
    const { info } = await compare("ci/m.json", "main");
    const [headline, , header, , ...rows] = info.split("\n").map((line) => line.split(/ {2,}/));
    assert.deepEqual(headline, ["Since main: 1 job added, 1 removed and 1 changed."]);
    assert.deepEqual(header, ["Change", "Job", "Variables"]);
    assert.deepEqual(rows, [
      ["added", "job_24_linux", "node=24, image=new, same=1, added=2"],
      ["removed", "job_20_linux", "node=20, image=old, same=1, gone=True"],
      ["changed", "job_22_linux", 'image from "old" to "new", gone from true to unset, added from unset to 2'],
    ]);
  });

  it("compares the whole of a rotation", async () => {
    const { info, outputs } = await compare("ci/m.json", "main", { jobsPerRun: "1", runNumber: "1" });
    assert.equal(outputs.jobCount, "1");
    assert.match(info, /1 job added, 1 removed and 1 changed/);
  });

  it("leaves out what the other branch has gained since this one left it", async () => {
    const cwd = repositoryWith({ "m.json": { matrix: { os: ["linux"] } } });
    git(cwd, "branch", "topic");
    commit(cwd, { "m.json": { matrix: { os: ["linux", "mac"] } } });
    git(cwd, "checkout", "-q", "topic");
    assert.equal((await compare("m.json", "main", { cwd })).info, "The jobs are the same as at main.");
  });

  it("says when the jobs are the same", async () => {
    assert.equal((await compare("ci/m.json", "HEAD")).info, "The jobs are the same as at HEAD.");
  });

  it("counts every job of a new config as added", async () => {
    assert.match((await compare("ci/new.json", "main")).info, /1 job added, 0 removed/);
  });

  it("lists 256 jobs of each kind of change, and says when there are more", async () => {
    const edited = async (n, v) => (await compareEdit("many.json", { matrix: { n, G: { m: { v } } } })).info;
    const countRows = (info, change) => info.split("\n").filter((line) => line.startsWith(change)).length;
    assert.match(await edited([0], 1), /^Since main: 0 jobs added, 256 removed and 0 changed\.\n/);

    const replaced = await edited(
      range(257).map((n) => -1000 - n),
      1,
    );
    assert.match(replaced, /257 jobs added, 257 removed and 0 changed\. The first 256 of each are listed\./);
    assert.equal(countRows(replaced, "added"), 256);
    assert.equal(countRows(replaced, "removed"), 256);

    const changed = await edited(range(257), 2);
    assert.match(changed, /257 changed\. The first 256/);
    assert.equal(countRows(changed, "changed"), 256);
  });

  for (const kind of ["ignored", "outside"])
    it(`reads an ${kind} import from the disk on both sides`, async () => {
      assert.equal((await compare(`imports-${kind}.json`, "main")).info, "The jobs are the same as at main.");
    });

  it("only warns of a config that was broken", async () => {
    const { warnings, info } = await compareEdit("broken.json", { matrix: { a: 1 } });
    assert.match(warnings[0], /^Nothing is compared, because the config at main gives no jobs: broken\.json:1/);
    assert.equal(info, "");
  });

  it("only warns of a config that imported itself", async () => {
    assert.match((await compareEdit("cycle.json", { matrix: { a: 1 } })).warnings[0], /imports form a cycle/);
  });

  it("refuses an unknown name", () => assert.rejects(compare("ci/m.json", "mian"), { name: "InputError" }));

  it("refuses a config outside any checkout", () =>
    assert.rejects(compare("m.json", "main", { cwd: folderWith({ "m.json": {} }) }), {
      message: "m.json: compareWith (--compare-with) needs the config to be in a git checkout.",
    }));

  it("fetches the branch in an agent's shallow checkout, and writes the summary", async () => {
    const root = folderWith();
    git(root, "clone", "-q", "--depth=1", pathToFileURL(repository).href, "s");
    const { summary } = await runTask(
      "GenerateMatrix",
      { configPath: "ci/m.json", compareWith: "main" },
      { cwd: join(root, "s") },
    );
    assert.match(summary, /Since main: 1 job added, 1 removed and 1 changed/);
  });

  it("follows a link as each side has it", async function () {
    if (process.platform === "win32") this.skip();
    const cwd = folderWith();
    cpSync(repository, cwd, { recursive: true });
    symlinkSync("new.json", join(cwd, "ci/link.json"));
    commit(cwd, { "ci/other.json": { matrix: { a: "b" } } });
    rmSync(join(cwd, "ci/link.json"));
    symlinkSync("other.json", join(cwd, "ci/link.json"));
    assert.match((await compare("ci/link.json", "HEAD", { cwd })).info, /1 job added, 1 removed/);
  });
});
