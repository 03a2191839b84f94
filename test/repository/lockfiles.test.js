// In each workspace a uses pad, which brings deep; b needs a; c uses pad only in its tests; d needs c; e uses other.
import assert from "node:assert/strict";
import { report, selected } from "../support/affected.js";

const JS = {
  "package.json": { private: true, workspaces: ["*"] },
  "a/package.json": { name: "a", dependencies: { pad: "^1" } },
  "b/package.json": { name: "b", dependencies: { a: "*" } },
  "c/package.json": { name: "c", devDependencies: { pad: "^1" } },
  "d/package.json": { name: "d", dependencies: { c: "*" } },
  "e/package.json": { name: "e", dependencies: { other: "^1" } },
};
const manifests = (file, content) =>
  Object.fromEntries(Object.entries(content).map(([name, text]) => [`${name}/${file}`, text]));
const crate = (name, more) => `[package]\nname = "${name}"\n${more}`;
const locked = (name, version, more = "") => `[[package]]\nname = "${name}"\nversion = "${version}"\n${more}\n`;
const REGISTRY = 'source = "registry+https://example.com"';
const importers = (reference) =>
  `importers:\n  .: {}\n  a:\n    dependencies:\n      pad: ${reference("1.0.0")}\n  b:\n    dependencies:\n      a: ${reference("link:../a")}\n  c:\n    devDependencies:\n      pad: ${reference("1.0.0")}\n  d: {}\n  e:\n    dependencies:\n      other: ${reference("1.0.0")}\n`;

