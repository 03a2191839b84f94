import assert from "node:assert/strict";
import { parseRequirement } from "../../../shared/repository/packages/ecosystems/python/requirements.ts";
import { Repository } from "../../../shared/repository/packages/index.ts";
import { folderWith, inFolder } from "../../support/folders.js";
import { effectOfEdit, graphOf } from "../../support/graph.js";

const project = (name, more = "") => `[project]\nname = "${name}"\n${more}`;
/** The package b, with these files in its folder, beside the package a. */
const withFiles = (files) =>
  graphOf({
    "a/pyproject.toml": project("a"),
    ...inFolder("b", files),
  });
const pyproject = (more) => ({ "pyproject.toml": project("b", more) });
const setupCfg = (more) => ({ "setup.cfg": `[metadata]\nname = b\n${more}` });
const setupPy = (more, before = "") => ({ "setup.py": `${before}\nsetup(name="b", ${more})` });
const DYNAMIC = 'dynamic = ["dependencies"]\n';

describe("the dependencies of a Python project", () => {
  const forBuild = [
    pyproject('[build-system]\nrequires = ["a"]'),
    pyproject('optional-dependencies.x = ["a"]'),
    { ...pyproject(`${DYNAMIC}[tool.hatch.metadata.hooks.r]\nfiles = ["r.txt"]`), "r.txt": "a" },
    { ...pyproject(`${DYNAMIC}[tool.hatch.metadata.hooks.r]\nfilename = "r.txt"`), "r.txt": "a" },
    { ...pyproject(`${DYNAMIC}[tool.setuptools.dynamic]\ndependencies.file = ["r.txt"]`), "r.txt": "a" },
    { ...pyproject('[tool.setuptools.dynamic]\noptional-dependencies.x.file = "r.txt"'), "r.txt": "a" },
    pyproject(`${DYNAMIC}[tool.poetry.dependencies]\npython = "3"\na = "1"`),
    pyproject('dependencies = ["x"]\n[tool.uv.sources]\nX = { path = "../a" }'),
    { ...pyproject(DYNAMIC), ...setupCfg("[options]\ninstall-requires =\n  x\n# comment\n  a") },
    setupCfg("[options]\nsetup_requires: a"),
    setupCfg("[options.extras_require]\nx = a"),
    setupPy('setup_requires=["a"]'),
    setupPy('extras_require={"x": ["a"]}'),
    { ...setupPy('install_requires=load("requirements/base.in")'), "requirements/base.in": "a" },
  ];
  const forTests = [
    pyproject('[dependency-groups]\nx = ["a"]'),
    pyproject('[tool.uv]\ndev-dependencies = ["a"]'),
    pyproject('[tool.pdm.dev-dependencies]\nx = ["a"]'),
    pyproject('[tool.poetry.dev-dependencies]\na = "1"'),
    setupCfg("[options]\ntests_require = a"),
    setupPy('tests_require=["a"]'),
    ...["dev_requirements", "requirements-dev", "requirements-test", "test-requirements"].map((name) => ({
      ...pyproject(),
      [`${name}.txt`]: "a",
    })),
  ];
  const none = [
    setupCfg("[options]\npackages = a"),
    ...["git", "url", "index"].map((key) => pyproject(`dependencies = ["a"]\n[tool.uv.sources]\na.${key} = "x"`)),
    { ...pyproject('dependencies = ["a"]'), "poetry.lock": '[[package]]\nname = "a"' },
    { ...pyproject('dependencies = ["a"]'), "poetry.lock": '[[package]]\nname = "a"\nsource.type = "legacy"' },
  ];
  for (const [needs, cases] of Object.entries({ a: forBuild, "a (tests)": forTests, "": none }))
    for (const files of cases)
      it(`are "${needs}" for ${JSON.stringify(files)}`, () => {
        const graph = withFiles(files);
        assert.equal(graph.needs("b"), needs);
        assert.deepEqual(graph.assumptions, []);
      });

  const gaps = [
    [
      setupCfg("[options]\ninstall_requires = file: gone.txt"),
      "b/setup.cfg: Its requirements file b/gone.txt cannot be read.",
    ],
    [setupPy("**more"), "b/setup.py: setup.py computes install_requires."],
    [setupPy("extras_require=load()"), "b/setup.py: setup.py computes extras_require."],
  ];
  for (const [files, reason] of gaps)
    it(`are assumed for ${reason}`, () => assert.deepEqual(withFiles(files).assumptions, [`${reason} [a b]`]));

  it("include a path that holds no package", () => {
    assert.equal(withFiles({ ...pyproject(), "dev_requirements.txt": "../x" }).useOf("b", "x/y.py"), "tests");
  });

  it("include the files that a list of test requirements names", () => {
    const files = {
      ...pyproject(),
      "dev_requirements.txt": " -c ../pins.txt\n--requirement=https://a.example/r.txt",
      "../pins.txt": "a\n-c pins.txt",
    };
    assert.equal(withFiles(files).useOf("b", "pins.txt"), "tests");
    assert.equal(withFiles(files).needs("b"), "");
  });

  it("may go on in the next line of a file", () => {
    assert.equal(withFiles({ ...pyproject(), "dev_requirements.txt": "-e \\\n ../a" }).needs("b"), "a (tests)");
  });
});

