import assert from "node:assert/strict";
import { planSdkJobs } from "../../shared/index.ts";
import { commit, git, repositoryWith } from "../support/git.js";
import { BARE_ENV } from "../support/processes.js";
import { readmeFor } from "../support/sdk-world.js";

const CONFIG = {
  sdkRepositoryMappings: { kit: "acme/kit" },
  typespecEmitterToSdkRepositoryMapping: { emitter: "kit" },
};
const SELECTS = "options: { emitter: {} }";

function plan(files, change) {
  const cwd = repositoryWith({ "specificationRepositoryConfiguration.json": CONFIG, ...files });
  git(cwd, "checkout", "-qb", "pr");
  commit(cwd, change);
  return planSdkJobs({ cwd, env: BARE_ENV });
}

describe("a TypeSpec project", () => {
  const cases = {
    "around a nested one that selects no SDK": [
      { "a/tspconfig.yaml": SELECTS, "a/b/tspconfig.yaml": "options: { openapi: {} }" },
      "a/b/main.tsp",
      "a/tspconfig.yaml",
    ],
    "by emit": [{ "a/tspconfig.yaml": "emit: [emitter]" }, "a/main.tsp", "a/tspconfig.yaml"],
    "by the file that it extends": [
      { "a/tspconfig.yaml": "extends: ../base.yaml", "base.yaml": SELECTS },
      "a/main.tsp",
      "a/tspconfig.yaml",
    ],
    "when that file changes": [
      { "a/tspconfig.yaml": "extends: ../base.yaml", "base.yaml": "" },
      "base.yaml",
      "a/tspconfig.yaml",
    ],
    "in the root": [{ "tspconfig.yaml": SELECTS }, "main.tsp", "tspconfig.yaml"],
    "once, with a readme beside it": [
      { "a/tspconfig.yaml": SELECTS, "a/readme.md": readmeFor("kit") },
      "a/main.tsp",
      "a/tspconfig.yaml",
    ],
  };
  for (const [name, [files, changed, config]] of Object.entries(cases))
    it(`is selected ${name}`, async () =>
      assert.deepEqual((await plan(files, { [changed]: SELECTS })).jobs[0].configs, [config]));

  it("may not extend itself", async () =>
    assert.match(
      (await plan({ "a/tspconfig.yaml": "extends: ./tspconfig.yaml" }, { "a/main.tsp": "" })).errors[0].message,
      /leads back/,
    ));
});

describe("a plan with no jobs", () => {
  it("says what each file or config lacks", async () => {
    const files = { "a/readme.md": readmeFor("kitt"), "b/README.md": "", "c/tspconfig.yaml": "" };
    const { reasons } = await plan(files, { "a/x": "", "b/x": "", "c/x": "" });
    assert.deepEqual(
      reasons.map(({ location, message }) => `${location.path}: ${message}`),
      [
        'a/readme.md: It names "kitt", which sdkRepositoryMappings lacks. Did you mean "kit"?',
        'c/tspconfig.yaml: Neither its "emit" nor its "options" has "emitter".',
        "b/x: No readme.md or tspconfig.yaml is above it. b/README.md is not named exactly so.",
      ],
    );
  });
});
