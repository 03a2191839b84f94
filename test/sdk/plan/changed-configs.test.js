import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { findChangedConfigs } from "../../../shared/sdk/plan/changed-configs.ts";
import { pairConfigs } from "../../../shared/sdk/plan/pairing.ts";
import { folderWith } from "../../support/folders.js";

const S = "specification";

describe("the configs of changed files", () => {
  const PROJECTS = { selectsAny: (path) => !path.includes("openapi"), extending: () => [] };
  const find = (paths, changed, projects) =>
    findChangedConfigs(folderWith(Object.fromEntries(paths.map((path) => [path, ""]))), changed, {
      ...PROJECTS,
      ...projects,
    });

  const selections = {
    "the nearest readme": [[`${S}/a/readme.md`, `${S}/a/b/readme.md`], `${S}/a/b/c/x`, [`${S}/a/b/readme.md`]],
    "both a readme and a project": [
      ["a/readme.md", "a/b/tspconfig.yaml"],
      "a/b/x",
      ["a/b/tspconfig.yaml", "a/readme.md"],
    ],
    "a project in the root": [["tspconfig.yaml", "readme.md"], "x", ["tspconfig.yaml"]],
    "nothing above the services": [["tspconfig.yaml", `${S}/readme.md`, `${S}/tspconfig.yaml`], `${S}/a/x`, []],
    "the project around one that selects no SDK": [
      ["a/tspconfig.yaml", "a/openapi/tspconfig.yaml"],
      "a/openapi/x",
      ["a/tspconfig.yaml"],
    ],
    "a project that selects no SDK, when it is the only one": [
      ["openapi/tspconfig.yaml"],
      "openapi/x",
      ["openapi/tspconfig.yaml"],
    ],
    "the projects beside a .Shared folder, except .Management": [
      ["s/One/tspconfig.yaml", "s/One.Management/tspconfig.yaml", "s/Docs/x", "t/Two/tspconfig.yaml"],
      "s/One.Shared/deep/x",
      ["s/One/tspconfig.yaml"],
    ],
  };
  for (const [name, [paths, changed, expected]] of Object.entries(selections))
    it(`are ${name}`, () =>
      assert.deepEqual(
        find(paths, [changed]).configs.map(({ path }) => path),
        expected,
      ));

  it("list each of their files once", () => {
    const path = "a/tspconfig.yaml";
    assert.deepEqual(find([path], ["a/x", "a/y", "a/z"], { extending: () => [path] }), {
      configs: [{ kind: "typespec", path, changedFiles: ["a/x", "a/y", "a/z"] }],
      unmatched: [],
    });
  });

  const reasons = {
    "other/x": "It is outside specification/, and so ignored.",
    [`${S}/a/scenarios/x`]: "It is under scenarios/, and so ignored.",
    [`${S}/b/x`]: "No readme.md or tspconfig.yaml is above it.",
    [`${S}/c/d/x`]: `No readme.md or tspconfig.yaml is above it. ${S}/c/tspconfig.yml is not named exactly so.`,
  };
  for (const [path, message] of Object.entries(reasons))
    it(`are none for ${path}, with the reason`, () => {
      const paths = [
        "other/readme.md",
        `${S}/a/readme.md`,
        `${S}/b/old-readme.md`,
        `${S}/b/readme.md.old`,
        `${S}/c/tspconfig.yml`,
      ];
      assert.deepEqual(find(paths, [path]), { configs: [], unmatched: [{ message, location: { path } }] });
    });

  it("are never outside the checkout", () => {
    const root = folderWith();
    symlinkSync(folderWith({ "readme.md": "" }), join(root, "a"), "junction");
    assert.deepEqual(findChangedConfigs(root, ["a/x"], PROJECTS).configs, []);
  });
});

describe("pairing a project with readmes", () => {
  /** Gives "project + readme" for each candidate, by their folders. */
  function pair(project, readmes) {
    const configs = [
      { kind: "typespec", path: `${project}/tspconfig.yaml`, folder: project },
      ...readmes.map((folder) => ({ kind: "readme", path: `${folder}/readme.md`, folder })),
    ];
    return pairConfigs(configs).map(
      ({ typespec, readme }) => `${typespec ? "project" : "none"} + ${readme?.folder ?? "none"}`,
    );
  }
  const RM = "s/resource-manager";
  const DP = "s/data-plane";
  const cases = {
    "takes the one beside it, and drops the plane's and the provider's": [
      `${RM}/Ms.P/P`,
      [RM, `${RM}/Ms.P`, `${RM}/Ms.P/P`],
      [`project + ${RM}/Ms.P/P`],
    ],
    "drops only the plane's in data-plane": [
      `${DP}/Ms.P/P`,
      [DP, `${DP}/Ms.P`],
      [`none + ${DP}/Ms.P`, "project + none"],
    ],
    "takes resource-manager's only one for .Management": [
      "s/Q.Management",
      [DP, RM],
      [`none + ${DP}`, `project + ${RM}`],
    ],
    "takes the one of its own name among several": [
      "s/Q.Management",
      [`${RM}/O`, `${RM}/Q/v1`],
      [`none + ${RM}/O`, `project + ${RM}/Q/v1`],
    ],
    "takes none of several with other names": [
      "s/Q",
      [`${DP}/O`, `${DP}/P`],
      [`none + ${DP}/O`, `none + ${DP}/P`, "project + none"],
    ],
    "takes both the plane's and the one beside it": ["s/Q", ["s/Q", DP], [`project + ${DP}`, "project + s/Q"]],
    "finds the service below specification/": [`${S}/s/Q`, [`${S}/${DP}`], [`project + ${S}/${DP}`]],
  };
  for (const [name, [project, readmes, expected]] of Object.entries(cases))
    it(name, () => assert.deepEqual(pair(project, readmes), expected));
});
