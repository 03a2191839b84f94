import assert from "node:assert/strict";
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { runTask } from "../support/agent.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { commit, git } from "../support/git.js";
import { engsys } from "../support/processes.js";

describe("compareWith", () => {
  function repository() {
    const cwd = folderWith();
    git(cwd, "init", "-qb", "main");
    commit(cwd, {
      "ci/m.json": { matrix: { $IMPORT: "os.json", node: [20, 22] } },
      "ci/os.json": { matrix: { G: { linux: { image: "old" } } } },
      "broken.json": "{",
    });
    git(cwd, "checkout", "-qb", "pr");
    git(cwd, "rm", "-q", "ci/os.json");
    commit(cwd, {
      "ci/m.json": { matrix: { $IMPORT: "new.json", node: [22, 24] } },
      "ci/new.json": { matrix: { G: { linux: { image: "new" } } } },
    });
    return cwd;
  }
  const run = (cwd, config, ...more) => engsys(["matrix", "--config", config, "--compare-with", ...more], { cwd });

  it("lists what an edit adds, removes and changes, through the imports of each side", async () => {
    const { stdout, stderr } = await run(repository(), "ci/m.json", "main", "--jobs-per-run", "1", "--run-number", "1");
    assert.equal(Object.keys(JSON.parse(stdout)).length, 1);
    assert.match(
      stderr,
      /1 job added, 1 removed and 1 changed.*added +job_24_linux.*removed +job_20_linux.*changed +job_22_linux +image from "old" to "new"/s,
    );
  });

  it("fetches the branch in an agent's shallow checkout, and writes the summary", async () => {
    const root = folderWith();
    git(root, "clone", "-q", "--depth=1", pathToFileURL(repository()).href, "s");
    const { summary } = await runTask(
      "GenerateMatrix",
      { configPath: "ci/m.json", compareWith: "main" },
      { cwd: join(root, "s") },
    );
    assert.match(summary, /Since main: 1 job added, 1 removed and 1 changed/);
  });

  it("follows a link as each side has it", async function () {
    if (process.platform === "win32") this.skip();
    const cwd = repository();
    symlinkSync("new.json", join(cwd, "ci/link.json"));
    commit(cwd, { "ci/other.json": { matrix: { a: "b" } } });
    rmSync(join(cwd, "ci/link.json"));
    symlinkSync("other.json", join(cwd, "ci/link.json"));
    assert.match((await run(cwd, "ci/link.json", "HEAD")).stderr, /1 job added, 1 removed/);
  });

  it("takes a new config, warns of one that was broken, and refuses an unknown name", async () => {
    const cwd = repository();
    writeFiles(cwd, { "broken.json": { matrix: { a: 1 } } });
    assert.match((await run(cwd, "ci/new.json", "main")).stderr, /1 job added, 0 removed/);
    assert.match((await run(cwd, "ci/m.json", "HEAD")).stderr, /The jobs are the same as at HEAD/);
    assert.match((await run(cwd, "broken.json", "main")).stderr, /warning: Nothing is compared.*broken\.json:1/);
    assert.equal((await run(cwd, "ci/m.json", "mian")).code, 2);
  });
});
