import assert from "node:assert/strict";
import { existsSync, readdirSync, readlinkSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { isFile } from "../../../shared/base/files/index.ts";
import { copyFiles, findBaseCommit, withSpecPaths } from "../../../shared/sdk/steps/scripts/spec-paths.ts";
import { folderWith, writeFiles } from "../../support/folders.js";
import { git, repositoryWith } from "../../support/git.js";
import { definitionWith, stepContext } from "../../support/sdk-context.js";

describe("the paths of the spec that commands get", () => {
  const FILES = {
    "specs/api.yaml": "$ref: ../common/a.yaml",
    "specs/near": "",
    "common/near": "",
    "far/a": "",
    top: "",
  };
  let spec;
  before(() => {
    const folder = repositoryWith(FILES);
    spec = { folder, baseCommit: git(folder, "rev-parse", "HEAD") };
    writeFiles(folder, { "specs/api.yaml": `${FILES["specs/api.yaml"]}\n# Edited`, "common/a.yaml": "" });
  });

  /** Gives the paths, and the files that are in the checkout's .engsys while the command runs and after it. */
  async function run(keys, placeholders) {
    const definition = definitionWith({ spec: "specs/api.yaml", ...keys });
    const context = stepContext({ definition, spec, files: { ".engsys/stale": "" } });
    const copies = join(context.sdk.root, ".engsys");
    const list = () =>
      existsSync(copies)
        ? readdirSync(copies, { recursive: true })
            .filter((path) => isFile(join(copies, path)))
            .sort()
        : [];
    const during = await withSpecPaths(
      context,
      definition,
      (each) => placeholders.includes(each),
      async (paths) => ({ ...paths, during: list() }),
    );
    return { ...during, after: list() };
  }

  it("lead to a copy of the spec, its neighbours and the root's files, for an SDK in another repository", async () =>
    assert.deepEqual(await run({ repository: "sdk" }, ["{spec}"]), {
      spec: ".engsys/spec/specs/api.yaml",
      baseSpec: ".engsys/base/specs/api.yaml",
      during: ["spec/common/a.yaml", "spec/common/near", "spec/specs/api.yaml", "spec/specs/near", "spec/top"],
      after: [],
    }));

  it("lead to the checkout's own spec, and to a copy of the base commit", async () =>
    assert.deepEqual(await run({}, ["{spec}", "{baseSpec}"]), {
      spec: "specs/api.yaml",
      baseSpec: ".engsys/base/specs/api.yaml",
      during: ["base/common/near", "base/far/a", "base/specs/api.yaml", "base/specs/near", "base/top"],
      after: [],
    }));

  it("need no copy when no command uses them", async () =>
    assert.deepEqual((await run({ repository: "sdk" }, [])).after, ["stale"]));
  it("never look like an option", async () => assert.equal((await run({ spec: "-a.yaml" }, [])).spec, "./-a.yaml"));

  it("start at the last release only after a merge", () => {
    const commits = { releasedCommit: "released", baseCommit: "base" };
    assert.equal(findBaseCommit({ ...commits, isMerged: true }), "released");
    assert.equal(findBaseCommit({ ...commits, isMerged: false }), "base");
  });
});

describe("copying the spec's files", () => {
  it("keeps a link as it is written, and leaves out what lies behind one, a folder and what is gone", () => {
    const from = folderWith({ "real/a": "" });
    symlinkSync("real", join(from, "link"));
    const to = folderWith();
    copyFiles(from, to, ["link", "link/a", "real", "real/gone", "gone/a"]);
    assert.deepEqual(readdirSync(to), ["link"]);
    assert.equal(readlinkSync(join(to, "link")), "real");
  });
});
