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

  it("findings are coloured, unless NO_COLOR is set or the output is piped", async () => {
    const cwd = folderWith({ "a.txt": "\u00e9" });
    const coloured = inTerminal("ascii", cwd);
    assert.ok(coloured.startsWith("a.txt:1:1: \x1b[31merror\x1b[0m: U+00E9"), coloured);
    assert.equal(inTerminal("ascii", cwd, { NO_COLOR: "1" }), stripVTControlCharacters(coloured));
    assert.equal((await engsys(["ascii"], { cwd })).stdout, stripVTControlCharacters(coloured).replaceAll("\r", ""));
    assert.doesNotThrow(() => JSON.parse(inTerminal("ascii --format json", cwd)));
  });

  it("slow work shows its progress, which is erased before the coloured verdict", () => {
    const cwd = folderWith({
      "slow.js":
        'setTimeout(() => console.log("Completed 1 operations in a weighted-average of 1.00s (1 ops/s, 1 s/op)"), 2600);',
    });
    const shown = inTerminal('perf --command "node slow.js" --iterations 1', cwd);
    assert.match(shown, /\rTest 1 of 1, iteration 1 of 1 \([2-9]\d* s\)\r +\r/);
    assert.ok(shown.includes("\x1b[32mVerdict: passed."), shown);
    assert.doesNotMatch(shown, /\([01] s\)/);
  });
});
