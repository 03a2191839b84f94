import assert from "node:assert/strict";
import { Warnings } from "../../shared/base/diagnostics/index.ts";
import { chooseBatchVariables, withBatch } from "../../shared/matrix/pull-request/batch-variables.ts";

const item = (key, more) => ({ key, path: `in/${key}`, location: { path: `${key}.json` }, ...more });
const inTool = (tool, folder, ...selectors) => ({
  target: { tool, folder, selectors, toArguments: (all) => ["-p", ...all] },
});

function fill(batch, options = {}, own = {}) {
  const warnings = new Warnings();
  const variables = withBatch(new Map(Object.entries(own)), chooseBatchVariables(batch, options, warnings), batch);
  return { ...Object.fromEntries(variables), warnings: warnings.list().map(({ message }) => message) };
}
const REFUSED = /^--workspace=engsys-cannot-name-these-packages --dir=\S+ --cwd=\S+$/;

describe("the variables of a batch", () => {
  it("name its packages, its tool and its workspace", () =>
    assert.deepEqual(
      fill([item("a", inTool("cargo", "", "a")), item("b", inTool("cargo", "", "a", "b c"))], { setting: "P" }),
      {
        P: "a,b",
        Packages: "a,b",
        PackagePaths: "in/a,in/b",
        BuildTool: "cargo",
        PackageArgs: '-p a "b c"',
        WorkspacePath: ".",
        warnings: [],
      },
    ));

  it("make a step fail that would test two workspaces at once", () => {
    const variables = fill([item("a", inTool("cargo", "")), item("b", inTool("npm", ""))]);
    assert.equal(variables.BuildTool, "other");
    assert.match(variables.PackageArgs, REFUSED);
    assert.match(variables.WorkspacePath, REFUSED);
  });

  it("make a step fail whose workspace's folder holds a macro", () =>
    assert.match(fill([item("a", inTool("go", "$(x)"))]).WorkspacePath, REFUSED));

  it("make a step fail that uses a path with a comma, and warn of it", () => {
    const variables = fill([item("a"), item("b", { path: "b,c" })], { setting: "P" });
    assert.match(variables.PackagePaths, REFUSED);
    assert.deepEqual(variables.warnings, [
      '"b,c" cannot go in PackagePaths, since a shell could misread it. A step that uses PackagePaths will fail.',
    ]);
  });

  it("leave a matrix's own BuildTool alone", () =>
    assert.equal(fill([item("a")], {}, { buildtool: "mine" }).buildtool, "mine"));
  it("let a template take a default's name", () =>
    assert.equal(fill([item("a")], { variables: ["BuildTool={path}"] }).BuildTool, "in/a"));

  const refusals = [
    [
      "a template without a name",
      { variables: ["{name}"] },
      item("a"),
      'Each item of variables must have the form Filter=--filter={name}, but one is "{name}".',
    ],
    [
      "a name that no variable may have",
      { variables: ["a-b={name}"] },
      item("a"),
      '"a-b" in variables is not the name of a variable.',
    ],
    [
      "an unknown field",
      { variables: ["A={key}"] },
      item("a"),
      "The template of A has {key}, but only {name} and {path} are known.",
    ],
    [
      "a name that is set twice",
      { variables: ["packages={name}"] },
      item("a"),
      "The variable packages is set twice. Give it another name in variables.",
    ],
    [
      "an empty word",
      { setting: "P", variables: ["A={path}"] },
      item("a", { path: undefined }),
      'a.json: The path "" cannot go in A: a shell or a tool could misread it.',
    ],
    [
      "a word that reads as an option",
      { variables: ["A={name}"] },
      item("a", { name: "-a" }),
      'a.json: The name "-a" cannot go in A: a shell or a tool could misread it.',
    ],
  ];
  for (const [what, options, own, message] of refusals)
    it(`refuse ${what}`, () => assert.throws(() => fill([own], options), { message }));
});
