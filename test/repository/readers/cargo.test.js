import assert from "node:assert/strict";
import { effectOfEdit, graphOf } from "../../support/graph.js";

const crate = (name, more = "") => `[package]\nname = "${name}"\nversion = "1.0.0"\n${more}`;
const WORKSPACE = '[workspace]\nmembers = ["a", "b"]\n';
const workspace = (more, files) =>
  graphOf({ "Cargo.toml": WORKSPACE, "a/Cargo.toml": crate("a"), "b/Cargo.toml": crate("b", more), ...files });

describe("the dependencies of a crate", () => {
  const tables = {
    dependencies: "a",
    "build-dependencies": "a",
    build_dependencies: "a",
    "dev-dependencies": "a (tests)",
    dev_dependencies: "a (tests)",
  };
  for (const [table, needs] of Object.entries(tables))
    it(`include its ${table}`, () => assert.equal(workspace(`[${table}]\na.path = "../a"`).needs("b"), needs));

  it("include a path that holds no crate", () =>
    assert.equal(workspace('[dev-dependencies]\nx.path = "../x"').useOf("b", "x/lib.rs"), "tests"));

  it("include only the patch of their own name", () => {
    const root = { "Cargo.toml": `${WORKSPACE}[patch.crates-io]\nx = { package = "a", path = "a" }\ny.git = "y"` };
    assert.equal(workspace('[dependencies]\na = "1"', root).needs("b"), "a");
    assert.equal(workspace('[dependencies]\nx = "1"\ny = "1"', root).needs("b"), "");
  });

  it("are assumed when they inherit what no workspace declares", () => {
    assert.deepEqual(workspace("[dependencies]\nx.workspace = true").assumptions, [
      "b/Cargo.toml: No workspace declares x. [a b]",
    ]);
  });

  for (const file of ["rust-toolchain", "rust-toolchain.toml", ".cargo/config.toml", ".cargo/config"])
    it(`include ${file}`, () => assert.equal(workspace("").useOf("b", file), "build"));
});

describe("a crate", () => {
  const published = {
    "": true,
    "publish = false": false,
    "publish = []": false,
    'publish = ["own"]': true,
    "publish = true": true,
  };
  for (const [line, isPublished] of Object.entries(published))
    it(`is ${isPublished ? "" : "not "}published with ${line || "no setting"}`, () =>
      assert.equal(workspace(line).node("b").isPublished, isPublished));

  it("is not published without a version", () =>
    assert.equal(graphOf({ "Cargo.toml": '[package]\nname = "a"' }).node(".").isPublished, false));

  it("has its readme from its own folder", () => assert.equal(workspace('readme = "R.md"').node("b").readme, "b/R.md"));

  it("has an inherited readme and address from the workspace", () => {
    const root = { "Cargo.toml": `${WORKSPACE}[workspace.package]\nreadme = "R.md"\nrepository = "https://a.example"` };
    const { readme, source } = workspace("readme.workspace = true\nrepository.workspace = true", root).node("b");
    assert.deepEqual({ readme, source }, { readme: "R.md", source: { url: "https://a.example" } });
  });

  it("may name a workspace that is not above it", () => {
    const files = {
      "w/Cargo.toml": '[workspace]\nmembers = ["../a"]',
      "a/Cargo.toml": crate("a", 'workspace = "../w"'),
    };
    assert.equal(graphOf(files).testCommand("a"), "cargo --manifest-path w/Cargo.toml -p a");
  });

  it("is tested by its name", () => assert.equal(workspace("").testCommand("a", "b"), "cargo -p a -p b"));

  it("is tested by its own manifest outside a workspace", () => {
    assert.equal(graphOf({ "x/Cargo.toml": crate("a") }).testCommand("x"), "cargo --manifest-path x/Cargo.toml -p a");
  });

  it("is not made of a broken workspace file, which is named", () => {
    const { packages, problems } = graphOf({ "Cargo.toml": "[workspace" });
    assert.deepEqual(packages, []);
    assert.match(problems[0], /^Cargo\.toml:1:\d+: Invalid TOML: [a-z]/);
  });
});

