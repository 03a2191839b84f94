import assert from "node:assert/strict";
import { join } from "node:path";
import { runTask } from "../support/agent.js";
import { folderWith, read, readJson, ROOT } from "../support/folders.js";
import { engsys, runNode } from "../support/processes.js";

const repository = () =>
  folderWith({
    ".docsettings.yml": "language: js\nrequired_readme_sections: [^Usage$]\n",
    "README.md": "# Usage",
    "sdk/a/package.json": { name: "a", version: "1.0.0" },
    "sdk/a/README.md": "# A\n\n## Useage\n\u201c",
    "sdk/a/CHANGELOG.md": "# History\n## 1.0.0 (Unreleased)\n",
  });

describe("the check tasks from the VSIX", () => {
  it("EnforceReadme logs each finding at its line, and publishes test results and reports", async () => {
    const cwd = repository();
    const run = await runTask("EnforceReadme", { scanPaths: "sdk", reportFiles: "out/r.sarif\nout/r.html" }, { cwd });
    assert.deepEqual([run.result, run.outputs], ["Failed", { errorCount: "1" }]);
    assert.deepEqual(run.errors, [
      'sdk/a/README.md:3:1 No heading matches the required section: ^Usage$ (line 3 has "Useage")',
    ]);
    const published = run.commands.find(({ name }) => name === "results.publish");
    assert.deepEqual([published.properties.type, /failures="1"/.test(read(published.data))], ["JUnit", true]);
    assert.equal(readJson(cwd, "out/r.sarif").runs[0].results.length, 1);
    assert.match(read(cwd, "out/r.html"), /Useage/);
  });

  it("EnforceReadme succeeds, with issues when it has warnings", async () => {
    const cwd = repository();
    assert.equal((await runTask("EnforceReadme", { command: "presence" }, { cwd })).result, "Succeeded");
    assert.equal((await runTask("EnforceReadme", { target: "changelog" }, { cwd })).result, "SucceededWithIssues");
  });

  it("IndexPackages writes the index", async () => {
    const cwd = repository();
    const { result, outputs } = await runTask("IndexPackages", {}, { cwd });
    assert.deepEqual([result, outputs], ["Succeeded", { packageCount: "1", indexPath: join(cwd, "packages.md") }]);
    assert.match(read(outputs.indexPath), /\[`a`\]\(sdk\/a\/package\.json\)/);
  });

  it("VerifyChangelog reports every broken release rule", async () => {
    const [cwd, changelogPath] = [repository(), "sdk/a/CHANGELOG.md"];
    assert.equal((await runTask("VerifyChangelog", { changelogPath }, { cwd })).result, "Succeeded");
    const { result, outputs } = await runTask("VerifyChangelog", { changelogPath, forRelease: true }, { cwd });
    assert.deepEqual([result, outputs], ["Failed", { errorCount: "3" }]);
  });

  it("CheckAscii lists everything in its summary, with threads running from the bundle", async () => {
    const cwd = folderWith(
      Object.fromEntries(
        Array.from({ length: 1500 }, (_, i) => [`src/##vso[task.complete]${i}`, i % 100 ? "x" : "\u00e9"]),
      ),
    );
    const run = await runTask("CheckAscii", { directory: "src" }, { cwd });
    assert.deepEqual(
      [run.result, run.outputs, run.summary.match(/non-ascii/g).length],
      ["Failed", { errorCount: "15" }, 15],
    );
    assert.match(run.errors[0], /^src\/##_vso/);
  });

  it("CheckAscii bounds its summary and test results, and attaches the whole report", async () => {
    const cwd = folderWith(Object.fromEntries([..."abcde"].map((name) => [name, "\u00e9\n".repeat(2000)])));
    const { outputs, summary, commands } = await runTask("CheckAscii", {}, { cwd });
    const fileOf = (command) => read(commands.find(({ name }) => name === command).data);
    assert.deepEqual([outputs.errorCount, summary.match(/non-ascii/g).length], ["10000", 50]);
    assert.match(summary, /Not shown: 9,950 findings.*findings\\?\.txt/);
    assert.match(fileOf("results.publish"), /failures="5"/);
    assert.equal(fileOf("task.uploadfile").match(/non-ascii/g).length, 10_000);
  });
});

describe("the check commands", () => {
  it("exit 0, 1 and 2", async () => {
    const cwd = repository();
    const expected = [
      [0, "docs presence -d ."],
      [1, "docs scan -d . -r False"],
      [1, "docs scan"],
      [2, "docs scan -d nowhere"],
      [2, "docs content -d . -t all"],
      [2, "docs scan -d . -u sdk"],
      [0, "changelog sdk/a/CHANGELOG.md"],
      [1, "changelog none.md"],
      [2, "changelog"],
      [1, "ascii"],
      [0, "ascii sdk --exclude *.md"],
      [2, "ascii nowhere"],
      [2, "ascii --report r.pdf"],
    ];
    for (const [code, line] of expected) assert.equal((await engsys(line.split(" "), { cwd })).code, code, line);
  });

  it("ward takes doc-warden's flags in any order", async () => {
    const { code, stdout } = await runNode(
      [join(ROOT, "dist/node/ward.cjs"), "-d", "sdk", "-o", "scan", "-u", ".", "--format", "json"],
      { cwd: repository() },
    );
    assert.deepEqual([code, JSON.parse(stdout).packages], [1, [{ name: "a", version: "1.0.0", path: "sdk/a" }]]);
  });
});