const FORMATS = {
  "pnpm 9": [
    JS,
    "pnpm-lock.yaml",
    (v) =>
      `lockfileVersion: '9.0'\n${importers((version) => `{ version: '${version}' }`)}snapshots:\n  pad@1.0.0:\n    dependencies:\n      deep: ${v}\n  deep@${v}: {}\n  other@1.0.0: {}`,
  ],
  "pnpm 5": [
    JS,
    "pnpm-lock.yaml",
    (v) =>
      `lockfileVersion: 5.4\n${importers(String)}packages:\n  /pad/1.0.0:\n    dependencies:\n      deep: ${v}\n  /deep/${v}: {}\n  /other/1.0.0: {}`,
  ],
  npm: [
    JS,
    "package-lock.json",
    (version) => ({
      packages: {
        ...Object.fromEntries(
          Object.entries(JS).map(([path, manifest]) => [path.replace(/\/?package.json/, ""), manifest]),
        ),
        "node_modules/a": { link: true },
        "node_modules/pad": { version: "1.0.0", dependencies: { deep: "2" } },
        "node_modules/pad/node_modules/deep": { version },
        "node_modules/other": { version: "1.0.0", dependencies: { deep: "1" } },
        "node_modules/deep": { version: "1.0.0" },
      },
    }),
  ],
  Bun: [
    JS,
    "bun.lock",
    (version) => ({
      workspaces: Object.fromEntries(
        Object.entries(JS).map(([path, manifest]) => [path.replace(/\/?package.json/, ""), manifest]),
      ),
      packages: {
        a: ["a@workspace:a"],
        pad: ["pad@1.0.0", "", { dependencies: { deep: "2" } }, "sha"],
        "pad/deep": [`deep@${version}`, "", {}, "sha"],
        other: ["other@1.0.0", "", { dependencies: { deep: "1" } }, "sha"],
        deep: ["deep@1.0.0", "", {}, "sha"],
      },
    }),
  ],
  "Yarn 1": [
    JS,
    "yarn.lock",
    (v) =>
      `# yarn lockfile v1\n\n"deep@>= 2", deep@^2:\n  version "${v}"\n\nother@^1:\n  version "1.0.0"\n\npad@^1:\n  version "1.0.0"\n  dependencies:\n    deep ">= 2"\n`,
  ],
  "Yarn 4": [
    JS,
    "yarn.lock",
    (v) =>
      `__metadata:\n  version: 8\n"deep@npm:^2":\n  version: ${v}\n  resolution: "deep@npm:${v}"\n"other@npm:^1":\n  version: 1.0.0\n"pad@npm:^1":\n  version: 1.0.0\n  dependencies:\n    deep: "npm:^2"\n`,
  ],
  Cargo: [
    {
      "Cargo.toml": '[workspace]\nmembers = ["*"]',
      ...manifests("Cargo.toml", {
        a: crate("a", '[dependencies]\npad = "1"'),
        b: crate("b", '[dependencies]\na.path = "../a"'),
        c: crate("c", '[dev-dependencies]\npad = "1"'),
        d: crate("d", '[dependencies]\nc.path = "../c"'),
        e: crate("e", ""),
      }),
    },
    "Cargo.lock",
    (v) =>
      Object.entries({ a: "pad", b: "a", c: "pad", d: "c", e: "deep 1.0.0" })
        .map(([name, need]) => locked(name, "0", `dependencies = ["${need}"]`))
        .join("") +
      locked("pad", "1.0.0", `${REGISTRY}\ndependencies = ["deep ${v}"]`) +
      locked("deep", v, REGISTRY) +
      locked("deep", "1.0.0", REGISTRY),
  ],
  uv: [
    {
      "pyproject.toml": '[tool.uv.workspace]\nmembers = ["*"]',
      ...manifests(
        "pyproject.toml",
        Object.fromEntries(
          Object.entries({ a: "pad", b: "a", c: "x", d: "c", e: "pad" }).map(([name, need]) => [
            name,
            `[project]\nname = "${name}"\ndependencies = ["${need}"]`,
          ]),
        ),
      ),
    },
    "uv.lock",
    (v) =>
      Object.entries({
        a: 'dependencies = [{ name = "pad", extra = ["x"] }]',
        b: "",
        c: 'dev-dependencies.dev = [{ name = "pad", extra = ["x"] }]',
        d: "",
        e: 'dependencies = [{ name = "pad" }]',
      })
        .map(([name, text]) => locked(name, "0", `source.editable = "${name}"\n${text}`))
        .join("") +
      locked("pad", "1.0.0", 'optional-dependencies.x = [{ name = "deep" }]') +
      locked("deep", v),
  ],
  Poetry: [
    manifests(
      "pyproject.toml",
      Object.fromEntries(
        Object.entries({
          a: 'dependencies.Pad = "1"',
          b: 'dependencies.a.path = "../a"',
          c: 'group.dev.dependencies.pad = "1"',
          d: 'dependencies.c.path = "../c"',
          e: 'dependencies.other = "1"',
        }).map(([name, text]) => [name, `[tool.poetry]\nname = "${name}"\n${text}`]),
      ),
    ),
    "poetry.lock",
    (v) => locked("pad", "1.0.0", 'dependencies.Deep = "2"') + locked("deep", v) + locked("other", "1.0.0"),
  ],
};

describe("a change to a lockfile", () => {
  for (const [format, [files, path, lock]] of Object.entries(FORMATS)) {
    it(`of ${format} selects only the packages whose dependencies changed`, async () => {
      const { packages, warnings } = await report({ ...files, [path]: lock("2.0.1") }, { [path]: lock("2.0.2") });
      const cause = `${path}: deep 2.0.1 to 2.0.2, used by`;
      assert.deepEqual(
        packages.map(({ reason }) => reason),
        [`${cause} a`, `${cause} the tests of c`, `${cause} a, needed by b`],
      );
      assert.deepEqual(warnings, []);
    });

    it(`of ${format} that cannot be read selects all that use it, and says so`, async () => {
      const { packages, warnings } = await report({ ...files, [path]: lock("2.0.1") }, { [path]: "<<<<<<< ours\n[" });
      assert.equal(packages.length, 5);
      assert.deepEqual(
        warnings.map(({ location }) => location.path),
        [path],
      );
    });
  }

  it("is explained when it changes nothing, and is not read when it has not changed", async () => {
    const [files, path, lock] = FORMATS["pnpm 9"];
    assert.equal(
      await selected(
        { ...files, [path]: lock("2.0.1") },
        { [path]: `${lock("2.0.1")}\n# note` },
        { unownedFiles: "all" },
      ),
      "",
    );
    assert.deepEqual((await report({ ...files, [path]: "[" }, { "e/x": "" })).warnings, []);
  });
});