describe("the root manifest of a Cargo workspace", () => {
  const DESCRIPTIVE = ["description", "authors", "categories", "keywords", "homepage", "documentation", "repository"];
  const FILES = {
    "Cargo.toml": `${WORKSPACE}resolver = "2"\ndefault-members = ["a"]\nexclude = ["old"]\nmetadata.note = "before"\nlints.rust.unused = "warn"
[workspace.dependencies]\npad = { version = "1.1" }\nunit = "2.1"\n[workspace.package]\nedition = "2021"\n${DESCRIPTIVE.map((key) => `${key} = "words"`).join("\n")}`,
    "a/Cargo.toml": crate(
      "a",
      `edition.workspace = true\n${DESCRIPTIVE.map((key) => `${key}.workspace = true`).join("\n")}\n[dependencies]\npad.workspace = true\nunit = "1"`,
    ),
    "b/Cargo.toml": crate(
      "b",
      'edition = "2018"\n[lints]\nworkspace = true\n[dev-dependencies]\nunit.workspace = true',
    ),
  };
  const EVERY = { a: "its settings changed", b: "its settings changed" };
  const cases = [
    ["a dependency", "1.1", "1.2", { a: "pad 1.1 to 1.2" }],
    ["a dependency of tests", "2.1", "2.2", { b: "unit 2.1 to 2.2 (tests)" }],
    ["an inherited key", "2021", "2024", { a: "edition 2021 to 2024" }],
    ["the lints", "warn", "deny", { b: "workspace.lints table resolves differently" }],
    ["the resolver", '"2"', '"3"', EVERY],
    ...["[patch.x]", "[replace]", "[profile.dev]"].map((table) => [table, /$/, `\n${table}`, EVERY]),
    ["cargo-features", /^/, 'cargo-features = ["x"]\n', EVERY],
    ["descriptions", /words/g, "other", {}],
    ["the lists of members", /members = \[|exclude = \[/g, '$&"new", ', {}],
    ["metadata", "before", "after", {}],
  ];
  for (const [what, from, to, effects] of cases)
    it(`gives ${what} to those that use it`, () =>
      assert.deepEqual(effectOfEdit(FILES, "Cargo.toml", from, to), effects));
});

describe("Cargo.lock", () => {
  const locked = (name, version, more = "") => `[[package]]\nname = "${name}"\nversion = "${version}"\n${more}\n`;
  const FILES = {
    "Cargo.toml": WORKSPACE,
    "a/Cargo.toml": crate("a"),
    "b/Cargo.toml": crate("b"),
    "Cargo.lock":
      locked("a", "1.0.0", 'dependencies = ["pad 1.0.0 (registry+r)"]') +
      locked("b", "1.0.0", 'dependencies = ["pad 1.0.0 (git+g)", "a"]') +
      locked("pad", "1.0.0", 'source = "registry+r"\nchecksum = "old"') +
      locked("pad", "1.0.0", 'source = "git+g#first"'),
  };
  const effect = (from, to) => effectOfEdit(FILES, "Cargo.lock", from, to);

  it("gives a new checksum to the users of that source", () =>
    assert.deepEqual(effect("old", "new"), { a: "pad 1.0.0 resolves differently" }));
  it("gives a new commit to the users of that source", () =>
    assert.deepEqual(effect("first", "second"), { b: "pad 1.0.0 resolves differently" }));
  it("says when it lacks a member", () =>
    assert.deepEqual(effect('name = "b"', 'name = "c"'), { b: "it does not say what this package uses" }));
  it("is refused when it lists nothing", () =>
    assert.throws(() => effect(/[^]+/, "version = 4"), /Cargo\.lock: The lockfile lists no package/));
});
