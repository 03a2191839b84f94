// A branch holds what the same commands give in a plain checkout, or a warning names what was not used.
import assert from "node:assert/strict";
import fc from "fast-check";
import { apiRepository, generateByHand, GENERATOR, readFolderAt, SDK, sdkFile } from "../support/api-repository.js";
import { git } from "../support/git.js";

const BY_HAND = ["sh", "gen.sh", "api.yaml", "client"];
const START = {
  "api.yaml": "list\n$ref: parts/a.yaml\n",
  "parts/a.yaml": "a\n",
  "client/api.txt": "list\na\n",
  "client/from.txt": "api.yaml\n",
  "client/mine.txt": "mine\n",
};
const EDITS = {
  root: (n) => ({ "api.yaml": `list ${n}\n$ref: parts/a.yaml\n` }),
  part: (n) => ({ "parts/a.yaml": `a ${n}\n` }),
  "new part": (n) => ({ "parts/a.yaml": `$ref: ../more/${n}.yaml\n`, [`more/${n}.yaml`]: `more ${n}\n` }),
  generator: (n) => ({ "gen.sh": `${GENERATOR}echo ${n} >> "$2/api.txt"\n` }),
  "kept file": (n) => ({ "client/mine.txt": `mine ${n}\n` }),
};
const someStory = fc.array(
  fc.oneof(
    { weight: 3, arbitrary: fc.subarray(Object.keys(EDITS), { minLength: 1, maxLength: 2 }) },
    fc.constantFrom("revert", "release"),
  ),
  { minLength: 6, maxLength: 6 },
);

async function playStory(story, runFrom) {
  const api = apiRepository({ ...START, ...sdkFile({ ts: { ...SDK, keep: ["mine.txt"] } }, { runFrom }) });
  const hasBranch = (name) => api.branches().includes(`sdkAutomation/${name}`);
  for (const [n, step] of story.entries()) {
    if (step === "release") {
      if (!hasBranch("ts")) continue;
      api.release("ts");
      git(api.server(), "branch", "-D", "sdkAutomation/ts");
    } else if (step === "revert") {
      if (n === 0 || git(api.cwd, "log", "-1", "--format=%s") === "Release") continue;
      git(api.cwd, "revert", "--no-commit", "HEAD");
      api.land({}, "Revert");
    } else {
      const changed = Object.assign({}, ...step.map((edit) => EDITS[edit](n)));
      const { executionResult } = await api.preview(changed, { pr: n + 1 });
      const unused = runFrom === "change" ? [] : ["gen.sh", "client/mine.txt"].filter((path) => path in changed);
      if (unused.length === 0)
        assert.deepEqual(
          readFolderAt(api.server(), `sdkAutomation/${n + 1}/ts`),
          generateByHand(api.cwd, BY_HAND),
          `preview ${n}`,
        );
      else if (executionResult !== "notEnabled")
        for (const path of unused) assert.ok(api.comment().includes(path), `preview ${n} names ${path}`);
      git(api.cwd, "checkout", "-q", "main");
      api.land(changed, `Edit (#${n + 1})`);
    }
    await api.run({ trigger: "continuousIntegration" });
    assert.deepEqual(
      readFolderAt(api.server(), hasBranch("ts") ? "sdkAutomation/ts" : "main"),
      generateByHand(api.cwd, BY_HAND),
      `merge ${n}`,
    );
  }
}

describe("an SDK's branches, through edits, merges, reverts and releases", () => {
  for (const [i, story] of fc.sample(someStory, { seed: 20261221, numRuns: 8 }).entries()) {
    const runFrom = i % 2 === 0 ? "default-branch" : "change";
    it(`equal a run by hand with runFrom ${runFrom}: ${story.join("; ")}${i < 1 ? "" : " @slow"}`, () =>
      playStory(story, runFrom));
  }
});
