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

const fileSentBy = ({ commands }, command) => read(commands.find(({ name }) => name === command).data);

describe("EnforceReadme from the VSIX", () => {
  let cwd;
  let run;
  before(async () => {
    cwd = repository();
    run = await runTask("EnforceReadme", { scanPaths: "sdk", reportFiles: "out/r.sarif\nout/r.html" }, { cwd });
  });

  it("fails on an error", () => assert.equal(run.result, "Failed"));
  it("counts the errors", () => assert.deepEqual(run.outputs, { errorCount: "1" }));
  it("logs each finding at its line", () =>
    assert.deepEqual(run.errors, [
      'sdk/a/README.md:3:1 No heading matches the required section: ^Usage$ (line 3 has "Useage")',
    ]));

  it("publishes test results", () => {
    assert.equal(run.commands.find(({ name }) => name === "results.publish").properties.type, "JUnit");
    assert.match(fileSentBy(run, "results.publish"), /failures="1"/);
  });

  it("writes each report", () => {
    assert.equal(readJson(cwd, "out/r.sarif").runs[0].results.length, 1);
    assert.match(read(cwd, "out/r.html"), /Useage/);
  });

  it("succeeds with issues when it has only warnings", async () =>
    assert.equal((await runTask("EnforceReadme", { target: "changelog" }, { cwd })).result, "SucceededWithIssues"));
});

describe("IndexPackages from the VSIX", () => {
  it("writes the index", async () => {
    const cwd = repository();
    const { result, outputs } = await runTask("IndexPackages", {}, { cwd });
    assert.equal(result, "Succeeded");
    assert.deepEqual(outputs, { packageCount: "1", indexPath: join(cwd, "packages.md") });
    assert.match(read(outputs.indexPath), /\[`a`\]\(sdk\/a\/package\.json\)/);
  });
});

describe("VerifyChangelog from the VSIX", () => {
  it("reports every broken release rule", async () => {
    const inputs = { changelogPath: "sdk/a/CHANGELOG.md", forRelease: true };
    const { result, outputs } = await runTask("VerifyChangelog", inputs, { cwd: repository() });
    assert.equal(result, "Failed");
    assert.deepEqual(outputs, { errorCount: "3" });
  });
});

describe("CheckAscii from the VSIX", () => {
  let run;
  before(async () => {
    // There are enough files to start threads. Each hundredth file has 20 findings.
    const files = Array.from({ length: 1500 }, (_, i) => [
      `src/##vso[task.complete]${i}`,
      i % 100 ? "x" : "\u00e9\n".repeat(20),
    ]);
    run = await runTask("CheckAscii", { directory: "src" }, { cwd: folderWith(Object.fromEntries(files)) });
  });

  it("fails on an error", () => assert.equal(run.result, "Failed"));
  it("finds everything with threads running from the bundle", () =>
    assert.deepEqual(run.outputs, { errorCount: "300" }));
  it("defuses a logging command in a file's name", () => assert.match(run.errors[0], /^src\/##_vso/));

  it("bounds its summary", () => {
    assert.equal(run.summary.match(/non-ascii/g).length, 150);
    assert.match(run.summary, /Not shown: 150 findings.*findings\\?\.txt/);
  });

  it("publishes a test for each file", () => assert.match(fileSentBy(run, "results.publish"), /failures="15"/));
  it("attaches the whole report", () =>
    assert.equal(fileSentBy(run, "task.uploadfile").match(/non-ascii/g).length, 300));
});

describe("the check commands", () => {
  const exitCodes = {
    "docs presence -d .": 0,
    "docs scan -d . -r False": 1,
    "docs content -d . -t all": 2,
    "changelog sdk/a/CHANGELOG.md": 0,
    "ascii sdk --exclude *.md": 0,
    "ascii --report r.pdf": 2,
  };
  for (const [line, code] of Object.entries(exitCodes))
    it(`exit with ${code} for ${line}`, async () =>
      assert.equal((await engsys(line.split(" "), { cwd: repository() })).code, code));

  it("ward takes doc-warden's flags in any order", async () => {
    const { code, stdout } = await runNode(
      [join(ROOT, "dist/node/ward.cjs"), "-d", "sdk", "-o", "scan", "-u", ".", "--format", "json"],
      { cwd: repository() },
    );
    assert.equal(code, 1);
    assert.deepEqual(JSON.parse(stdout).packages, [{ name: "a", version: "1.0.0", path: "sdk/a" }]);
  });
});
