import assert from "node:assert/strict";
import { effectOfEdit, graphOf } from "../../support/graph.js";

const ROOT = { private: true, workspaces: ["p/*"] };
const MEMBERS = { "p/a/package.json": { name: "a" }, "p/b/package.json": { name: "b" } };
const workspace = (b, files) =>
  graphOf({ "package.json": ROOT, ...MEMBERS, "p/b/package.json": { name: "b", ...b }, ...files });

describe("the members of a JavaScript workspace", () => {
  const membersWith = (files) => {
    const graph = graphOf({ ...MEMBERS, ...files });
    return graph.packages.filter((folder) => graph.node(folder).workspace).join(" ");
  };
  const pnpm = (text) => ({ "pnpm-workspace.yaml": text });
  const cases = [
    [pnpm('packages:\n# c\n\n  - "p/a"  \n  - p/b\n'), "p/a p/b"],
    [pnpm("packages:\n- p/a # c\n- p/b\n"), "p/a p/b"],
    [pnpm("packages: [p/a]"), "p/a"],
    [{ ...pnpm("packages:\n- p/a\n"), "package.json": ROOT }, "p/a"],
    [{ "package.json": { workspaces: { packages: ["p/*/package.json", "!p/a"] } } }, "p/b"],
    [{ "lerna.json": { packages: ["p/b"] } }, "p/b"],
    [{ "lerna.json": {}, "packages/c/package.json": {} }, "packages/c"],
    [pnpm("packages: ["), "p/a p/b"],
  ];
  for (const [files, members] of cases)
    it(`are ${members} with ${JSON.stringify(files)}`, () => assert.equal(membersWith(files), members));

  it("name the line of a broken workspace file", () => {
    assert.match(graphOf(pnpm("a: 1\nb: : :\n")).problems[0], /^pnpm-workspace\.yaml:2:\d+: Invalid YAML: \w/);
  });

  for (const text of ["[]", "1", "null"])
    it(`name a package.json that holds ${text}`, () => {
      assert.deepEqual(graphOf({ "package.json": text }).problems, [
        "package.json:1:1: The file does not hold a JSON object.",
      ]);
    });
});

describe("the dependencies of a JavaScript package", () => {
  for (const range of ["file:../a", "link:../a", "portal:../a", "workspace:../a", "../a", "npm:a@1"])
    it(`include ${range}`, () =>
      assert.equal(workspace({ optionalDependencies: { x: range } }).needs("p/b"), "., p/a"));

  it("include a path that holds no package", () => {
    assert.equal(workspace({ devDependencies: { x: "file:../../x.tgz" } }).useOf("p/b", "x.tgz"), "tests");
  });

  it("are assumed when a workspace range names no member", () => {
    assert.deepEqual(workspace({ dependencies: { x: "workspace:*" } }).assumptions, [
      'p/b/package.json: No member is named "x". [p/a p/b]',
    ]);
  });

  for (const file of [".npmrc", ".yarnrc", ".pnpmfile.cjs", "bunfig.toml"])
    it(`include the root's ${file}`, () => assert.equal(workspace({}).useOf(".", file), "build"));
});

