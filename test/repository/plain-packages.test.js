// Folders whose build system has no reader, and manifests that lie inside other packages.
import assert from "node:assert/strict";
import { checkedPackages, Repository } from "../../shared/repository/packages/index.ts";
import { cases, changed, selected } from "../support/affected.js";
import { folderWith } from "../support/folders.js";
import { engsys } from "../support/processes.js";

describe("plain packages", () => {
  // Each gives a manifest's name, and its text for a package with a dependency and one for tests.
  const systems = {
    Composer: [
      "composer.json",
      (name, build, test) => ({
        name: `x/${name}`,
        require: { [`x/${build}`]: "*" },
        "require-dev": { [`x/${test}`]: "*" },
      }),
    ],
    Dart: [
      "pubspec.yaml",
      (name, build, test) => `name: ${name}\ndev_dependencies:\n  ${test}: any\ndependencies:\n  ${build}: any\n`,
    ],
    RubyGems: [
      "x.gemspec",
      (name, build, test) => `s.name = "${name}"\ns.add_development_dependency "${test}"\ns.add_dependency "${build}"`,
    ],
    Mix: [
      "mix.exs",
      (name, build, test) =>
        `[app: :${name}, deps: [{:${test}, in_umbrella: true, only: :test}, {:${build}, in_umbrella: true}]]`,
    ],
  };
  for (const [label, [file, manifest]] of Object.entries(systems)) {
    it(`of ${label} are tied by name, and for tests only one step`, async () => {
      const files = {
        [`a/${file}`]: manifest("one", "z", "z"),
        [`b/${file}`]: manifest("two", "one", "z"),
        [`c/${file}`]: manifest("three", "z", "two"),
        [`d/${file}`]: manifest("four", "three", "z"),
      };
      assert.equal(await selected(files, { "a/x": "" }), "a b c");
    });
  }

  for (const file of ["build.sbt", "Package.swift", "Chart.yaml", "net.tf", "CMakeLists.txt", "MODULE.bazel"]) {
    it(`with a ${file} are tied by path`, async () =>
      assert.equal(
        await selected({ [`a/${file}`]: "", [`b/${file}`]: '"../a"', [`c/${file}`]: "" }, { "a/x": "" }),
        "a b",
      ));
  }

  it("are named in the log by their build systems", async () => {
    const cwd = changed({ "a/main.tf": "", "b/composer.json": {} }, {});
    const { stdout } = await engsys(["affected", "--uncommitted"], { cwd });
    assert.match(stdout, /^Build systems that are read only for names and references: Composer and Terraform\.$/m);
  });

  it("are checked only where their language is named", () => {
    const repository = new Repository(folderWith({ "a/composer.json": { name: "x/a" } }));
    const find = (languages) =>
      checkedPackages(repository, [""], repository.foldersUnder([""]), languages).packages.map(({ name }) => name);
    assert.deepEqual(find(undefined), []);
    assert.deepEqual(find(["php"]), ["x/a"]);
  });
});

cases(
  "plain manifests among others",
  {
    "native/CMakeLists.txt": "",
    "native/sub/CMakeLists.txt": "",
    "port/vcpkg.json": { name: "port" },
    "port/CMakeLists.txt": "",
    "svc/go.mod": "module svc",
    "svc/chart/Chart.yaml": "name: svc",
    "svc/testdata/composer.json": {},
    "svc/vendor/x/composer.json": {},
    "sql/one/a.sql": "",
    "sql/two/deep/a.sql": "-- ../../one/a.sql",
  },
  [
    ["make one package of a CMake tree", "native/sub/a.c", "native"],
    ["yield to a reader's package in their folder", "port/a.c", "port"],
    ["leave their files to the package around them too", "svc/chart/values.yaml", "svc svc/chart"],
    ["are no package in a fixture", "svc/testdata/a.php", "svc"],
    ["are no package in vendor", "svc/vendor/x/a.php", "svc"],
    ["are left out by language", "native/a.c", "port svc", { language: "go,cpp", unownedFiles: "all" }],
    [
      "are joined by the folders of includePackages",
      "sql/one/a.sql",
      "sql/one sql/two",
      { includePackages: ["sql/*"] },
    ],
  ],
);

cases(
  "an Nx repository without workspaces",
  {
    "nx.json": {},
    "package.json": { private: true, dependencies: { pad: "1" } },
    "tsconfig.base.json": { compilerOptions: { paths: { "@x/dates": ["libs/dates/index.ts"] } } },
    "libs/dates/package.json": { name: "@x/dates" },
    "libs/dates/project.json": { name: "dates", tags: ["lib"] },
    "libs/dates/index.ts": "",
    "libs/text/project.json": { name: "text", tags: ["lib"] },
    "apps/diary/project.json": { name: "diary" },
    "apps/diary/main.ts": 'import "@x/dates"',
    "apps/e2e/project.json": { implicitDependencies: ["di*"] },
    "apps/docs/package.json": { name: "docs", nx: { implicitDependencies: ["tag:lib", "!dates"] } },
  },
  [
    ["follows aliases and implicit dependencies", "libs/dates/a.ts", "apps/diary apps/e2e libs/dates"],
    ["follows tags", "libs/text/a.ts", "apps/docs libs/text"],
    [
      "gives the root's dependencies to every project",
      ["package.json", '"1"', '"2"'],
      ". apps/diary apps/docs apps/e2e libs/dates libs/text",
    ],
  ],
);
cases("a project.json without Nx", { "a/project.json": {}, "b/go.mod": "module b" }, [["is no package", "a/x", ""]]);

const crate = (name, more = "") => `[package]\nname = "${name}"\n${more}`;
cases(
  "packages of several languages in one place",
  {
    "package.json": { private: true, workspaces: ["apps/*"] },
    "Cargo.toml": '[workspace]\nmembers = ["engine", "wheel", "apps/desk/native"]',
    "engine/Cargo.toml": crate("engine"),
    "codec/Cargo.toml": crate("codec"),
    "apps/desk/package.json": { name: "desk" },
    "apps/desk/native/Cargo.toml": crate("native", '[dependencies]\nengine.path = "../../../engine"'),
    "apps/addon/package.json": { name: "addon", dependencies: { desk: "*" } },
    "apps/addon/rust/Cargo.toml": crate("rust", '[workspace]\n[dependencies]\ncodec.path = "../../../codec"'),
    "apps/addon/sample/package.json": { name: "sample", dependencies: { a: "file:../../../wheel" } },
    "apps/last/package.json": { name: "last", dependencies: { addon: "*" } },
    "wheel/Cargo.toml": crate("ffi", '[dependencies]\ncodec.path = "../codec"'),
    "wheel/pyproject.toml": '[project]\nname = "quick"',
    "report/pyproject.toml": '[project]\nname = "report"\ndependencies = ["quick"]',
  },
  [
    [
      "keep a member of another workspace, and build the package around it",
      "engine/a.rs",
      "apps/addon apps/desk apps/desk/native apps/last engine",
    ],
    [
      "give a folded binding's edges to its package, and need each other in one folder",
      "codec/a.rs",
      "apps/addon apps/last codec report wheel wheel",
    ],
    ["give a folded sample's edges to its package's tests", "wheel/a.py", "apps/addon report wheel wheel"],
  ],
);
