import assert from "node:assert/strict";
import fc from "fast-check";
import { generatePrMatrix } from "../../shared/index.ts";
import { repositoryWith } from "../support/git.js";
import { assertRefuses, generate } from "../support/matrix.js";
import { forAll } from "../support/properties.js";

describe("maxNameLength", () => {
  const name = (values, maxNameLength = 12) => generate({ matrix: { v: values } }, { maxNameLength });

  it("leaves a name of that length alone", () => assert.deepEqual(name(["abcdefghijkl"]).names, ["abcdefghijkl"]));

  it("ends a longer name in a hash that no release changes", () =>
    assert.deepEqual(name(["abcdefghijklm"]).names, ["abc_cfca537f"]));

  it("gives a hash to each of the jobs that clash, with no warning", () => {
    const { names, warnings } = name(["a.b", "a-b"]);
    assert.match(names.join(), /^ab_[0-9a-f]{8},ab_[0-9a-f]{8}$/);
    assert.deepEqual(warnings, []);
  });

  it("keeps one of two equal jobs", () => assert.deepEqual(name(["a", "a"]).names, ["a"]));

  it("hashes again where the name is another job's", () => {
    const [taken] = name(["a.b", "a-b"]).names;
    assert.equal(new Set(name(["a.b", "a-b", taken]).names).size, 3);
  });

  it("keeps every job's name when values are put before it", () => {
    const values = fc.uniqueArray(fc.stringMatching(/^longprefix_[a-c]{2}[.-]?$/), { minLength: 2 });
    forAll(values, (all) => assert.deepEqual(name(all).names.slice(1), name(all.slice(1)).names));
  });

  it("may be 10, and no less", () => {
    assert.equal(name(["abcdefghijk"], 10).names[0].length, 10);
    assertRefuses({ matrix: { v: 1 } }, { maxNameLength: 9 }, "maxNameLength must be a whole number from 10.");
  });

  it("holds for a pull request's jobs with their batch suffix", async () => {
    const cwd = repositoryWith({
      "m.json": { matrix: { v: ["abcdefghijkl"] } },
      "a/package.json": { name: "a" },
      "b/package.json": { name: "b" },
    });
    const options = { cwd, matrixConfigs: "m.json", all: true, batchSize: 1, maxNameLength: 12 };
    const { jobs } = await generatePrMatrix(options);
    assert.match(jobs.map((job) => job.name).join(), /^abc_\w{8},abc_\w{8}$/);
  });
});