describe("a patch or an override of pnpm", () => {
  const [files, path, lock] = FORMATS["pnpm 9"];
  const root = (version) => ({
    ...JS["package.json"],
    pnpm: { overrides: { deep: version }, patchedDependencies: { deep: "deep.patch" } },
  });
  const before = { ...files, "package.json": root("1"), [path]: lock("2.0.1"), "deep.patch": "1" };
  const byDefault = (change) => selected(before, change, { unownedFiles: "all" });

  it("selects whom the lockfile shows it to reach", async () =>
    assert.equal(await byDefault({ "package.json": root("2"), "deep.patch": "2", [path]: lock("2.0.2") }), "a b c"));
  it("selects all when the lockfile does not change with it", async () =>
    assert.equal(await byDefault({ "deep.patch": "2" }), "a b c d e"));
});

// In each workspace b gets a through a registry's package, and c takes a release of a.
describe("an unchanged lockfile", () => {
  const members = {
    "package.json": JS["package.json"],
    "a/package.json": { name: "a" },
    "b/package.json": { name: "b", dependencies: { via: "1" } },
    "c/package.json": { name: "c", dependencies: { a: "0.9.0" } },
  };
  const workspaces = {
    npm: {
      ...members,
      "package-lock.json": {
        packages: {
          b: members["b/package.json"],
          c: members["c/package.json"],
          "node_modules/a": { link: true },
          "node_modules/via": { version: "1.0.0", dependencies: { a: "*" } },
          "c/node_modules/a": { version: "0.9.0" },
        },
      },
    },
    pnpm: {
      ...members,
      "pnpm-lock.yaml":
        "lockfileVersion: '9.0'\nimporters:\n  b:\n    dependencies:\n      via: { version: 1.0.0 }\n  c:\n    dependencies:\n      a: { version: 0.9.0 }\nsnapshots:\n  a@0.9.0: {}\n  via@1.0.0:\n    dependencies:\n      a: link:a\n",
    },
    Yarn: {
      ...members,
      "yarn.lock":
        '# yarn lockfile v1\n\na@0.9.0:\n  version "0.9.0"\n\nvia@1:\n  version "1.0.0"\n  dependencies:\n    a "*"\n',
    },
    Cargo: {
      "Cargo.toml": '[workspace]\nmembers = ["*"]\n[patch.crates-io]\na.path = "a"',
      ...manifests("Cargo.toml", { a: crate("a", ""), b: crate("b", '[dependencies]\nvia = "1"') }),
      "Cargo.lock":
        locked("a", "0") +
        locked("b", "0", 'dependencies = ["via"]') +
        locked("via", "1", `${REGISTRY}\ndependencies = ["a"]`),
    },
    uv: {
      "pyproject.toml": '[tool.uv.workspace]\nmembers = ["*"]',
      ...manifests("pyproject.toml", { a: '[project]\nname = "A"', b: '[project]\nname = "b"' }),
      "uv.lock":
        locked("a", "0", 'source.editable = "a"') +
        locked("b", "0", 'source.editable = "b"\ndependencies = [{ name = "via" }]') +
        locked("via", "1", 'dependencies = [{ name = "a" }]'),
    },
  };
  for (const [tool, files] of Object.entries(workspaces))
    it(`of ${tool} tells who is built from a member`, async () =>
      assert.equal(await selected(files, { "a/x": "" }), "a b"));
});

describe("a change to Cargo.lock behind a crate that is no member", () => {
  const lock = (version) =>
    locked("a", "0", 'dependencies = ["codec"]') +
    locked("codec", "0", 'dependencies = ["pad"]') +
    locked("pad", version, REGISTRY);
  const files = {
    "Cargo.toml": '[workspace]\nmembers = ["a"]\nexclude = ["codec"]',
    ...manifests("Cargo.toml", { a: crate("a", '[dependencies]\ncodec.path = "../codec"'), codec: crate("codec", "") }),
    "Cargo.lock": lock("1"),
  };
  it("selects the member that is built with it", async () =>
    assert.equal(await selected(files, { "Cargo.lock": lock("2") }), "a"));
});