describe("a Python requirement", () => {
  const repository = new Repository(folderWith());
  const cases = {
    "  My_Lib.x[a] >= 1 # ../c": "my-lib-x",
    "--editable=../libs/My_Lib[test]": "my-lib at libs/My_Lib",
    "-e . ; python_version > '3'": "- at b",
    "libs/a": "a at b/libs/a",
    "x[a]@file:../a#egg=x": "x at a",
    "x @ {root:uri}/../a": "x at a",
    "x @ file:///${PROJECT_ROOT}/../a": "x at a",
    "file:///opt/a": "a",
    "x @ https://a.example/x.zip": "x from elsewhere",
    "git+https://a.example/x.git": "",
    "--no-index": "",
  };
  const describeOne = ({ name, folder, isElsewhere }) =>
    [name, folder && `at ${folder}`, isElsewhere && "from elsewhere"].filter(Boolean).join(" ");
  for (const [line, meaning] of Object.entries(cases))
    it(`means "${meaning}" as ${line}`, () =>
      assert.equal(parseRequirement(line, "b", false, repository).map(describeOne).join(), meaning));
});

describe("a Python package", () => {
  const PRIVATE = '"Private :: Do Not Upload"';
  const unpublished = [
    pyproject(`classifiers = [${PRIVATE}]`),
    pyproject(`[tool.poetry]\nclassifiers = [${PRIVATE}]`),
    setupPy(`classifiers=[${PRIVATE}]`),
    setupCfg(`classifiers = ${PRIVATE}`),
    pyproject("[tool.uv]\npackage = false"),
    pyproject("[tool.poetry]\npackage-mode = false"),
  ];
  for (const files of unpublished)
    it(`is not published with ${JSON.stringify(files)}`, () =>
      assert.equal(withFiles(files).node("b").isPublished, false));
  it("is published otherwise", () =>
    assert.equal(withFiles(pyproject('classifiers = ["Typed"]')).node("b").isPublished, true));

  const readmes = [
    pyproject('readme = "README.x"'),
    pyproject('readme.file = "README.x"'),
    pyproject('[tool.poetry]\nreadme = ["README.x", "b"]'),
    setupCfg("long_description = file: README.x, b"),
    setupPy('long_description=load("README.x")'),
  ];
  for (const files of readmes)
    it(`has the readme of ${JSON.stringify(files)}`, () =>
      assert.equal(withFiles(files).node("b").readme, "b/README.x"));

  it("has the changelog and the fragments that towncrier names", () => {
    const { changelog, fragmentFolder } = withFiles(
      pyproject('[tool.towncrier]\nfilename = "N.md"\ndirectory = "notes"'),
    ).node("b");
    assert.deepEqual({ changelog, fragmentFolder }, { changelog: "b/N.md", fragmentFolder: "b/notes" });
  });

  const SOURCE = '__version__ = "1"';
  const versions = [
    setupCfg("version = 1"),
    pyproject('[tool.poetry]\nversion = "1"'),
    { ...pyproject('[tool.pdm.version]\npath = "x.py"'), "x.py": SOURCE },
    ...["x/y.py", "x/y/__init__.py", "src/x/y/__init__.py"].map((file) => ({
      ...pyproject('[tool.setuptools.dynamic]\nversion.attr = "x.y.__version__"'),
      [file]: SOURCE,
    })),
    { ...setupCfg("version = attr: gone.V"), "x/_version.py": SOURCE, "x/_version.pyi": '__version__ = "2"' },
  ];
  for (const files of versions)
    it(`has the version of ${JSON.stringify(files)}`, () => assert.equal(withFiles(files).node("b").version, "1"));

  for (const tool of [
    '[tool.hatch.version]\nsource = "vcs"',
    '[tool.pdm.version]\nsource = "scm"',
    '[tool.hatch.version]\nsource = "uv-dynamic-versioning"',
  ])
    it(`has no version with ${JSON.stringify(tool)}`, () =>
      assert.equal(withFiles({ ...pyproject(tool), "_version.py": SOURCE }).node("b").version, ""));

  it("is not a module that is only called setup.py", () => {
    assert.deepEqual(withFiles({ "setup.py": "def setup(app): pass", "__init__.py": "" }).packages, ["a"]);
    assert.deepEqual(withFiles({ ...setupPy(""), "__init__.py": "" }).packages, ["a", "b"]);
  });

  it("is still one when its pyproject.toml is broken", () =>
    assert.deepEqual(withFiles(pyproject("x =")).packages, ["a", "b"]));
  it("is tested by its folder", () => assert.equal(withFiles(pyproject()).testCommand("a", "b"), "python a b"));
});

