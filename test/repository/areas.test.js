import assert from "node:assert/strict";
import { report } from "../support/affected.js";

describe("an area", () => {
  const FOLDERS = { "api/a.txt": "", "db/a.sql": "", "docs/a.md": "" };
  const PACKAGES = {
    "libs/core/package.json": { name: "core" },
    "api/package.json": { name: "api", dependencies: { core: "1" } },
    ...FOLDERS,
  };
  const areas = ["backend=api/**", "data=db", "Data=!*.txt", "docs=docs"];
  const affected = async (files, path, options) => {
    const result = await report(files, { [path]: "changed" }, { areas, unownedFiles: "all", ...options });
    return Object.keys(result.areas)
      .filter((name) => result.areas[name])
      .join(" ");
  };

  it("is affected through the graph", async () => assert.equal(await affected(PACKAGES, "libs/core/a.js"), "backend"));
  it("is affected by prose in it", async () => assert.equal(await affected(PACKAGES, "docs/a.md"), "docs"));
  it("is not affected by an ignored change", async () =>
    assert.equal(await affected(PACKAGES, "docs/a.md", { ignoreChanges: ["*.md"] }), ""));
  it("is affected when every package is", async () =>
    assert.equal(await affected(PACKAGES, "db/a.sql"), "backend data docs"));
  it("is affected when all is set", async () =>
    assert.equal(await affected(FOLDERS, "README.md", { all: true }), "backend data docs"));
  it("explains its files where there is no package", async () =>
    assert.equal(await affected(FOLDERS, "db/a.sql"), "data"));
  it("is affected there by a file of no area", async () =>
    assert.equal(await affected(FOLDERS, "db/a.txt"), "backend data docs"));

  it("draws a warning when it matches no file", async () =>
    assert.deepEqual((await report(FOLDERS, {}, { areas: ["web=wbe/**"] })).warnings, [
      { message: '"wbe/**" in the area web matches no tracked file.' },
    ]));

  for (const name of ["Matrix", "jobcount", "a-b", "1a"])
    it(`cannot be named ${name}`, () =>
      assert.rejects(report(FOLDERS, {}, { areas: [`${name}=db`] }), /becomes an output variable/));
});
