// A file that names something outside its package makes that an input.
import assert from "node:assert/strict";
import { rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { findAffected } from "../../shared/index.ts";
import { findBarePaths, findPaths, follow } from "../../shared/repository/references/written-paths.ts";
import { cases, report, selected } from "../support/affected.js";
import { writeFiles } from "../support/folders.js";
import { commit, repositoryWith } from "../support/git.js";

describe("the paths that a text writes down", () => {
  const spellings = {
    'include_str!("../README.md")': "../README.md",
    "protoc -I../../proto --go_out=.": "../../proto",
    "-e ../libs/auth[test]": "../libs/auth",
    '<Compile Include="..\\Shared\\*.cs" />': "../Shared/",
    '"..\\\\data\\\\a.json"': "../data/a.json",
    "See ../a/b.ts.": "../a/b.ts",
    "../api.yml#/paths": "../api.yml",
    "`../gen/${name}.ts`": "../gen/",
    '"../My Lib/a.cs"': "../My Lib/a.cs",
    "join(here, '..', '..', 'proto', 'a.proto')": "../../proto/a.proto",
    'resolve(here, "../..", "proto", "*.proto")': "../../proto/",
    'Path(__file__).resolve().parents[2] / "proto"': "../../proto",
    'Path(__file__).parent.parent / "proto" / "a"': "../proto/a",
    "$(SolutionDir)common.props": "common.props",
    '"$rootDir/gradle/a.gradle"': "gradle/a.gradle",
    "${maven.multiModuleProjectDirectory}/style.xml": "style.xml",
    "${CMAKE_SOURCE_DIR}/libs/a": "libs/a",
    "{workspaceRoot}/libs/a/**": "libs/a/",
    "%REPO_ROOT%\\libs\\a": "libs/a",
    '"$(git rev-parse --show-toplevel)"/libs/a': "libs/a",
    'rootProject.file("libs/a")': "libs/a",
    'new File(rootDir, "libs/a")': "libs/a",
    'REPO_ROOT / "libs" / "a"': "libs/a",
  };
  for (const [text, path] of Object.entries(spellings))
    it(`include ${path} in ${text}`, () => assert.equal(findPaths(text).at(-1)?.path, path));

  it("include nothing after a name that only looks like a root", () =>
    assert.deepEqual(findPaths('import "@repo/ui"; a workspace/b'), []));

  it("include words with a slash or an extension when asked", () =>
    assert.deepEqual(
      findBarePaths("COPY libs/a ./b.txt c d.json ../e/f").map(({ path }) => path),
      ["libs/a", "./b.txt", "d.json"],
    ));

  it("may lead to the root", () => assert.equal(follow("a/b", "./../.."), ""));
  it("may not lead past the root", () => assert.equal(follow("a/b", "../../../a"), undefined));
});

// core is needed by lib, and user by top. Only what a case adds ties user to lib.
const WORKSPACE = {
  "package.json": { private: true, workspaces: ["p/*"] },
  "p/core/package.json": { name: "core" },
  "p/lib/package.json": { name: "@x/lib", dependencies: { core: "*" } },
  "p/lib/src/a.ts": "",
  "p/lib/data/a.pem": "",
  "p/lib/test/helper.ts": "",
  "p/user/package.json": { name: "user" },
  "p/top/package.json": { name: "top", dependencies: { user: "*" } },
  "p/idle/package.json": { name: "idle" },
};
const EDGE = "p/core p/lib p/top p/user";
const NO_EDGE = "p/core p/lib";

describe("a reference", () => {
  const selecting = (what, files, change, expected, options) =>
    it(what, async () =>
      assert.equal(await selected({ ...WORKSPACE, ...files }, { [change]: "changed" }, options), expected),
    );
  const inSource = (text) => ({ "p/user/src/main.ts": text });
  const CORE = "p/core/a.js";

  selecting("to a package's folder is an edge", { "p/user/run.sh": "cd ../lib" }, CORE, EDGE);
  selecting("to its manifest is an edge", inSource('"../../lib/package.json"'), CORE, EDGE);
  selecting(
    "to its source is an edge, under the name that an import gives",
    inSource('"../../lib/src/a.js"'),
    CORE,
    EDGE,
  );
  selecting("to a folder of its source is an edge", inSource('"../../LIB/src"'), CORE, EDGE);
  selecting("to what its build makes is an edge", inSource('"../../lib/dist/a.js"'), CORE, EDGE);
  selecting("may start at the package's folder", inSource('read("../lib/src/a.ts")'), CORE, EDGE);
  selecting("starts at the file's folder first", { ...inSource('"../lib"'), "p/user/lib.ts": "" }, CORE, NO_EDGE);
  selecting("may start at the root in a Dockerfile", { "p/user/Dockerfile": "COPY p/lib /app" }, CORE, EDGE);
  selecting("may follow a variable", { "p/user/a.yml": "in: ${REPO_ROOT}/p/lib" }, CORE, EDGE);
  selecting(
    "to what its build makes may start at the package's folder",
    inSource('run("../lib/dist/a.js")'),
    CORE,
    EDGE,
  );
  selecting(
    "to what its build makes may follow a variable",
    { "p/user/a.yml": "$REPO_ROOT/p/lib/dist/a.js" },
    CORE,
    EDGE,
  );
  selecting(
    "from code to a package's folder sees its prose",
    inSource('list("../../lib")'),
    "p/lib/A.md",
    "p/lib p/top p/user",
  );
  selecting("from settings to a package's folder does not", { "p/user/a.json": '"../lib"' }, "p/lib/A.md", "p/lib");
  selecting(
    "to data counts from every folder where it exists",
    { ...inSource('"../lib/data/a.pem"'), "p/user/lib/data/a.pem": "" },
    "p/lib/data/a.pem",
    "p/lib p/top p/user",
  );
  selecting(
    "in a named file of any kind counts",
    { ...inSource('"../../lib/q.graphql"'), "p/lib/q.graphql": '#import "./data/a.pem"' },
    "p/lib/data/a.pem",
    "p/lib p/top p/user",
  );
  selecting("in MDX counts", { "p/user/pages/a.mdx": 'import a from "@x/lib"' }, CORE, EDGE);
  selecting("in a script that is named like a licence counts", { "p/user/license-check": "../lib" }, CORE, EDGE);
  selecting("after a shell's -- is no comment", { "p/user/a.sh": "run \\\n  -- ../lib" }, CORE, EDGE);
  selecting(
    "from a test that the source imports is built",
    { "p/user/index.js": 'import "./test/a.js"', "p/user/test/a.js": 'import "@x/lib"' },
    CORE,
    EDGE,
  );
  selecting(
    "in a shared tsconfig's files counts",
    { "p/user/tsconfig.json": { extends: "../../tsconfig.json" }, "tsconfig.json": { files: ["p/lib/src/a.ts"] } },
    CORE,
    EDGE,
  );
  selecting(
    "in a shared script to a folder of packages is none",
    { ...inSource('"../../../a.js"'), "a.js": '["p/*"]' },
    CORE,
    NO_EDGE,
  );
  selecting(
    "in a shell script starts at each user's folder",
    {
      "p/user/a.sh": "../../t.sh",
      "q/z/go.mod": "module z",
      "q/z/a.sh": "../../t.sh",
      "t.sh": "cat ../d.json",
      "q/d.json": "",
    },
    "q/d.json",
    "q/z",
  );
  selecting("to data is no edge", inSource('"../../lib/data/a.pem"'), CORE, NO_EDGE);
  selecting("to data is an input", inSource('"../../lib/data/a.pem"'), "p/lib/data/a.pem", "p/lib p/top p/user");
  selecting("to a folder that holds the package is none", inSource('"../../" "../../../"'), CORE, NO_EDGE);
  selecting("from a test goes no further", { "p/user/test/a.ts": '"../../lib/src/a"' }, CORE, "p/core p/lib p/user");
  selecting(
    "from test data among the source goes no further",
    { "p/user/src/test/a.yml": "../../../lib" },
    CORE,
    "p/core p/lib p/user",
  );
  selecting(
    "from a comment goes no further",
    inSource("/**\n * See ../../lib/src/a.ts\n */"),
    CORE,
    "p/core p/lib p/user",
  );
  for (const text of [
    '/// <reference path="../../lib/src/a.ts" />',
    "//go:generate x ../../lib",
    '/* c */ f("../../lib")',
  ])
    selecting(`from ${text} is no comment`, inSource(text), CORE, EDGE);
  selecting(
    "to a test sees all of those tests",
    { "p/user/test/a.ts": '"../../lib/test/helper"' },
    "p/lib/test/b.ts",
    "p/lib p/user",
  );
  selecting("to source does not see the tests", inSource('"../../lib/src/a"'), "p/lib/test/b.ts", "p/lib");
  selecting(
    "to where a tool writes is none",
    { "p/user/a.json": '{ "reportFolder": "<here>/../lib/data" }' },
    "p/lib/data/a.pem",
    "p/lib",
  );
  for (const key of ["out", "output"])
    selecting(`after ${key}: is none`, { "p/user/gen.yaml": `${key}: ../lib` }, CORE, NO_EDGE);
  selecting("after a key that only ends in out counts", { "p/user/gen.yaml": "layout: ../lib" }, CORE, EDGE);
  selecting("in ignoreReferences is none", inSource('"../../lib"'), CORE, NO_EDGE, {
    ignoreReferences: ["p/user/src"],
  });
  for (const file of ["README.md", "yarn.lock", "a.js.map", ".gitignore"])
    selecting(`in ${file} is none`, { [`p/user/${file}`]: "../lib" }, CORE, NO_EDGE);
  selecting("in a binary file is none", { "p/user/a.bin": "\0\0\0\u0001 ../lib" }, CORE, NO_EDGE);
  selecting("in UTF-16 counts", { "p/user/a.ps1": Buffer.from("\ufeffcd ..\\lib\r\n", "utf16le") }, CORE, EDGE);
  selecting("at the end of a long file counts", inSource(`${"x\n".repeat(150_000)}"../../lib"`), CORE, EDGE);

  const forTools = { "p/user/package.json": { name: "user", devDependencies: { "@x/lib": "*" } } };
  selecting(
    "in settings leaves a test-only edge so",
    { ...forTools, "p/user/a.config.js": 'require("@x/lib")' },
    CORE,
    "p/core p/lib p/user",
  );
  selecting(
    "in source makes a test-only edge one to build",
    { ...forTools, ...inSource('require("@x/lib")') },
    CORE,
    EDGE,
  );

  const viaScript = { ...inSource('"../../../tools/a.js"'), "tools/a.js": 'require("./b")', "tools/b.js": '"p/lib"' };
  selecting("in a shared script counts for its users", { ...viaScript, "tools/b.js": '"../p/lib"' }, CORE, EDGE);
  selecting("to a loose file selects its user", viaScript, "tools/b.js", "p/top p/user");
  selecting("to a loose file does not explain it", viaScript, "tools/a.js", "p/core p/idle p/lib p/top p/user", {
    unownedFiles: "all",
  });
  selecting("to prose selects its user alone", { ...inSource('"../../../A.md"'), "A.md": "" }, "A.md", "p/top p/user", {
    unownedFiles: "all",
  });
  selecting(
    "to a package's own readme makes it spread",
    { "p/core/a.js": 'read("README.md")', "p/core/README.md": "" },
    "p/core/README.md",
    NO_EDGE,
  );

  for (const text of [
    'import a from "@x/lib"',
    "import {\n a,\n} from '@x/lib/deep'",
    'export * from "@x/lib"',
    'await import("@x/lib")',
    'import "@x/lib"',
  ])
    selecting(`by ${JSON.stringify(text)} is an edge`, inSource(text), CORE, EDGE);
  for (const text of [
    ' * import a from "@x/lib"',
    '// import "@x/lib"',
    "`import a from '@x/lib'`",
    'import "@x/library"',
  ])
    selecting(`by ${JSON.stringify(text)} is none`, inSource(text), CORE, NO_EDGE);

  const aliases = {
    "config/base.json":
      '{ // c\n"compilerOptions": { "paths": { "~/*": ["../p/idle/*"], "~/lib/*": ["../p/lib/src/*"] } } }',
    "p/user/tsconfig.json": { extends: "../../tsconfig" },
    "tsconfig.json": { extends: ["./config/base"], references: [{ path: "./p/lib" }] },
  };
  selecting(
    "by an alias of an extended tsconfig is an edge",
    { ...aliases, ...inSource('import "~/lib/a"') },
    CORE,
    EDGE,
  );
  selecting(
    "by a baseUrl is an edge",
    { "tsconfig.json": { compilerOptions: { baseUrl: "p" } }, ...inSource('import "lib/src/a"') },
    CORE,
    EDGE,
  );
  selecting(
    "by a shared tsconfig's lists is none",
    {
      "p/user/tsconfig.json": { extends: "../../tsconfig.json" },
      "tsconfig.json": { compilerOptions: { paths: { a: ["./p/lib"] } } },
    },
    CORE,
    NO_EDGE,
  );

  it("gives its place as the reason", async () => {
    const { packages } = await report({ ...WORKSPACE, ...inSource('\n\nimport "@x/lib"') }, { "p/lib/src/a.ts": "1" });
    assert.equal(packages[1].reason, "p/lib/src/a.ts changed in @x/lib, which p/user/src/main.ts:3 imports");
  });

  it("to a file that the change deletes counts", async () =>
    assert.equal(
      await selected({ ...WORKSPACE, ...inSource('"../../../A.md"'), "A.md": "" }, { "A.md": null }),
      "p/top p/user",
    ));

  describe("on disk", () => {
    const affectedAfter = (prepare, spoil = () => {}) => {
      const cwd = repositoryWith({ ...WORKSPACE, "p/user/big.txt": "" });
      prepare(cwd);
      commit(cwd, {});
      commit(cwd, { [CORE]: "" });
      spoil(join(cwd, "p/user/big.txt"), cwd);
      return findAffected({ cwd });
    };
    const warningsAfter = async (spoil) =>
      (await affectedAfter(() => {}, spoil)).warnings.map(({ message }) => message).join();
    const growTo = (size) => (path, cwd) =>
      truncateSync(join(writeFiles(cwd, { "p/user/big.txt": "x".repeat(9000) }), "p/user/big.txt"), size);

    it("may be a symbolic link", async () => {
      const { packages } = await affectedAfter((cwd) => symlinkSync("../lib/src", join(cwd, "p/user/shared")));
      assert.equal(packages.at(-1).path, "p/top");
    });
    it("draws a warning when its file is not checked out", async () =>
      assert.match(
        await warningsAfter((path) => rmSync(path)),
        /^1 file could not be searched for references.*p\/user\/big\.txt.*does not exist/,
      ));
    it("is searched for in a file of 64 MiB @slow", async () => assert.equal(await warningsAfter(growTo(2 ** 26)), ""));
    it("draws a warning in a file one byte larger", async () =>
      assert.match(await warningsAfter(growTo(2 ** 26 + 1)), /big\.txt.*64 MiB/));
  });
});

describe("a package's own tests and prose", () => {
  const kept = [
    "test/a.json",
    "src/a.test.tsx",
    "src/__tests__/a.ts",
    "bench/a.js",
    "jest.config.js",
    "README.md",
    "docs/a/b.png",
    "CHANGELOG.json",
    "LICENSE",
  ];
  const spreading = ["src/test/a.ts", "api.spec.yaml", "src/prompt.md", "src/icon.png", "docs/a.js", "testing/a.js"];
  for (const file of kept)
    it(`include ${file}`, async () => assert.equal(await selected(WORKSPACE, { [`p/core/${file}`]: "" }), "p/core"));
  for (const file of spreading)
    it(`do not include ${file}`, async () =>
      assert.equal(await selected(WORKSPACE, { [`p/core/${file}`]: "" }), NO_EDGE));
});

cases(
  "Go imports",
  {
    "go.work": "use ./a\nuse ./a/v2\nuse ./b\nuse ./c",
    "a/go.mod": "module x/a",
    "a/v2/go.mod": "module x/a/v2",
    "b/go.mod": "module x/b",
    "b/b.go": 'import (\n\tother "x/a/v2/sub" // c\n)',
    "c/go.mod": "module x/c",
    "c/c_test.go": 'import "x/b"',
    "d/go.mod": "module x/d",
    "d/d.go": 'import "x/a/v2"',
  },
  [
    ["tie the modules of one go.work", "a/v2/a.go", "a/v2 b c"],
    ["mean the module with the longest name", "a/a.go", "a"],
    ["may be of a folder named test", "a/v2/test/a.go", "a/v2 b c"],
    ["cannot be of a test file", "a/v2/a_test.go", "a/v2"],
  ],
);

describe("dependencies", () => {
  const files = { ...WORKSPACE, "proto/a.proto": "" };
  it("make files inputs, and explain them", async () =>
    assert.equal(
      await selected(files, { "proto/a.proto": "1" }, { dependencies: ["p/user = proto/**"], unownedFiles: "fail" }),
      "p/top p/user",
    ));
  it("make a package an edge", async () =>
    assert.equal(await selected(files, { "p/core/a.js": "" }, { dependencies: ["p/user=p/lib"] }), EDGE));
  it("refuse an item without both sides", () =>
    assert.rejects(
      report(files, {}, { dependencies: ["p/user="] }),
      /must have the form apps\/web=proto\/\*\*, but one is "p\/user="/,
    ));
});

describe("a glob that matches nothing", () => {
  it("draws a warning in every input", async () => {
    const options = {
      ignoreChanges: ["a", "!z"],
      selectAllOn: ["b"],
      includePackages: ["c"],
      ignorePackages: ["d"],
      ignoreReferences: ["e"],
      dependencies: ["f=g"],
    };
    const { warnings } = await report(WORKSPACE, {}, options);
    assert.deepEqual(warnings.map(({ message }) => message).sort(), [
      '"a" in ignoreChanges matches no tracked file.',
      '"b" in selectAllOn matches no tracked file.',
      '"c" in includePackages matches no tracked file.',
      '"d" in ignorePackages matches no tracked file.',
      '"e" in ignoreReferences matches no tracked file.',
      '"f" in dependencies matches the folder of no package.',
      '"g" in dependencies matches no tracked file.',
    ]);
  });
});

describe("the search for references", () => {
  const FILES = {
    "package.json": { private: true, workspaces: ["*"] },
    "a/package.json": { name: "a" },
    "a/index.js": "",
    "a/data.json": "",
    "b/package.json": { name: "b" },
    "b/z.js": "",
    "b/test/1.js": 'import "a";',
    "b/test/2.js": 'read("../../a/data.json");',
    "c/package.json": { name: "c", dependencies: { b: "*" } },
  };
  /** A file that is off the disk is warned of when the search comes to it. */
  async function isSearched(file, files) {
    const cwd = repositoryWith(files);
    commit(cwd, { "a/index.js": "1" });
    rmSync(join(cwd, file));
    const { warnings } = await findAffected({ cwd, base: "HEAD~1" });
    return warnings.some(({ message }) => message.includes(file));
  }

  it("leaves a package's other tests once one of them selects it", async () =>
    assert.equal(await isSearched("b/test/2.js", FILES), false));

  it("goes on to that package's source, which may pass the change on", async () =>
    assert.equal(await selected({ ...FILES, "b/z.js": 'import "a";' }, { "a/index.js": "1" }), "a b c"));

  it("leaves a package's other source once some of it needs the change", async () =>
    assert.equal(await isSearched("b/z.js", { ...FILES, "b/index.js": 'import "../a/index.js";' }), false));

  it("goes on past an import of a package that the change does not reach", async () =>
    assert.equal(await isSearched("b/test/2.js", { ...FILES, "b/test/1.js": 'import "c";' }), true));

  it("goes on where a later test may name the changed file, which makes its package a direct one", async () => {
    const { packages } = await report(FILES, { "a/data.json": "1" });
    assert.equal(packages.find(({ name }) => name === "b").isDirect, true);
  });

  it("finds a test deep in a package's source that its own code imports", async () => {
    const files = { ...FILES, "b/src/x.js": 'import "../src/__tests__/util.js";', "b/src/__tests__/util.js": "" };
    assert.equal(await selected(files, { "b/src/__tests__/util.js": "1" }), "b c");
  });

  it("follows a script at any depth of a folder that is named", async () => {
    const files = {
      ...FILES,
      "b/z.js": 'run("../tools")',
      "tools/deep/er/gen.js": 'read("../../../data.txt")',
      "data.txt": "",
    };
    assert.equal(await selected(files, { "data.txt": "1" }), "b c");
  });

  it("gives a package's prose to code that names its folder", async () =>
    assert.equal(
      await selected({ ...FILES, "d/package.json": { name: "d" }, "d/site.js": 'docs("../a")' }, { "a/README.md": "" }),
      "a d",
    ));
});