describe("a JavaScript package", () => {
  it("is published when it has a name and is not private", () => {
    assert.equal(workspace({}).node("p/b").isPublished, true);
    assert.equal(workspace({ private: "true" }).node("p/b").isPublished, false);
    assert.equal(workspace({ name: undefined }).node("p/b").isPublished, false);
  });

  it("has the source that its repository key gives", () => {
    assert.equal(workspace({ repository: "o/r" }).node("p/b").source.url, "o/r");
    assert.deepEqual(workspace({ repository: { url: "u", directory: "d" } }).node("p/b").source, {
      url: "u",
      folder: "d",
    });
  });

  const NPM = "npm --workspace=a --workspace=b";
  const PNPM = "pnpm --filter=a --filter=b";
  const BUN = "bun --filter=a --filter=b";
  const YARN = "yarn p/a p/b";
  const commands = {
    "package-lock.json": NPM,
    "pnpm-workspace.yaml": PNPM,
    "pnpm-lock.yaml": PNPM,
    "bun.lock": BUN,
    "bun.lockb": BUN,
    "yarn.lock": YARN,
    ".yarnrc.yml": YARN,
  };
  for (const [file, command] of Object.entries(commands))
    it(`is tested by ${command} beside a ${file}`, () =>
      assert.equal(workspace({}, { [file]: "" }).testCommand("p/a", "p/b"), command));

  for (const command of [NPM, PNPM, BUN, YARN])
    it(`is tested by ${command} when packageManager says so`, () => {
      const root = { ...ROOT, packageManager: `${command.split(" ")[0]}@1` };
      assert.equal(workspace({}, { "package.json": root, "bun.lockb": "" }).testCommand("p/a", "p/b"), command);
    });

  for (const [manager, option] of Object.entries({ npm: "--prefix", pnpm: "--dir", bun: "--cwd" }))
    it(`is tested by ${manager} in its own folder outside a workspace`, () => {
      assert.equal(
        graphOf({ "a/package.json": { name: "a", packageManager: manager } }).testCommand("a"),
        `${manager} ${option}=a`,
      );
    });

  it("is tested by its path from the workspace when it has no name", () => {
    assert.equal(
      graphOf({ "w/package.json": ROOT, "w/p/a/package.json": {} }).testCommand("w/p/a"),
      "npm --prefix=w --workspace=./p/a",
    );
  });

  it("is tested with the workspace's root when it is that", () => {
    assert.equal(
      workspace({}, { "package.json": { name: "top", bin: "a", workspaces: ["p/*"] } }).testCommand(".", "p/a"),
      "npm --include-workspace-root --workspace=a",
    );
  });

  it("is tested by Rush in a Rush repository", () => {
    const rush = { projects: [{ projectFolder: "p/a" }, { projectFolder: "p/b" }] };
    assert.equal(graphOf({ "rush.json": rush, ...MEMBERS }).testCommand("p/a", "p/b"), "rush --only a --only b");
  });
});

describe("the root files of a JavaScript workspace", () => {
  const FILES = { "package.json": ROOT, ...MEMBERS };
  const reached = (setting, lockfile) => {
    const files = lockfile ? { ...FILES, [lockfile]: "" } : FILES;
    return Object.keys(effectOfEdit(files, "package.json", "{", `{ ${setting},`, lockfile ? [lockfile] : [])).join(" ");
  };

  for (const key of "description keywords author contributors maintainers license homepage bugs repository funding".split(
    " ",
  ))
    it(`pass on no change of ${key}`, () => assert.equal(reached(`"${key}": "x"`), ""));

  const shown = [
    ['"overrides": {}', "package-lock.json"],
    ['"resolutions": {}', "yarn.lock"],
    ['"pnpm": { "overrides": {}, "patchedDependencies": {} }', "pnpm-lock.yaml"],
  ];
  for (const [setting, lockfile] of shown) {
    it(`leave ${setting} to a ${lockfile} that changes too`, () => assert.equal(reached(setting, lockfile), ""));
    it(`pass on ${setting} when no lockfile changes`, () => assert.equal(reached(setting), "p/a p/b"));
  }

  it("pass on patches that another lockfile than pnpm's does not show", () =>
    assert.equal(reached('"patchedDependencies": {}', "bun.lock"), "p/a p/b"));

  it("give an entry of a named catalog to its users", () => {
    const files = {
      "package.json": { workspaces: { packages: ["p/*"], catalog: { pad: "1" }, catalogs: { next: { pad: "2" } } } },
      "p/a/package.json": { dependencies: { pad: "catalog:" } },
      "p/b/package.json": { devDependencies: { pad: "catalog:next" } },
      "p/c/package.json": { dependencies: { pad: "1" } },
    };
    assert.deepEqual(effectOfEdit(files, "package.json", '"2"', '"3"'), { "p/b": "pad 2 to 3 (tests)" });
    assert.deepEqual(effectOfEdit(files, "package.json", '"1"', '"3"'), { "p/a": "pad 1 to 3" });
  });

  it("pass on Lerna's settings, but not its version", () => {
    const files = { "lerna.json": { packages: ["p/*"], version: "1", npmClient: "npm" }, ...MEMBERS };
    assert.deepEqual(Object.keys(effectOfEdit(files, "lerna.json", '"npm"', '"yarn"')), ["p/a", "p/b"]);
    assert.deepEqual(effectOfEdit(files, "lerna.json", '"1"', '"2"'), {});
  });
});

