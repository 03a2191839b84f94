import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import { folderWith } from "../support/folders.js";
import { BARE_ENV, engsys, ENGSYS } from "../support/processes.js";

/** util-linux's `script` gives the command a real terminal. */
const inTerminal = (args, cwd, env) =>
  spawnSync("script", ["-qec", `"${process.execPath}" "${ENGSYS}" ${args}`, "/dev/null"], {
    cwd,
    env: { ...BARE_ENV, TERM: "xterm", ...env },
    encoding: "utf8",
  }).stdout;

describe("on a terminal", function () {
  before(function () {
    if (!/util-linux/.test(spawnSync("script", ["--version"], { encoding: "utf8" }).stdout)) this.skip();
  });

  describe("findings", () => {
    const cwd = folderWith({ "a.txt": "\u00e9" });
    let coloured;
    before(() => {
      coloured = inTerminal("ascii", cwd);
    });

    it("are coloured", () => assert.ok(coloured.startsWith("a.txt:1:1: \x1b[31merror\x1b[0m: U+00E9"), coloured));
    it("are plain with NO_COLOR", () =>
      assert.equal(inTerminal("ascii", cwd, { NO_COLOR: "1" }), stripVTControlCharacters(coloured)));
    it("are plain when piped", async () =>
      assert.equal((await engsys(["ascii"], { cwd })).stdout, stripVTControlCharacters(coloured).replaceAll("\r", "")));
    it("are plain as JSON", () => assert.doesNotThrow(() => JSON.parse(inTerminal("ascii --format json", cwd))));
  });

  describe("a slow command", () => {
    let shown;
    before(() => {
      const cwd = folderWith({
        "slow.js":
          'setTimeout(() => console.log("Completed 1 operations in a weighted-average of 1.00s (1 ops/s, 1 s/op)"), 2600);',
      });
      shown = inTerminal('perf --command "node slow.js" --iterations 1', cwd);
    });

    it("shows its progress, and erases it before the next line", () =>
      assert.match(shown, /\rTest 1 of 1, iteration 1 of 1 \([2-9]\d* s\)\r +\rCompleted/));
    it("shows none in its first two seconds", () => assert.doesNotMatch(shown, /\([01] s\)/));
    it("ends with a coloured verdict", () => assert.ok(shown.includes("\x1b[32mVerdict: passed."), shown));
  });
});
