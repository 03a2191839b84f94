import assert from "node:assert/strict";
import { listUnreadSystems, nameOfPackage, registryPageOf } from "../../../shared/repository/packages/index.ts";
import { graphOf } from "../../support/graph.js";

describe("a vcpkg port", () => {
  const port = (manifest, files) => graphOf({ "a/vcpkg.json": manifest, ...files }).node("a");
  const header = (label) => ({
    "a/src/private/package_version.hpp": `#define A_VERSION_MAJOR 1\n#define A_VERSION_MINOR 20\n#define A_VERSION_PATCH 3\n#define A_VERSION_PRERELEASE "${label}"`,
  });

  for (const key of ["version", "version-semver", "version-date", "version-string"])
    it(`has its ${key}`, () => assert.equal(port({ [key]: "1" }).version, "1"));

  it("has the version of its header, if it has one", () => {
    assert.equal(port({ version: "0" }, header("")).version, "1.20.3");
    assert.equal(port({ version: "0" }, header("beta.1")).version, "1.20.3-beta.1");
  });

  it("is published only with a name and a version", () => {
    assert.equal(port({ name: "a", version: "1" }).isPublished, true);
    assert.equal(port({ name: "a" }).isPublished, false);
  });

  it("depends on what its features need", () => {
    assert.equal(
      graphOf({ "a/vcpkg.json": { name: "a" }, "b/vcpkg.json": { features: { x: { dependencies: ["a"] } } } }).needs(
        "b",
      ),
      "a",
    );
  });

  it("is not the template beside a CMake project", () => {
    assert.equal(graphOf({ "a/CMakeLists.txt": "", "a/vcpkg/vcpkg.json": {} }).node("a/vcpkg"), undefined);
  });
});

describe("an Xcode project", () => {
  it("depends on another by its whole name", () => {
    const files = {
      "my-kit/a.xcodeproj/project.pbxproj": "",
      "app/a.xcodeproj/project.pbxproj": "../my-kit.xcodeproj",
    };
    assert.equal(graphOf(files).needs("app"), "my-kit");
  });
});

describe("a plain package's manifest", () => {
  const cases = [
    ["composer.json", '{"name":"shop/cart"}', "php", "shop/cart", "Composer"],
    ["pubspec.yaml", "# x\nname: 'cart'", "dart", "cart", "Dart"],
    ["x.gemspec", "s.name='cart'", "ruby", "cart", "RubyGems"],
    ["mix.exs", "app: :cart", "elixir", "cart", "Mix"],
    ["build.sbt", "", "scala", "a", "sbt"],
    ["Package.swift", 'name: "cart"', "swiftpm", "cart", "SwiftPM"],
    ["Chart.yaml", "name: cart", "helm", "cart", "Helm"],
    ["x.tf", "", "terraform", "a", "Terraform"],
    ["CMakeLists.txt", "", "cmake", "a", "CMake"],
    ["MODULE.bazel", "", "bazel", "a", "Bazel"],
    ["WORKSPACE", "", "bazel", "a", "Bazel"],
  ];
  for (const [file, text, language, name, label] of cases) {
    it(`${file} makes a package of ${label}`, () => {
      const item = graphOf({ [`a/${file}`]: text }).node("a");
      assert.equal(item.language, language);
      assert.equal(nameOfPackage(item), name);
      assert.deepEqual(listUnreadSystems([item]), [label]);
    });

    it(`${file} is not a longer name`, () => {
      const longer = file.startsWith("x.") ? {} : { [`b/x${file}`]: text };
      assert.deepEqual(graphOf({ [`a/${file}x`]: text, ...longer }).packages, []);
    });
  }

  it("gives its folder to the user's own script", () =>
    assert.equal(graphOf({ "a/x.tf": "" }).testCommand("a"), "other a"));

  const twins = [
    ["build.sbt", "pom.xml", "<project/>", "java"],
    ["CMakeLists.txt", "vcpkg.json", "{}", "cpp"],
    ["Package.swift", "a.xcodeproj/project.pbxproj", "", "swift"],
  ];
  for (const [plain, file, text, language] of twins)
    it(`${plain} gives way to ${file}`, () => {
      const graph = graphOf({ [`a/${plain}`]: "", [`a/${file}`]: text });
      assert.deepEqual(graph.packages, ["a"]);
      assert.equal(graph.node("a").language, language);
    });
});

describe("an Nx project", () => {
  const FILES = {
    "nx.json": {},
    "package.json": { name: "top" },
    "a/project.json": { name: "x/a" },
    "b/project.json": { implicitDependencies: ["*"] },
  };

  for (const file of ["package.json", "package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock"])
    it(`is built from the root's ${file}`, () => assert.equal(graphOf(FILES).useOf("a", file), "build"));

  it("may depend on every other", () => assert.equal(graphOf(FILES).needs("b"), "a"));
  it("is none outside the folder of an nx.json", () =>
    assert.deepEqual(graphOf({ "x/nx.json": {}, "a/project.json": {} }).packages, []));
});

describe("a package's page in its registry", () => {
  const pages = {
    js: { label: "NPM", url: "https://www.npmjs.com/package/a" },
    rust: { label: "crates.io", url: "https://crates.io/crates/a" },
    go: { label: "Go", url: "https://pkg.go.dev/a" },
    java: { label: "Maven", url: "https://search.maven.org/artifact/g/a" },
    net: { label: "NuGet", url: "https://www.nuget.org/packages/a/", badge: "https://img.shields.io/nuget/vpre/a.svg" },
    cpp: { label: "vcpkg", url: "https://vcpkg.io/en/package/a" },
    swift: undefined,
  };
  for (const [language, page] of Object.entries(pages))
    it(`is ${page?.url ?? "none"} for ${language}`, () => assert.deepEqual(registryPageOf(language, "a", "g"), page));
});
