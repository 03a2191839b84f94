// A config must get the same jobs, or the same refusal, on every machine. Both depend on the seeded searches and on the
// steps that are charged, so these cases record the two. They were recorded from the code and are not known optima:
// a change that means to alter a search records them again.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { Effort } from "../../shared/matrix/covering/index.ts";
import { multiplyOut } from "../support/brute-force.js";
import { blockOf, generate, range } from "../support/matrix.js";

const chain = (length) => range(length).map((i) => ({ [`p${i}`]: "v0", [`p${i + 1}`]: "v1" }));
const require = [
  { p0: "v1", p1: "v2", p2: "v0" },
  { p0: "v1", p1: "v2", p2: "v1" },
  { p1: ["v0", "v1"], p2: "v2", p3: "v1" },
];
const legs = Object.fromEntries(multiplyOut(blockOf([3, 2, 2])).map((job, i) => [`leg${i}`, job]));
const files = { "b.json": { matrix: blockOf([3, 3, 2]), include: [{ p0: "v9" }] } };
const include = [{ x: 1 }, { p0: "v1", x: 2 }, { p1: "v2", p2: "v0", y: 1 }, { p0: "v9" }];

const CASES = {
  "a search that meets its bound": [{ matrix: blockOf([5, 4, 3, 3, 2, 2, 2]) }, {}],
  "a search that runs out of steps": [{ matrix: blockOf([3, 3, 3, 3, 3]) }, {}],
  "a search for triples": [{ matrix: blockOf([3, 2, 2, 2, 2]) }, { selection: "3-wise" }],
  "a search under excludes": [{ matrix: blockOf([3, 3, 3, 3, 2, 2]), exclude: chain(5) }, {}],
  "a construction under an exclude": [{ matrix: blockOf([4, 4, 4, 4, 4]), exclude: chain(1) }, {}],
  "constraints and filters": [
    {
      matrix: blockOf([4, 3, 3, 3]),
      constraints: [{ if: { p0: ["v0", "v1"] }, then: [{ p1: "v0", p2: "v1" }, { p3: "v2" }] }],
    },
    { filters: ["p0=v[012]", "p1=^(?!v2)"] },
  ],
  "required jobs": [{ matrix: blockOf([3, 3, 3, 2]), require: require.slice(0, 1) }, {}],
  "required jobs under excludes": [
    { matrix: blockOf([3, 3, 3, 3]), exclude: chain(2), require },
    { selection: "1-wise" },
  ],
  "required jobs for non-sparse values": [{ matrix: blockOf([2, 3, 3, 2]), require }, { nonSparseParameters: ["p0"] }],
  "required jobs under sparse": [
    { matrix: blockOf([3, 3, 3, 2]), exclude: chain(2), require },
    { selection: "sparse" },
  ],
  maxJobs: [{ matrix: blockOf([4, 3, 3, 3]), exclude: chain(2), require, include: { p0: "v3" } }, { maxJobs: 8 }],
  "maxJobs for triples": [{ matrix: blockOf([4, 4, 3, 3]) }, { selection: "3-wise", maxJobs: 5 }],
  "a rule across an import": [{ matrix: { $IMPORT: "b.json", x: [1, 2] }, exclude: { x: 1, p0: "v0" } }, { files }],
  "GitHub includes": [
    { syntax: "github", matrix: { ...blockOf([3, 3, 2]), exclude: chain(1), include } },
    { filters: ["x=."] },
  ],
  "named legs": [{ syntax: "azure-pipelines", matrix: legs, require: legs.leg5 }, {}],
  "named legs within maxJobs": [{ syntax: "azure-pipelines", matrix: legs }, { maxJobs: 3 }],
  "excludes among many jobs": [{ matrix: blockOf([40, 3, 2]), exclude: chain(2) }, { selection: "all" }],
};

/** The number of jobs, a digest of their names, and the steps charged. */
const RECORDED = {
  "a search that meets its bound": { jobs: 20, digest: "26124e2c", steps: 67518 },
  "a search that runs out of steps": { jobs: 11, digest: "4a9d0c18", steps: 1012624 },
  "a search for triples": { jobs: 15, digest: "7c5ebea8", steps: 1341874 },
  "a search under excludes": { jobs: 10, digest: "2a209cd9", steps: 1954324 },
  "a construction under an exclude": { jobs: 17, digest: "975b8278", steps: 3458922 },
  "constraints and filters": { jobs: 13, digest: "307e476f", steps: 712_775.25 },
  "required jobs": { jobs: 9, digest: "150113de", steps: 73229.25 },
  "required jobs under excludes": { jobs: 4, digest: "3952834f", steps: 6325200.5 },
  "required jobs for non-sparse values": { jobs: 18, digest: "55e95bff", steps: 104777 },
  "required jobs under sparse": { jobs: 7, digest: "a5b76086", steps: 130519 },
  maxJobs: { jobs: 8, digest: "d539c5b6", steps: 65188253.25 },
  "maxJobs for triples": { jobs: 5, digest: "30e1da90", steps: 427905.5 },
  "a rule across an import": { jobs: 17, digest: "e7c591d0", steps: 129598 },
  "GitHub includes": { jobs: 8, digest: "10b03b3e", steps: 168586.5 },
  "named legs": { jobs: 6, digest: "3023f99d", steps: 674241 },
  "named legs within maxJobs": { jobs: 3, digest: "00dc8821", steps: 37709 },
  "excludes among many jobs": { jobs: 198, digest: "715c6a1c", steps: 32339 },
};

/** Runs an action, and adds up the steps that it charges to any Effort. */
function countSteps(action) {
  const { spend } = Effort.prototype;
  let steps = 0;
  Effort.prototype.spend = function (amount) {
    steps += amount;
    spend.call(this, amount);
  };
  try {
    return { result: action(), steps };
  } finally {
    Effort.prototype.spend = spend;
  }
}

describe("a selection is as recorded", () => {
  for (const [name, [config, options]] of Object.entries(CASES))
    it(`with ${name}`, () => {
      const { result, steps } = countSteps(() => generate(config, { selection: "pairwise", ...options }));
      const digest = createHash("sha256").update(result.names.join()).digest("hex").slice(0, 8);
      const actual = { jobs: result.names.length, digest, steps };
      assert.deepEqual(actual, RECORDED[name]);
    });
});