describe("a JavaScript lockfile", () => {
  const FILES = { "package.json": ROOT, ...MEMBERS, "p/a/package.json": { name: "a", dependencies: { pad: "^1" } } };
  const PLACES = { "": {}, "p/a": FILES["p/a/package.json"], "p/b": { name: "b" } };
  const LOCKFILES = [
    ["package-lock.json", { packages: { ...PLACES, "node_modules/pad": { version: "1.0.0", integrity: "old" } } }],
    ["package-lock.json", { packages: { ...PLACES, "node_modules/pad": { version: "1.0.0", resolved: "old" } } }],
    ["bun.lock", { workspaces: PLACES, packages: { "a/pad": ["pad@1.0.0", "", {}, "old"] } }],
    [
      "pnpm-lock.yaml",
      "lockfileVersion: '9.0'\nimporters:\n  p/a: { optionalDependencies: { pad: { version: 1.0.0 } } }\n  p/b: {}\npackages:\n  pad@1.0.0: { resolution: { integrity: old } }\nsnapshots:\n  pad@1.0.0: {}",
    ],
    ["yarn.lock", '# yarn lockfile v1\npad@^1:\n  version "1.0.0"\n  integrity old\n'],
    [
      "yarn.lock",
      '__metadata:\n  cacheKey: 10\n"pad@npm:^1":\n  version: 1.0.0\n  resolution: "pad@npm:1.0.0"\n  optionalDependencies: { deep: "npm:^2" }\n"deep@npm:^2":\n  version: 2.0.0\n  checksum: old\n',
    ],
  ];
  for (const [index, [file, content]] of LOCKFILES.entries())
    it(`gives other content of the same version to its users, in ${file} (${index + 1})`, () => {
      assert.deepEqual(Object.keys(effectOfEdit({ ...FILES, [file]: content }, file, "old", "new")), ["p/a"]);
    });

  it("gives Yarn's new cache key to all", () => {
    assert.deepEqual(
      Object.keys(effectOfEdit({ ...FILES, "yarn.lock": LOCKFILES.at(-1)[1] }, "yarn.lock", "10", "11")),
      ["p/a", "p/b"],
    );
  });

  it("says when pnpm's lacks a member", () => {
    const files = { ...FILES, "pnpm-lock.yaml": LOCKFILES[3][1] };
    assert.deepEqual(effectOfEdit(files, "pnpm-lock.yaml", "p/b", "p/c"), {
      "p/b": "it does not say what this package uses",
    });
  });

  const refused = [
    ["package-lock.json", "{ }", "The lockfile's format is older than 2."],
    ["bun.lock", "{ }", "The lockfile lists no workspace."],
    ["pnpm-lock.yaml", "lockfileVersion: 4", "The lockfile's format is not one of 5 to 9."],
    ["pnpm-lock.yaml", "lockfileVersion: 10", "The lockfile's format is not one of 5 to 9."],
    ["yarn.lock", "a b", "The lockfile's format is unknown."],
  ];
  for (const [file, text, message] of refused)
    it(`is refused as ${text} in ${file}`, () =>
      assert.throws(() => effectOfEdit({ ...FILES, [file]: text }, file, /$/, "\n"), {
        message: `${file}: ${message}`,
      }));
});

