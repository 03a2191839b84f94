import assert from "node:assert/strict";
import { libraryHost } from "../../shared/base/command/index.ts";
import { Warnings } from "../../shared/base/diagnostics/index.ts";
import {
  affectedCommand,
  affectedPage,
  describeSelection,
  findAffected,
  selectPackages,
} from "../../shared/repository/affected/index.ts";
import { changed, report } from "../support/affected.js";
import { runCommand } from "../support/command-outcome.js";
import { checkOutOnly, repositoryWith } from "../support/git.js";

const needing = (name, dependencies, more) => ({
  [`${name}/package.json`]: {
    name,
    dependencies: Object.fromEntries(dependencies.map((each) => [each, "1"])),
    ...more,
  },
});
const FILES = {
  ...needing("a", []),
  ...needing("b", ["a"]),
  ...needing("c", ["a", "b"]),
  ...needing("d", [], { devDependencies: { b: "1" } }),
  ...needing("e", []),
};
const select = (files, change, options) =>
  selectPackages(
    { base: "main", uncommitted: true, ...options },
    libraryHost({ cwd: changed(files, change) }),
    new Warnings(),
  );
const reasons = async (...args) =>
  (await report(...args)).packages.map(
    ({ path, reason, isDirect }) => `${path}${isDirect ? "" : " (indirect)"}: ${reason}`,
  );

describe("the reason for a package", () => {
  it("tells the way from the change", async () => {
    assert.deepEqual(await reasons(FILES, { "a/test/x": "", "a/y": "", "a/z": "" }), [
      "a: a/y and 2 other files changed",
      "b (indirect): a/y and 2 other files changed in a, needed by b",
      "c (indirect): a/y and 2 other files changed in a, needed by c",
      "d (indirect): a/y and 2 other files changed in a, needed by b, needed by the tests of d",
    ]);
  });

  it("tells only the end of a long way", async () => {
    const chain = Object.assign({}, ...[0, 1, 2, 3, 4, 5, 6].map((i) => needing(`p${i}`, [`p${i - 1}`])));
    const [fifth, sixth] = (await reasons(chain, { "p0/x": "" })).slice(-2);
    assert.match(fifth, /: p0\/x changed in p0, needed by p1,/);
    assert.match(sixth, /: p0\/x changed, \.\.\., needed by p1,/);
  });

  it("names an input, and the line of a reference", async () => {
    const files = { ...needing("a", []), ...needing("b", []), "b/x.js": '\nread("../data.json")', "data.json": "" };
    assert.deepEqual(await reasons(files, { "data.json": "1" }, { dependencies: ["a=data.json"] }), [
      "a: data.json changed, used by a",
      "b: data.json changed, which b/x.js:2 names",
    ]);
  });

  it("says when a dependency is assumed", async () => {
    assert.equal(
      (await reasons({ ...needing("a", []), "b/package.json": "{" }, { "a/x": "" }))[1],
      "b (indirect): a/x changed in a, which b may need",
    );
  });

  it("names the workspace file that adds it", async () => {
    const files = { ...needing("a", []), ...needing("b", []), "package.json": { workspaces: ["a"] } };
    assert.deepEqual(await reasons(files, { "package.json": { workspaces: ["a", "b"] } }), [
      "b: package.json adds b, used by b",
    ]);
  });

  it("names the file that selects all", async () => {
    assert.deepEqual(await reasons(needing("a", []), { x: "" }, { selectAllOn: ["x"] }), [
      "a: x changed, which selectAllOn names",
    ]);
  });

  it("says when all are asked for", async () =>
    assert.deepEqual(await reasons(needing("a", []), {}, { all: true }), ["a: all is set"]));

  it("says that a package in the root may read a loose file, and not that it does", async () => {
    const files = { "setup.py": 'setup(name="top")', ...needing("a", []) };
    assert.deepEqual(await reasons(files, { "tools/x": "" }), [".: tools/x changed, a loose file that top may read"]);
  });
});

describe("the summary of a selection", () => {
  const CHANGE = { "e/x": "", "e/skip": "", "README.md": "", loose: "" };
  const summary = async (options) =>
    describeSelection(await select(FILES, CHANGE, { ignoreChanges: ["skip"], ...options }));

  it("says what became of each file and area", async () => {
    assert.deepEqual(await summary({ unownedFiles: "none", areas: ["one=a/**", "two=e/**"] }), [
      "Compared with main, 4 files changed, which affects 1 of 5 packages.",
      "Areas: one is false and two is true.",
      "Left out by ignoreChanges: e/skip.",
      "Prose and the like, which select nothing: README.md.",
      "In no package, and selecting nothing of their own (see unownedFiles): loose.",
    ]);
  });

  it("says when a file in no package selects all", async () =>
    assert.equal((await summary()).at(-1), "In no package, and selecting all (see unownedFiles): loose."));
});

