import assert from "node:assert/strict";
import fc from "fast-check";
import { folderWith } from "../support/folders.js";
import { runTask } from "../support/agent.js";
import { blockOf, generate } from "../support/matrix.js";
import { forAll, trickyText } from "../support/properties.js";

describe("matrix properties", () => {
  it("sparse covers every value in as many jobs as the longest parameter has", () => {
    forAll(fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 8 }), (sizes) => {
      const { jobs } = generate({ matrix: blockOf(sizes) }, { selection: "sparse" });
      assert.equal(jobs.length, Math.max(...sizes));
      assert.deepEqual(
        sizes.map((_, p) => new Set(jobs.map(({ variables }) => variables.get(`p${p}`))).size),
        sizes,
      );
    });
  });

  it("names are legal and distinct, and no job is lost", () => {
    const clashing = fc.string({ unit: fc.constantFrom("a", "A", "_", "2", ".", "x".repeat(49)), maxLength: 4 });
    const values = fc.uniqueArray(fc.oneof(clashing, trickyText), { minLength: 1, maxLength: 6 });
    forAll(
      fc.tuple(values, values),
      ([a, b]) => {
        const { names } = generate({ matrix: { a, b } });
        for (const name of names) assert.match(name, /^[A-Za-z]\w{0,99}$/);
        assert.equal(new Set(names.map((name) => name.toLowerCase())).size, a.length * b.length);
      },
      300,
    );
  });

  it("any text survives the agent's escaping, and none becomes a command", async () => {
    const values = [...new Set(fc.sample(trickyText, { seed: 1, numRuns: 200 }))];
    const cwd = folderWith({ "m.json": { matrix: { "##vso[task.complete]": values } } });
    const { outputs, commands, result } = await runTask("GenerateMatrix", { configPath: "m.json" }, { cwd });
    assert.deepEqual(Object.values(JSON.parse(outputs.matrix)).flatMap(Object.values), values);
    assert.equal(result, "Succeeded");
    assert.equal(commands.filter(({ name }) => name === "task.complete").length, 1);
  });
});
