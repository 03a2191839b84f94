import assert from "node:assert/strict";
import { mayLinkToMembers } from "../../../shared/repository/packages/ecosystems/js/pnpm-lock.ts";
import { listReleased, poetryLock } from "../../../shared/repository/packages/ecosystems/python/lockfiles.ts";
import { compareResolutions } from "../../../shared/repository/packages/index.ts";
import { effectOfEdit, graphOf } from "../../support/graph.js";

const ROOT = { "package.json": { private: true, workspaces: ["p/*"] } };
const members = (a, b) => ({
  ...ROOT,
  "p/a/package.json": { name: "a", ...a },
  "p/b/package.json": { name: "b", ...b },
});

describe("the words for a change in a lockfile", () => {
  const wordsFor = (before, after) => {
    const resolution = (entries) => ({
      settings: "",
      entries: new Map(Object.entries(entries)),
      findRoots: () => [{ id: "top", isTestOnly: false }],
    });
    return compareResolutions(resolution(before), resolution(after))({})?.what;
  };
  const entry = (name, version, ...dependencies) => ({ name, version, dependencies });
  const chain = (version) => ({
    top: entry("top", "1", "middle"),
    middle: entry("middle", "1", "leaf"),
    leaf: entry("leaf", version, "top"),
  });

  it("name the new version at the end of a circular chain", () =>
    assert.equal(wordsFor(chain("1"), chain("2")), "leaf 1 to 2"));
  it("name what is added", () => assert.equal(wordsFor({}, { top: entry("top", "1") }), "top 1 added"));
  it("name what is removed", () => assert.equal(wordsFor({ top: entry("top", "1") }, {}), "top 1 removed"));
  it("are none for a list in another order", () =>
    assert.equal(wordsFor({ top: entry("top", "1", "a", "b") }, { top: entry("top", "1", "b", "a") }), undefined));
});

describe("yarn.lock", () => {
  const classic = (...records) => ({
    "yarn.lock": `# yarn lockfile v1\n${records.map(([keys, version]) => `${keys}:\n  version "${version}"\n`).join("")}`,
  });
  const TWO_VERSIONS = classic(["pad@^1, pad@~1.0", "1.0.0"], ["pad@^2", "2.0.0"]);
  const effect = (files, from, to) => effectOfEdit(files, "yarn.lock", from, to);

  it("gives a version only to those whose range it answers", () => {
    const files = { ...members({ dependencies: { pad: "~1.0" } }, { dependencies: { pad: "^2" } }), ...TWO_VERSIONS };
    assert.deepEqual(effect(files, "1.0.0", "1.0.1"), { "p/a": "pad 1.0.0 to 1.0.1" });
  });

  it("gives a peer any version, unless the package's tests pin one", () => {
    const peer = { peerDependencies: { pad: "*" } };
    const files = { ...members(peer, { ...peer, devDependencies: { pad: "^2" } }), ...TWO_VERSIONS };
    assert.deepEqual(effect(files, "1.0.0", "1.0.1"), { "p/a": "pad 1.0.0 to 1.0.1" });
  });

  const modern = (...records) => ({
    "yarn.lock": `__metadata: {}\n${records.map((id) => `"${id}": { version: 1.0.0, resolution: "${id}", checksum: ${id.split(/[@:]/)[1]}Sum }\n`).join("")}`,
  });

  it("gives a patch to the users of what it patches", () => {
    const files = { ...members({ dependencies: { pad: "1" } }), ...modern("pad@npm:1", "pad@patch:x") };
    assert.deepEqual(Object.keys(effect(files, "patchSum", "other")), ["p/a"]);
  });

  it("gives a member's release to nobody who takes its source", () => {
    const files = { ...members({ dependencies: { b: "workspace:*" } }), ...modern("b@npm:1") };
    assert.deepEqual(effect(files, "npmSum", "other"), {});
  });
});

describe("a package from a registry that links to a member, by pnpm's lockfile", () => {
  const snapshots = (...keys) =>
    `importers:\n  a:\n    b: link:../b\nsnapshots:\n${keys.map((key) => `  ${key}:\n    dependencies:\n      b: link:p/b\n`).join("")}`;
  it("is not seen in a member's own links", () => assert.equal(mayLinkToMembers(snapshots()), false));
  it("is not seen in a peer", () => assert.equal(mayLinkToMembers(snapshots("x@1(b@p+b)")), false));
  it("is seen beside a peer", () => assert.equal(mayLinkToMembers(snapshots("x@1(b@p+b)", "y@1")), true));
});

describe("Rush in a folder", () => {
  const project = (name, more) => ({ packageName: name, projectFolder: name, ...more });
  const lock = (up) =>
    `lockfileVersion: '9.0'\nimporters:\n  ${up}/a: { dependencies: { pad: { version: 1.0.0 } } }\n  ${up}/b: {}\nsnapshots:\n  pad@1.0.0: {}`;
  const FILES = {
    "js/rush.json": { rushVersion: "5", projects: [project("a", { subspaceName: "one" }), project("b")] },
    "js/a/package.json": { name: "a" },
    "js/b/package.json": { name: "b" },
  };
  const effect = (path, text, from, to, more) => effectOfEdit({ ...FILES, ...more, [path]: text }, path, from, to);

  it("gives a project's entry to that project", () =>
    assert.deepEqual(effectOfEdit(FILES, "js/rush.json", "one", "two"), { "js/a": "js/a entry resolves differently" }));
  it("gives its lockfile's changes to their users", () =>
    assert.deepEqual(effect("js/common/config/rush/pnpm-lock.yaml", lock("../.."), /1\.0\.0/g, "1.0.1"), {
      "js/a": "pad 1.0.0 to 1.0.1",
    }));
  it("gives a subspace's lockfile to its projects", () => {
    const enabled = { "js/common/config/rush/subspaces.json": { subspacesEnabled: true } };
    assert.deepEqual(
      effect("js/common/config/subspaces/one/pnpm-lock.yaml", lock("../../.."), /1\.0\.0/g, "1.0.1", enabled),
      { "js/a": "pad 1.0.0 to 1.0.1" },
    );
  });

  for (const name of ["browser-approved-packages.json", "nonbrowser-approved-packages.json", "repo-state.json"])
    it(`knows ${name}, and gives it to nobody`, () => {
      const path = `js/common/config/rush/${name}`;
      assert.ok(graphOf(FILES).links.sharedFiles.some((each) => each.path === path));
      assert.deepEqual(effect(path, "1", "1", "2"), {});
    });
});

describe("a Python lockfile", () => {
  it("has a name as released only if no record takes it from a path", () => {
    const records = [
      ["a", { registry: "r" }],
      ["b", { registry: "r" }],
      ["b", { editable: "b" }],
      ["c", undefined],
      ["d", { type: "legacy" }],
    ];
    assert.deepEqual(
      [...listReleased({ package: records.map(([name, source]) => ({ name, source })) })],
      ["a", "c", "d"],
    );
  });

  it("of Poetry takes what a project asks for from its manifest", () => {
    const project = {};
    const resolution = poetryLock(
      { package: [{ name: "Pad", version: "1" }] },
      "poetry.lock",
      new Map([[project, { requirements: [{ name: "pad", isTestOnly: true }] }]]),
    );
    assert.deepEqual(resolution.findRoots(project), [{ id: "pad", isTestOnly: true }]);
    assert.equal(resolution.findRoots({}), undefined);
  });
});
