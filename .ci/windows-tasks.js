// The packaged tasks that need no git, on Windows. .ci/windows starts this.
import assert from "node:assert/strict";
import { join } from "node:path";
import { runTask } from "../test/support/agent.js";
import { folderWith, read } from "../test/support/folders.js";

describe("on Windows", () => {
  const cwd = folderWith({
    "eng/m.yml": "matrix:\r\n  Os: [a, b]\r\n",
    "info/a.json": { ArtifactName: "a" },
    ".docsettings.yml": "language: js\r\nroot_check_enabled: false\r\nomitted_paths: [sdk/old/*]\r\n",
    "sdk/a/package.json": { name: "a", version: "1.0.0" },
    "sdk/a/CHANGELOG.md": "## 1.0.0\r\n\r\n- caf\u00e9\r\n",
    "sdk/old/package.json": { name: "old", version: "1.0.0" },
    "bench.bat": "@echo Completed 10 operations in a weighted-average of 1.00s (10.0 ops/s, 0.1 s/op)\r\n",
  });
  const run = (name, inputs) => runTask(name, inputs, { cwd });

  it("is what this runs on", () => assert.equal(process.platform, "win32"));

  it("both matrix tasks take its paths", async () => {
    assert.equal((await run("GenerateMatrix", { configPath: "eng\\m.yml" })).outputs.jobCount, "2");
    const matrixConfigs = `[{"Name":"m","Path":"${cwd}\\eng\\m.yml","Selection":"all"}]`;
    assert.equal(
      (await run("GeneratePrMatrix", { packagePropertiesFolder: "info", setting: "P", matrixConfigs })).outputs
        .jobCount,
      "2",
    );
  });

  it("the checks find what they find elsewhere", async () => {
    assert.match((await run("EnforceReadme", { scanPaths: "SDK" })).errors.join(), /^sdk\/a [^,]*$/);
    assert.match((await run("CheckAscii", {})).errors.join(), /^sdk\/a\/CHANGELOG\.md:3:6 /);
    assert.equal(
      (await run("VerifyChangelog", { changelogPath: "sdk\\a\\CHANGELOG.md", forRelease: true })).result,
      "Succeeded",
    );
    await run("IndexPackages", {});
    assert.match(read(join(cwd, "packages.md")), /\(sdk\/a\/package\.json\)/);
  });

  it("RunPerfTests starts a batch file", async () =>
    assert.equal((await run("RunPerfTests", { command: ".\\bench", iterations: 1 })).outputs.verdict, "passed"));
});
