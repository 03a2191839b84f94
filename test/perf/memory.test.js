// The gate on bytes and allocations, and a tool's own output as the baseline.
import assert from "node:assert/strict";
import { folderWith } from "../support/folders.js";
import { engsys } from "../support/processes.js";

const goLine = (memory = "") => `BenchmarkSum-4\t1000\t120 ns/op${memory}\n`;
const allocating = (bytes, allocations = 1) => goLine(`\t${bytes} B/op\t${allocations} allocs/op`);
const print = (file) => `node -p "fs.readFileSync('${file}','utf8')"`;

function judge(before, after, ...flags) {
  const cwd = folderWith({ "old.txt": before, "new.txt": after });
  const baseline = flags.includes("--baseline") ? [] : ["--baseline", "old.txt"];
  return engsys(["perf", "--tool", "go", "--iterations", "1", "--command", print("new.txt"), ...baseline, ...flags], {
    cwd,
  });
}
const gate = (before, after, ...flags) => judge(before, after, "--memory-threshold", "10%", ...flags);

describe("memoryThreshold", () => {
  it("passes growth of just the threshold", async () =>
    assert.match((await gate(allocating(100), allocating(110))).stdout, /100 to 110 bytes, 1 allocations +passed/));

  it("fails a byte more, and says so", async () => {
    const { code, stderr } = await gate(allocating(100), allocating(111));
    assert.equal(code, 1);
    assert.match(stderr, /BenchmarkSum-4 went from 100 to 111 bytes for each operation, .* threshold of 10%\./);
  });

  it("fails a first allocation against a baseline command", async () =>
    assert.equal((await gate(allocating(0, 0), allocating(0, 1), "--baseline", print("old.txt"))).code, 1));

  it("holds against stored results", async () => {
    const stored = (await judge(goLine(), allocating(100), "--format", "json")).stdout;
    assert.equal((await gate(stored, allocating(111))).code, 1);
  });

  it("is inconclusive when a side has no figures", async () =>
    assert.match((await gate(goLine(), allocating(100))).stdout, /^Verdict: inconclusive/));

  it("is not applied unless it is given", async () =>
    assert.equal((await judge(allocating(1), allocating(100))).code, 0));
});

describe("a tool's saved output as the baseline", () => {
  it("is compared by name", async () =>
    assert.match(
      (await judge(goLine().replace("120", "60").replace("\n", "\r\n"), goLine())).stdout,
      /-50\.0% +1 +failed/,
    ));

  it("is refused when it holds no benchmark", async () =>
    assert.match(
      (await judge("PASS\n", goLine())).stderr,
      /old\.txt: error: This is neither the results .* nor the output of go/,
    ));
});

describe("a skipped benchmark", () => {
  const skip = "--- SKIP: BenchmarkGpu\n";
  it("is named", async () =>
    assert.match((await judge(goLine(), goLine() + skip)).stderr, /warning: BenchmarkGpu was skipped/));
  it("fails the run when it is the only one", async () =>
    assert.match((await judge(goLine(), skip)).stderr, /It skipped every benchmark: BenchmarkGpu\./));
});