describe("the warnings of a selection", () => {
  const warnings = async (...args) => (await report(...args)).warnings.map(({ message }) => message);

  it("name a glob that matches no file, and no other", async () => {
    assert.deepEqual(
      await warnings(FILES, { "e/x": "" }, { dependencies: ["a=e/**", "e/x=a"], selectAllOn: ["gone"] }),
      ['"e/x" in dependencies matches the folder of no package.', '"gone" in selectAllOn matches no tracked file.'],
    );
  });

  it("say why a lockfile selects all that use it", async () => {
    const files = { ...FILES, "package.json": { workspaces: ["*"] }, "package-lock.json": {} };
    assert.deepEqual(await warnings(files, { "package-lock.json": "{ }" }), [
      "The lockfile's format is older than 2. So every package that uses the file is selected.",
    ]);
  });

  it("list each place where a dependency is assumed", async () => {
    const files = { "a/setup.py": 'setup(name="a", install_requires=load())' };
    assert.deepEqual(await warnings(files, { "a/x": "" }), [
      "The dependencies of 1 package cannot all be read, so each is taken to need any package that it might.\n  a/setup.py: setup.py computes install_requires.",
    ]);
  });

  it("become an error when a sparse checkout leaves out a manifest", async () => {
    const cwd = repositoryWith(FILES);
    checkOutOnly(cwd, "a");
    await assert.rejects(findAffected({ cwd, all: true }), {
      message: /^b\/package\.json: The sparse checkout leaves this manifest out/,
    });
  });

  it("list 20 places that cannot be read, and count the rest", async () => {
    const broken = (length) => Object.fromEntries(Array.from({ length }, (_, i) => [`p${i}/package.json`, "{"]));
    const linesFor = async (length) =>
      (await warnings(broken(length), { "p0/x": "" })).find((text) => text.startsWith("The dependencies")).split("\n");
    assert.match((await linesFor(20)).at(-1), /package\.json/);
    const [lead, ...places] = await linesFor(21);
    assert.match(lead, /^The dependencies of 21 packages/);
    assert.deepEqual(places.slice(20), ["  and 1 more"]);
  });
});

describe("the table of engsys affected", () => {
  it("has each package's name, folder and reason", async () => {
    const cwd = changed({ "x/package.json": { name: "a" } }, { "x/y": "" });
    const { printed, result } = await runCommand(affectedCommand, { base: "main", uncommitted: true }, { cwd });
    assert.equal(result, "succeeded");
    assert.match(printed, /\nPackage {2}Path {2}Why\n[- ]+\na {8}x {5}x\/y changed\n$/);
  });
});

describe("the drawing of a selection", () => {
  const labels = (page, kind = "\\w+") =>
    Array.from(page.matchAll(new RegExp(`<g class="${kind}">.*>([^<]*)</text>`, "g")), ([, label]) => label);
  let page;
  before(
    async () =>
      (page = affectedPage(
        await select({ ...FILES, "f/package.json": "{", ...needing("g", ["c", "b"]) }, { "a/x": "", "c/test/x": "" }),
      )),
  );

  it("has a box for each cause and package, each column to the right of the one before", () => {
    const boxes = page.matchAll(/<g class="(\w+)">.*<rect x="(\d+)" y="(\d+)" width="(\d+)".*>([^<]*)<\/text>/g);
    assert.deepEqual(
      Array.from(boxes, ([, kind, x, y, width, label]) => `${kind} ${label} at ${x},${y}, ${width} wide`),
      [
        "cause a/x at 2,3, 38 wide",
        "direct a at 121,3, 24 wide",
        "indirect b at 189,3, 24 wide",
        "indirect d at 257,3, 24 wide",
        "indirect g at 257,29, 24 wide",
        "indirect f at 189,55, 24 wide",
        "cause c/test/x at 2,81, 75 wide",
        "direct c at 121,81, 24 wide",
      ],
    );
  });

  it("writes a label inside its box", () => assert.match(page, /<rect x="2" y="3" [^>]*><text x="10" y="17"/));

  it("has a line for each reason, and a faint one for each further dependency", () => {
    const lines = page.matchAll(/<path class="(\w+)" d="([^"]*)"/g);
    assert.deepEqual(
      Array.from(lines, ([, kind, path]) => `${kind} ${path}`),
      [
        "other M145 91C213 91 213 39 257 39",
        "needs M40 13H99V13H121",
        "needs M145 13H167V13H189",
        "tests M213 13H235V13H257",
        "needs M213 13H235V39H257",
        "assumed M145 13H167V65H189",
        "tests M77 91H99V91H121",
      ],
    );
  });

  it("is as large as its boxes", () => assert.match(page, /<svg [^>]*width="283" height="104"/));

  it("lists the packages below, the nearest first", () => {
    assert.deepEqual(page.match(/<tr><td>.*/g).slice(0, 1), [
      "<tr><td>a</td><td><code>a</code></td><td>a/x changed</td></tr>",
    ]);
  });

  it("is left out when nothing is selected", async () =>
    assert.doesNotMatch(affectedPage(await select(FILES, { "README.md": "" })), /<svg/));

  it("shortens a label of more than 44 characters in its middle", async () => {
    const change = { [`a/${"x".repeat(42)}`]: "", [`e/${"y".repeat(43)}`]: "" };
    assert.deepEqual(labels(affectedPage(await select(FILES, change)), "cause"), [
      `a/${"x".repeat(42)}`,
      `e/${"y".repeat(10)}...${"y".repeat(29)}`,
    ]);
  });

  it("puts more than twelve causes in one box", async () => {
    const names = Array.from({ length: 13 }, (_, i) => `p${i}`);
    const files = Object.assign({}, ...names.map((name) => needing(name, [])));
    const causes = async (changedNames, options) =>
      labels(
        affectedPage(await select(files, Object.fromEntries(changedNames.map((name) => [`${name}/x`, ""])), options)),
        "cause",
      );
    assert.equal((await causes(names.slice(1))).length, 12);
    assert.deepEqual(await causes([...names.slice(1), "data"], { dependencies: ["p0=data"] }), [
      "data/x",
      "their own files",
    ]);
  });
});