describe("an import in JavaScript", () => {
  function importsOf(text, files, file = "p/b/src/x.ts") {
    const graph = workspace({}, files);
    const [{ files: applies, pattern, resolve }] = graph.links.importSyntaxes;
    const names = applies.test(file) ? Array.from(text.matchAll(pattern), ([, name]) => name) : [];
    return names.flatMap((name) => resolve(name, file, graph.node("p/b"))).map((found) => found.folder ?? found);
  }

  const forms = [
    'import "a"',
    "export * from 'a'",
    'import("a")',
    'require ( "a" )',
    'require.resolve("a")',
    'vi.mock("a")',
    'vi.importActual("a")',
    'jest.requireActual("a")',
    '@use "a"',
    '@forward "a"',
    '"extends": ["a"]',
    '/// <reference types="a" />',
  ];
  for (const text of forms) it(`is found in ${text}`, () => assert.deepEqual(importsOf(text), ["p/a"]));

  for (const text of ['// from "a"', ' * import "a"', "say(\"made from 'a'\")", 'import "./a"', 'datafrom "a"'])
    it(`is not found in ${text}`, () => assert.deepEqual(importsOf(text), []));

  for (const file of [
    "x.mjs",
    "x.cts",
    "x.tsx",
    "x.vue",
    "x.svelte",
    "x.astro",
    "x.mdx",
    "x.css",
    "x.scss",
    "x.less",
    "tsconfig.base.json",
  ])
    it(`is looked for in ${file}`, () => assert.deepEqual(importsOf('import "a"', {}, file), ["p/a"]));
  it("is not looked for in other files", () => assert.deepEqual(importsOf('import "a"', {}, "x.js.json"), []));

  it("may lead into a member", () => assert.deepEqual(importsOf('import "a/x/y"'), ["p/a", "p/a/x/y"]));

  const paths = (table, more) => ({ compilerOptions: { paths: table, ...more } });
  const BASE = paths({ "~/x": ["lib/x"] });
  const aliases = [
    [
      "the longest prefix",
      { "tsconfig.json": paths({ "~*": ["short/*"], "~/*": ["lib/*"], "*": ["any/*"] }) },
      ["lib/x"],
    ],
    ["a pattern with a suffix", { "jsconfig.json": paths({ "~*x": ["lib*y"], "~/*z": ["no"] }) }, ["lib/y"]],
    [
      "the nearest tsconfig",
      { "tsconfig.json": BASE, "p/b/tsconfig.json": paths({ "~/*": ["src/*"] }) },
      ["p/b/src/x"],
    ],
    [
      "a base folder, and a farther pattern too",
      { "tsconfig.json": paths({ "~/*": ["lib/*"] }), "p/b/tsconfig.json": paths({}, { baseUrl: "src" }) },
      ["p/b/src/~/x", "lib/x"],
    ],
    [
      "a file that is extended by path",
      { "eng/base.json": BASE, "p/b/tsconfig.json": { extends: "../../eng/base" } },
      ["eng/lib/x"],
    ],
    [
      "a member that is extended",
      { "p/a/tsconfig.json": BASE, "p/b/tsconfig.json": { extends: ["gone", "a"] } },
      ["p/a/lib/x"],
    ],
    [
      "a member's file that is extended",
      { "p/a/base.json": BASE, "p/b/tsconfig.json": { extends: "a/base.json" } },
      ["p/a/lib/x"],
    ],
    ["nothing in a circle of extends", { "tsconfig.json": { extends: "./tsconfig.json" } }, []],
  ];
  for (const [what, files, expected] of aliases)
    it(`goes by the alias of ${what}`, () => assert.deepEqual(importsOf('import "~/x"', files), expected));
});
