import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { formatDiagnostic } from "../../shared/base/diagnostics/index.ts";
import {
  checkedPackages,
  openRepository,
  parseLanguage,
  readPackageProperties,
  Repository,
} from "../../shared/repository/packages/index.ts";
import { folderWith } from "../support/folders.js";
import { graphOf } from "../support/graph.js";

function discover(files) {
  const repository = new Repository(folderWith(files));
  const { packages, problems } = checkedPackages(repository, [""], repository.foldersUnder([""]));
  return {
    found: packages.map(({ folder, name, version }) => `${folder} ${name}@${version}`),
    problems: problems.map((problem) => formatDiagnostic(problem)),
  };
}
const pom = (name, more = "") =>
  `<project xmlns="urn:x"><artifactId>${name}</artifactId><version>1</version>${more}</project>`;

describe("package discovery", () => {
  const cases = {
    js: [
      {
        "a/package.json": '\ufeff{ // c\n"name": "a", "version": "1" }',
        "a/b/package.json": {},
        "node_modules/x/package.json": {},
      },
      ["a/b undefined@undefined", "a a@1"],
    ],
    python: [
      {
        "a/setup.py":
          'NAME: str = "a"  # setup(name="no")\nif x:\n    NAME = "no"\n"""setup(name="no")"""\nsetuptools.setup(extras=dict(name="no"), name=NAME, version="1." + x)',
        "a/version.py": 'VERSION = "no"',
        "a/x/y/z/_version.py": 'VERSION = "no"',
        "a/z/_version.py": "VERSION = '1.0b1'",
        "b/pyproject.toml": '[project]\nname = "b"\nversion = "2"',
        "b/setup.py": "setup()",
        "c/pyproject.toml": "[tool.black]",
      },
      ["a a@1.0b1", "b b@2"],
    ],
    java: [
      {
        "pom.xml": pom("root", "<packaging>pom</packaging>"),
        "a/pom.xml": pom("a"),
        "b/pom.xml": pom("b", "<packaging>JAR</packaging>"),
      },
      ["a a@1", "b b@1"],
    ],
    "java in the Azure SDK": [
      {
        "a/pom.xml": pom("a"),
        "b/pom.xml": pom("b", "<parent><artifactId>azure-client-sdk-parent</artifactId></parent>"),
      },
      ["b b@1"],
    ],
    "java under an Azure root": [{ "pom.xml": pom("root", "<groupId>com.azure</groupId>"), "a/pom.xml": pom("a") }, []],
    net: [
      {
        "A/src/A.csproj":
          '\n<?xml version="1.0"?><Project><ItemGroup><X><Version>9</Version></X></ItemGroup><PropertyGroup/><PropertyGroup><Version> 1 </Version></PropertyGroup></Project>',
        "A/Tests/x/T.csproj": "<Project/>",
        "A/x/A.TESTS.csproj": "<Project/>",
        "Top.csproj": "<Project/>",
      },
      ["A A@1", " Top@"],
    ],
    swift: [{ "Kit/Kit.xcodeproj/project.pbxproj": 'MARKETING_VERSION = "1.0.0-beta.1";' }, ["Kit Kit@1.0.0-beta.1"]],
    go: [
      {
        "a/go.mod": "// module no\nmodule example.com/a/v2 // c\n",
        "a/version.go": 'const moduleVersion = "v2.1.0"',
        "b/go.mod": 'module "b"',
      },
      ["a example.com/a/v2@2.1.0", "b b@"],
    ],
    rust: [
      {
        "Cargo.toml": '[workspace.package]\nversion = "3.0.0"',
        "x/a/Cargo.toml": '[package]\nname = "a"\nversion.workspace = true',
      },
      ["x/a a@3.0.0"],
    ],
    cpp: [{ "a/vcpkg.json": { name: "a", "version-semver": "1.2.3" } }, ["a a@1.2.3"]],
  };
  for (const [name, [files, found]] of Object.entries(cases))
    it(`reads ${name}`, () => assert.deepEqual(discover(files), { found, problems: [] }));

  it("goes on past broken manifests, giving their lines", () => {
    const { found, problems } = discover({
      "j/package.json": '{\n"name": }',
      "m/pom.xml": "<a>\n<b></a>",
      "r/Cargo.toml": "[package]\nname =",
      "n/s/N.csproj": "<a>".repeat(1e5),
    });
    assert.deepEqual(
      found.map((line) => line.split(" ")[0]),
      ["j", "n/s", "r"],
    );
    assert.deepEqual(problems.map((problem) => /^[^:]+(:\d+)?/.exec(problem)[0]).sort(), [
      "j/package.json:2",
      "m/pom.xml:2",
      "n/s/N.csproj",
      "r/Cargo.toml:2",
    ]);
  });

  it("visits overlapping starts once, and follows no link", () => {
    const root = folderWith({ "a/b/x": "", "a/.git/x": "", "c/x": "" });
    symlinkSync(root, join(root, "a/loop"), "junction");
    assert.deepEqual(
      Array.from(new Repository(root).foldersUnder(["a/b", "a", "a"]), ({ path }) => path),
      ["a", "a/b"],
    );
  });
});

