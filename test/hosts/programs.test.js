// The installed programs, engsys and ward, each of which picks the bundle to load.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { allCommands } from "../../shared/hosts/cli/index.ts";
import { main } from "../../shared/hosts/cli/main.ts";
import { folderWith, readJson, ROOT } from "../support/folders.js";
import { capture } from "../support/in-this-process.js";
import { engsys, ENGSYS, runNode } from "../support/processes.js";

describe("engsys", () => {
  const help = async () => (await capture(() => main(allCommands, ["--help"]))).stdout;

  it("has every command", () =>
    assert.deepEqual(
      [...new Set(allCommands.flatMap(({ calls }) => calls.map(({ words }) => words.split(" ")[0])))],
      ["matrix", "pr-matrix", "affected", "docs", "changelog", "ascii", "sdk", "perf"],
    ));

  it("describes its groups of commands", async () => {
    assert.match(await help(), /docs +Check readmes and changelogs/);
    assert.match(await help(), /sdk +Turn a spec change/);
  });

  it("prints the package's version", async () =>
    assert.equal((await engsys(["--version"])).stdout, `${readJson(ROOT, "package.json").version}\n`));

  it("suggests among all commands for a word that is none", async () =>
    assert.match((await engsys(["matrx"])).stderr, /Did you mean matrix\?/));
  it("takes no path for a command", async () => assert.match((await engsys(["../engsys"])).stderr, /unknown command/));
});

describe("ward", () => {
  const cwd = folderWith({ "src/.docsettings.yml": "language: js\nroot_check_enabled: false" });
  for (const line of [
    "scan -d src",
    "-d src -o scan",
    "--scan-directory src --verbose-output scan",
    "--scan-directory=src scan",
  ]) {
    it(`finds its command in "${line}"`, async () => {
      const { stdout, stderr } = await runNode([join(dirname(ENGSYS), "ward.cjs"), ...line.split(" ")], { cwd });
      assert.match(stdout, /Checked 0 packages/, stderr);
    });
  }
});