describe("a uv workspace", () => {
  const locked = (name, more) => `[[package]]\nname = "${name}"\n${more}\n`;
  const FILES = {
    "pyproject.toml":
      '[tool.uv.workspace]\nmembers = ["*"]\nexclude = ["c"]\n[tool.ruff]\nline = 80\n[build-system]\nrequires = ["flit"]',
    "a/pyproject.toml": project("a"),
    "b/pyproject.toml": project("b"),
    "c/pyproject.toml": project("c"),
    "uv.lock": `version = 1\nrequires-python = ">=3.9"\n[manifest]\nrequirements = [{ name = "make" }]\ndependency-groups.dev = [{ name = "lint" }]\n${[
      locked("a", 'source.editable = "a"\noptional-dependencies.x = [{ name = "pad", version = "1.1" }]'),
      locked("b", 'source.virtual = "b"\ndependencies = [{ name = "pad", version = "2.1" }]'),
      locked("pad", 'version = "1.1"\nsdist.hash = "old"'),
      locked("pad", 'version = "2.1"\nsource.registry = "first"'),
      locked("lint", 'version = "3.1"'),
      locked("make", 'version = "4.1"'),
    ].join("")}`,
  };
  const both = (effect) => ({ a: effect, b: effect });
  const cases = [
    ["uv.lock", "one of two versions", /1\.1/g, "1.2", { a: "pad 1.1 to 1.2" }],
    ["uv.lock", "a hash", "old", "new", { a: "pad 1.1 resolves differently" }],
    ["uv.lock", "a registry", "first", "second", { b: "pad 2.1 resolves differently" }],
    ["uv.lock", "a tool of the root", "3.1", "3.2", both("lint 3.1 to 3.2 (tests)")],
    ["uv.lock", "a requirement of the root", "4.1", "4.2", both("make 4.1 to 4.2 (tests)")],
    ["uv.lock", "Python's version", "3.9", "3.10", both("its settings changed")],
    ["uv.lock", "a member's entry", 'name = "b"', 'name = "x"', { b: "it does not say what this package uses" }],
    ["pyproject.toml", "a tool's settings", "80", "120", both("its settings changed")],
    ["pyproject.toml", "the root's own build", "flit", "hatch", {}],
  ];
  for (const [file, what, from, to, effects] of cases)
    it(`passes on a change of ${what} in ${file}`, () =>
      assert.deepEqual(effectOfEdit(FILES, file, from, to), effects));
});

describe("poetry.lock", () => {
  const FILES = {
    "pyproject.toml": '[tool.poetry]\nname = "a"\ndependencies.pad = "*"',
    "poetry.lock":
      '[[package]]\nname = "pad"\nversion = "1"\nsource.url = "first"\n[[package]]\nname = "pad"\nversion = "2"\n[metadata]\npython-versions = "3.9"',
  };
  const effect = (from, to) => effectOfEdit(FILES, "poetry.lock", from, to)["."];

  it("names each version of a package", () => assert.equal(effect('"2"', '"3"'), "pad 1 and 2 to 1 and 3"));
  it("passes on a new source", () => assert.equal(effect("first", "second"), "pad 1 and 2 resolves differently"));
  it("passes on Python's version", () => assert.equal(effect("3.9", "3.10"), "its settings changed"));
  it("is refused when it lists nothing", () =>
    assert.throws(() => effect(/[^]+/, ""), /poetry\.lock: The lockfile lists no package/));
});