describe("names and versions in source code", () => {
  const goModule = (source) => ({ "go.mod": "module a", "version.go": source });
  const cases = [
    ["a computed version", { "setup.py": 'setup(name="a", version=(M + ".2.0"))' }, "a@undefined"],
    ["an extended version", { "setup.py": 'V = "1.0"\nV += ".1"\nsetup(name="a", version=V)' }, "a@undefined"],
    ["adjacent literals", { "setup.py": 'setup(name=("a-"\n "b"), version="1" ".0")' }, "a-b@1.0"],
    [
      "a virtual environment",
      {
        "setup.py": 'setup(name="a")',
        "a/version.py": 'VERSION = "1"',
        ".tox/_version.py": 'VERSION = "8"',
        "env/pyvenv.cfg": "",
        "env/x/_version.py": 'VERSION = "9"',
      },
      "a@1",
    ],
    ["a protocol's version in Go", { "go.mod": "module a", "constants.go": 'const apiVersion = "v9.0.0"' }, "a@"],
    ["a Go constant of another name", goModule('const sdkVersion = "v1.2.3"'), "a@1.2.3"],
    ["a vendored Go module", { "go.mod": "module a", "vendor/x/version.go": 'const Version = "v9.0.0"' }, "a@"],
    [
      "a setuptools attribute",
      { "setup.cfg": "[metadata]\nname = a\nversion = attr: a.b.V", "src/a/b.py": 'V = "3"' },
      "a@3",
    ],
    [
      "Hatch's version file",
      { "pyproject.toml": '[project]\nname = "a"\n[tool.hatch.version]\npath = "x.py"', "x.py": '__version__ = "4"' },
      "a@4",
    ],
    [
      "a version from tags",
      { "pyproject.toml": '[project]\nname = "a"\n[tool.setuptools_scm]', "_version.py": 'VERSION = "9"' },
      "a@",
    ],
    ["a typed Go constant without a v", goModule('const Version string = "1.2.3"'), "a@1.2.3"],
    [
      "Go comments",
      goModule(
        '// Version = "v0.1.0"\n/* Version = "v0.2.0" */ const u, Version = "//", 1\nconst moduleVersion = "v1.2.3"',
      ),
      "a@1.2.3",
    ],
  ];
  for (const [name, files, expected] of cases)
    it(`are right despite ${name}`, () => assert.deepEqual(discover(files).found, [` ${expected}`]));

  it("do not come from a nested Go module", () => {
    const files = { "go.mod": "module a", "b/go.mod": "module b", "b/version.go": 'const Version = "v2.0.0"' };
    assert.deepEqual(discover(files).found, ["b b@2.0.0", " a@"]);
  });
});

describe("the packages below a folder", () => {
  const FILES = {
    ".git/HEAD": "",
    "Cargo.toml": '[workspace.package]\nversion = "3"',
    "x/y/a/Cargo.toml": '[package]\nname = "a"\nversion.workspace = true',
    "x/package.json": "{",
  };
  function below(folder) {
    const repository = openRepository(join(folderWith(FILES), folder));
    return { repository, ...checkedPackages(repository, [""], repository.foldersUnder([""])) };
  }

  it("inherit from files above it, up to the checkout's top", () =>
    assert.deepEqual(
      below("x/y").packages.map(({ version }) => version),
      ["3"],
    ));
  it("leave out the problems of files above it", () => assert.deepEqual(below("x/y").problems, []));

  it("may name a path as far up as the checkout's top, and no farther", () => {
    const { repository } = below("x/y");
    assert.equal(repository.locate("a", "../../../z"), "../../z");
    assert.equal(repository.locate("a", "../../../../z"), undefined);
    assert.equal(repository.locate("", "../y/a"), "a");
  });

  it("have each folder above a file that lies outside", () => {
    const { repository } = below("x/y");
    assert.deepEqual(repository.foldersAbove("a/b"), ["a", "", "..", "../.."]);
    assert.deepEqual(repository.foldersAbove("../../z/b"), ["../../z", "../.."]);
  });

  for (const folder of [
    "test",
    "x/Tests",
    "testdata",
    "fixture",
    "test-fixtures",
    "__tests__",
    "__fixtures__",
    "e2e",
    "src/it",
  ])
    it(`are not published below ${folder}`, () =>
      assert.equal(graphOf({ [`${folder}/a/package.json`]: { name: "a" } }).node(`${folder}/a`).isPublished, false));

  it("are published among tests when they keep a changelog", () => {
    assert.equal(
      graphOf({ "test/a/package.json": { name: "a" }, "test/a/CHANGELOG.md": "" }).node("test/a").isPublished,
      true,
    );
  });

  it("are of a language that is known, or the nearest is offered", () =>
    assert.throws(
      () => parseLanguage("rusty"),
      /The language must be js, .* or .*, but is "rusty"\. Did you mean "rust"\?/,
    ));
});

describe("a folder of package properties", () => {
  it("has its JSON files read in name order, at any depth", () => {
    const cwd = folderWith({
      "p/B.JSON": { DirectoryPath: "b" },
      "p/a/x.json": { DirectoryPath: "a" },
      "p/c.json": { DirectoryPath: "c" },
      "p/a.json.txt": "",
    });
    assert.deepEqual(
      readPackageProperties(join(cwd, "p"), cwd).map(({ values }) => values.DirectoryPath),
      ["a", "b", "c"],
    );
  });

  it("names a file that is wrong", () => {
    const cwd = folderWith({ "p/a.json": { DirectoryPath: 1 } });
    assert.throws(() => readPackageProperties(join(cwd, "p"), cwd), { message: /^p\/a\.json:2:/ });
  });

  it("is named when it cannot be read", () => {
    const cwd = folderWith();
    assert.throws(() => readPackageProperties(join(cwd, "p"), cwd), {
      message: /^p: Cannot read the package properties folder: \w/,
    });
  });
});
