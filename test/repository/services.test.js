import assert from "node:assert/strict";
import { formatDiagnostic, Warnings } from "../../shared/base/diagnostics/index.ts";
import { isServiceFile, Services } from "../../shared/repository/affected/services.ts";
import { graphOf } from "../support/graph.js";

function servicesOf(files) {
  const graph = graphOf({ "s/a/package.json": { name: "@shop/Cart" }, "s/Mail/package.json": { name: "b" }, ...files });
  const services = new Services(Object.keys(files).filter(isServiceFile), graph.repository);
  const warnings = new Warnings();
  services.link(graph.links, graph.packages.map(graph.node), new Set(), warnings);
  return { ...graph, services, warnings: warnings.list().map((warning) => formatDiagnostic(warning)) };
}

describe("the service file of a package", () => {
  const listing = (Id, ...names) => ({
    extends: { parameters: { Id: [Id], Artifacts: names.map((name) => ({ name })) } },
  });
  function fileOf(folder, files) {
    const { services, node } = servicesOf(files);
    return services.fileOf(node(folder))?.items("Id")[0].text();
  }

  for (const [folder, name] of [
    ["s/a", "SHOP-cart"],
    ["s/a", "@shop/cart"],
    ["s/Mail", "mail"],
  ])
    it(`is the one that lists it as ${name}`, () =>
      assert.equal(fileOf(folder, { "s/ci.yml": listing("main"), "s/ci.data.yml": listing("data", name) }), "data"));

  it("is otherwise the nearest ci.yml", () =>
    assert.equal(
      fileOf("s/a", { "ci.yml": listing("top"), "s/ci.data.yml": listing("data"), "s/ci.yml": listing("main") }),
      "main",
    ));
  it("is none when no file lies above", () =>
    assert.equal(fileOf("s/a", { "t/ci.yml": listing("other"), "s/old-ci.yml": listing("old") }), undefined));

  for (const key of ["stages", "jobs"])
    it(`may give its parameters to one of its ${key}`, () =>
      assert.equal(fileOf("s/a", { "s/ci.yml": { [key]: [{}, { parameters: { Id: ["x"] } }] } }), "x"));
});

describe("the paths that trigger a service", () => {
  const triggeredBy = (...TriggeringPaths) => servicesOf({ "s/ci.yml": { TriggeringPaths } });

  it("start at the root or at the file, and may end in a wildcard", () => {
    const { useOf } = triggeredBy("/eng/tools/*", "shared/data");
    assert.equal(useOf("s/a", "eng/tools/x"), "build");
    assert.equal(useOf("s/a", "s/shared/data/x"), "build");
  });

  it("are left out, with a warning, when only a pipeline can work them out", () => {
    assert.deepEqual(triggeredBy("$(Folder)").warnings, [
      "s/ci.yml:3:5: Only a pipeline can work out this path, so it is left out.",
    ]);
  });

  it("leave a broken file an input of all below it", () => {
    const { useOf, warnings } = servicesOf({ "s/ci.yml": "TriggeringPaths: [" });
    assert.equal(useOf("s/a", "s/ci.yml"), "build");
    assert.match(warnings[0], /^s\/ci\.yml:1:/);
  });
});
