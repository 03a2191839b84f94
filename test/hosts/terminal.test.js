import assert from "node:assert/strict";
import { execFile, spawnSync } from "node:child_process";
import { promisify, stripVTControlCharacters } from "node:util";
import { folderWith } from "../support/folders.js";
import { BARE_ENV, engsys, ENGSYS } from "../support/processes.js";

/** util-linux's `script` gives the command a real terminal. */
async function inTerminal(args, cwd, { env, columns = 80 } = {}) {
  const command = `stty cols ${columns}; "${process.execPath}" "${ENGSYS}" ${args}; true`;
  const options = { cwd, env: { ...BARE_ENV, TERM: "xterm", ...env } };
  const { stdout } = await promisify(execFile)("script", ["-qec", command, "/dev/null"], options);
  return stdout;
}

describe("on a terminal", function () {
  before(function () {
    if (!/util-linux/.test(spawnSync("script", ["--version"], { encoding: "utf8" }).stdout)) this.skip();
  });

  describe("findings", () => {
    const cwd = folderWith({ "a.txt": "\u00e9" });
    let coloured;
    before(async () => {
      coloured = await inTerminal("ascii", cwd);
    });

    it("are coloured", () => assert.ok(coloured.startsWith("a.txt:1:1: \x1b[31merror\x1b[0m: U+00E9"), coloured));
    it("are plain with NO_COLOR", async () =>
      assert.equal(await inTerminal("ascii", cwd, { env: { NO_COLOR: "1" } }), stripVTControlCharacters(coloured)));
    it("are plain when piped", async () =>
      assert.equal((await engsys(["ascii"], { cwd })).stdout, stripVTControlCharacters(coloured).replaceAll("\r", "")));
    it("are plain as JSON", async () => {
      const json = await inTerminal("ascii --format json", cwd);
      assert.doesNotThrow(() => JSON.parse(json));
    });
  });

  describe("a slow command", () => {
    let shown, narrow;
    before(async () => {
      const cwd = folderWith({
        "slow.js":
          'setTimeout(() => console.log("Completed 1 operations in a weighted-average of 1.00s (1 ops/s, 1 s/op)"), 2600);',
      });
      const args = 'perf --command "node slow.js" --iterations 1';
      [shown, narrow] = await Promise.all([inTerminal(args, cwd), inTerminal(args, cwd, { columns: 30 })]);
    });

    it("shows its progress, and erases it before the next line", () =>
      assert.match(shown, /\rTest 1 of 1, iteration 1 of 1 \([2-9]\d* s\)\r +\rCompleted/));
    it("cuts its progress to fit a narrow terminal", () => assert.match(narrow, /\rTest 1 of 1, itera \(\d+ s\)/));
    it("shows none in its first two seconds", () => assert.doesNotMatch(shown, /\([01] s\)/));
    it("ends with a coloured verdict", () => assert.ok(shown.includes("\x1b[32mVerdict: passed."), shown));
  });
});
