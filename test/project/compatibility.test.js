import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { publicNames, recordedNames } from "../../scripts/generate/public-names.ts";
import { publishSdk, runPerfTests } from "../../shared/index.ts";
import { readState, WorkFolder } from "../../shared/sdk/steps/index.ts";
import { toOutcome } from "../../shared/sdk/steps/state-to-outcome.ts";
import { folderWith, read, readJson, ROOT } from "../support/folders.js";
import { engsys } from "../support/processes.js";

describe("the public interface", () => {
  const current = publicNames();
  const released = recordedNames();
  it("keeps every task, input, output, flag and export that has shipped", () =>
    assert.deepEqual(
      released.filter((name) => !current.includes(name)),
      [],
    ));
  it("has all that is new on record", () =>
    assert.deepEqual(
      current.filter((name) => !released.includes(name)),
      [],
      "run `npm run generate`",
    ));
});

// These files were written by the release that brought in each format. Add to them; never change them.
describe("what earlier releases stored", () => {
  const copy = () => {
    const folder = folderWith();
    cpSync(join(import.meta.dirname, "stored"), folder, { recursive: true });
    return folder;
  };

  it("performance results, version 1, serve as a baseline", async () => {
    const command = `node -p "'Completed 1 operations in a weighted-average of 1.00s (100 ops/s, 0.01 s/op)'"`;
    const { tests } = await runPerfTests({ cwd: copy(), command, baseline: "perf-results-1.json", iterations: 1 });
    assert.deepEqual(tests[0].baseline.samples, [200, 200, 200]);
    assert.equal(tests[0].verdict, "failed");
  });

  it("an out/ folder, version 1, opens whole", async () => {
    const { packages } = await publishSdk({ cwd: copy(), outFolder: "sdk-1/out", publish: "none" });
    assert.deepEqual(
      packages.map((item) => [
        item.packageName,
        item.changelog,
        item.absentBreakingChangeSuppressions,
        item.installInstructions,
      ]),
      [
        ["@x/a", "-gone", ["gone"], "Get a in full"],
        ["@x/b", "new", [], "Get b in full"],
      ],
    );
  });

  it("a run's state, version 1, gives the outcome that it gave then", () => {
    const cwd = copy();
    assert.deepEqual(
      JSON.parse(JSON.stringify(toOutcome(readState(new WorkFolder(cwd, "sdk-1"))))),
      readJson(cwd, "sdk-1/out/outcome.json"),
    );
  });

  it("a run's state, version 1, is read by a later step", async () => {
    const { stderr } = await engsys(["sdk", "build", "--work", "sdk-1"], { cwd: copy() });
    assert.match(stderr, /SDK checkout .* is gone/);
  });
});

describe("the limits that a release stated", () => {
  // Each limit's own test holds the code to the manual's figure. This holds the manual to the highest that was released.
  const RELEASED = {
    "A config, or a spec's readme": [4],
    "A readme, changelog, manifest or performance baseline": [16],
    "Markdown quotes": [1_000_000],
    "A lockfile": [128],
    "A file that is searched for references": [64],
    "Commits in": [10_000],
    "An OpenAPI description": [128, 200, 2_000_000],
    "A script's output file": [64],
    "A benchmark tool's results": [256],
    "`changes.pack`": [1],
    "Nesting in JSON or YAML": [64],
    "Values that YAML aliases expand to": [100_000],
    "A YAML config": [4_000_000],
    "Nested matrix imports": [32],
    "A config's required jobs": [1000],
    "A matrix |": [100_000, 5_000_000, 100_000_000],
    "A covering selection": [1_000_000, 10_000],
    "Selecting a matrix's jobs": [2_000_000_000],
    "A user's regex": [2, 2000],
    "A script or a performance test": [60],
    "An HTTP call": [60, 10, 16, 1000],
  };
  const rows = read(ROOT, "docs/limits-and-security.md").split("\n");

  for (const [subject, released] of Object.entries(RELEASED))
    it(`have not fallen for: ${subject}`, () => {
      const limit = rows.find((row) => row.startsWith(`| ${subject}`)).split("|")[2];
      const stated = limit.replaceAll(",", "").match(/\d+/g).map(Number);
      for (const [i, figure] of released.entries()) assert.ok(stated[i] >= figure, limit);
    });
});
