// What a job of the pull request matrix is told. .ci/build-tools.test.js gives the same to the real tools.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { generatePrMatrix, prMatrixCommand } from "../../shared/matrix/pull-request/index.ts";
import { toShellWord } from "../../shared/matrix/pull-request/shell-words.ts";

import { commit, repositoryWith } from "../support/git.js";
import { runMatrixCommand } from "../support/matrix-commands.js";

const REFUSED = ["workspace", "dir", "cwd"].map((option) => `--${option}=engsys-cannot-name-these-packages`).join(" ");
const planAll = (files, options) => generatePrMatrix({ cwd: repositoryWith(files), all: true, ...options });
const valuesIn = ({ jobs }, ...names) =>
  jobs.map(({ variables }) => names.map((name) => variables.get(name)).join(": "));
const messagesIn = ({ warnings }) => warnings.map(({ message }) => message).join("\n");

const members = (folder = "") => ({ [`${folder}a/package.json`]: { name: "@x/a" }, [`${folder}b/package.json`]: {} });
const NPM = { "package.json": { workspaces: ["a", "b"] }, ...members() };
const crate = (name) => `[package]\nname = "${name}"`;
const pom = (name, more = "") => `<project><artifactId>${name}</artifactId>${more}</project>`;

describe("BuildTool and PackageArgs", () => {
  const tools = {
    npm: [NPM, "npm: --workspace=@x/a --workspace=./b"],
    "npm with a root that is a package": [
      { ...members(), "package.json": { name: "r", main: "a", workspaces: ["*"] } },
      "npm: --workspace=@x/a --workspace=./b --include-workspace-root",
    ],
    "npm without a workspace": [{ "a/package.json": { name: "a" }, "package.json": {} }, "npm: --prefix=a", "npm: "],
    pnpm: [
      { "w/pnpm-workspace.yaml": "packages: [a, b]", ...members("w/") },
      "pnpm: --dir=w --filter=@x/a --filter=./b",
    ],
    Yarn: [{ ...NPM, "yarn.lock": "" }, "yarn: a b"],
    Bun: [
      { ...members(), "package.json": { workspaces: ["a", "b"], packageManager: "bun@1" } },
      "bun: --filter=@x/a --filter=./b",
    ],
    Rush: [
      { "rush.json": { projects: [{ projectFolder: "a" }] }, "a/package.json": { name: "@x/a" } },
      'rush: --only "@x/a"',
    ],
    Cargo: [
      {
        "Cargo.toml": '[workspace]\nmembers = ["a", "b"]',
        "a/Cargo.toml": crate("a"),
        "b/Cargo.toml": crate("b"),
        "c/Cargo.toml": crate("c"),
      },
      "cargo: -p a -p b",
      "cargo: --manifest-path c/Cargo.toml -p c",
    ],
    Maven: [
      {
        "pom.xml": pom(
          "top",
          "<packaging>pom</packaging><modules><module>a</module><module>b/x.xml</module></modules>",
        ),
        "a/pom.xml": pom("a"),
        "b/x.xml": pom("b"),
        "c/pom.xml": pom("c"),
      },
      "maven: -pl a,b/x.xml",
      "maven: -f c/pom.xml -pl .",
    ],
    Gradle: [
      {
        "settings.gradle": "include ':x:a', 'b'",
        "x/a/build.gradle": "",
        "b/build.gradle": "plugins { id 'kotlin-multiplatform' }",
        "z/build.gradle": "",
      },
      "gradle: :b:allTests :x:a:test",
      "gradle: -p z :test",
    ],
    ".NET": [
      {
        "A/A.csproj": "<Project/>",
        "B/My B.csproj": "<Project/>",
        "t/A.Tests.csproj": "<Project/>",
        "tests/Alone.csproj": "<Project/>",
      },
      'dotnet: t/A.Tests.csproj "B/My B.csproj" tests/Alone.csproj',
    ],
    Go: [
      { "go.work": "use ./a\nuse ./b", "a/go.mod": "module a", "b/go.mod": "module b", "z/go.mod": "module z" },
      "go: ./a/... ./b/...",
      "go: -C z ./...",
    ],
    Python: [{ "-a/setup.py": 'setup(name="a")', "b/setup.py": 'setup(name="b")' }, "python: ./-a b"],
    "a plain package": [{ "a/main.tf": "" }, "other: a"],
  };
  for (const [tool, [files, ...expected]] of Object.entries(tools))
    it(`name the packages of ${tool}`, async () =>
      assert.deepEqual(valuesIn(await planAll(files), "BuildTool", "PackageArgs"), expected));

  const TWO_TOOLS = { ...NPM, "c/go.mod": "module c" };
  it("come in jobs that are numbered together", async () => {
    const matrix = await planAll(TWO_TOOLS);
    assert.deepEqual(
      matrix.jobs.map(({ name }) => name),
      ["packages_b1", "packages_b2"],
    );
    assert.deepEqual(valuesIn(matrix, "WorkspacePath"), [".", "c"]);
  });

  it("fit a maxJobs of one job for each workspace", async () =>
    assert.equal(messagesIn(await planAll(TWO_TOOLS, { maxJobs: 2, batchSize: 1 })), ""));

  it("make only the step that uses them fail when maxJobs is one fewer", async () => {
    const matrix = await planAll(TWO_TOOLS, { maxJobs: 1 });
    assert.deepEqual(valuesIn(matrix, "Packages", "BuildTool", "PackageArgs"), [`@x/a,b,c: other: ${REFUSED}`]);
    assert.match(messagesIn(matrix), /no room for a job for each workspace/);
  });

  it("refuse a path that a shell would expand, with a warning", async () => {
    const matrix = await planAll({ "a`id`/setup.py": 'setup(name="a")' });
    assert.deepEqual(valuesIn(matrix, "PackageArgs"), [REFUSED]);
    assert.match(messagesIn(matrix), /cannot go in PackageArgs/);
  });

  it("stay beside a setting", async () =>
    assert.deepEqual(valuesIn(await planAll(NPM, { setting: "P" }), "P", "Packages", "PackagePaths", "BuildTool"), [
      "@x/a,b: @x/a,b: a,b: npm",
    ]));

  it("leave a matrix's own variable of that name alone", async () => {
    const matrix = await planAll(
      { ...NPM, "m.json": { matrix: { buildTool: ["mine"] } } },
      { matrixConfigs: "m.json" },
    );
    assert.deepEqual(valuesIn(matrix, "buildTool", "BuildTool"), ["mine: "]);
  });

  it("hold words that bash reads back unchanged", () => {
    const texts = fc.sample(
      fc.string({ unit: fc.constantFrom(..."ab @;&|<>()'*?~#,=\"`$\\!\u00e9"), minLength: 1, maxLength: 4 }),
      { seed: 1, numRuns: 400 },
    );
    const accepted = texts.filter((text) => toShellWord(text) !== undefined);
    const printed = execFileSync("bash", ["-c", `printf '%s\\n' ${accepted.map(toShellWord).join(" ")}`], {
      encoding: "utf8",
    });
    assert.ok(accepted.length > 100);
    assert.deepEqual(printed.split("\n").slice(0, -1), accepted);
  });
});

describe("variables", () => {
  const fill = async (item, files = NPM) => valuesIn(await planAll(files, { variables: [item] }), "V");
  it("repeat their template for each package", async () =>
    assert.deepEqual(await fill("V=--filter={name} {path}"), ["--filter=@x/a a --filter=b b"]));
  it("quote what a shell would split or splat", async () =>
    assert.deepEqual(await fill("V={name} -C{path}", { "my a/package.json": { name: "@x/a" } }), ['"@x/a" -C"my a"']));
  it("refuse a name that looks like an option", () =>
    assert.rejects(fill("V={name}", { "a/package.json": { name: "--all" } }), /"--all" cannot go in V/));
  it("refuse an unknown field", () =>
    assert.rejects(fill("V={folder}"), /has \{folder\}, but only \{name\} and \{path\}/));
  it("refuse a name that is taken", () => assert.rejects(fill("packages={name}"), /packages is set twice/));
});

describe("rules without a matrix", () => {
  const files = { ...NPM, "c/go.mod": "module c" };
  it("replace a job's variable", async () =>
    assert.deepEqual(valuesIn(await planAll(files, { replace: ["Packages=c/x"] }), "Packages"), ["@x/a,b", "x"]));

  it("filter jobs, and name the packages that are left without one", async () => {
    const matrix = await planAll(files, { filters: ["BuildTool=go"] });
    assert.deepEqual(valuesIn(matrix, "Packages"), ["c"]);
    assert.equal(messagesIn(matrix), "After any filters, there is no job for @x/a and b.");
  });

  it("drop nothing for a variable that no job has, and say so", async () => {
    const matrix = await planAll(files, { filters: ["Os=linux"] });
    assert.equal(matrix.jobs.length, 2);
    assert.match(messagesIn(matrix), /^The filter "Os=linux" has no effect/);
  });
});

describe("a dependent package", () => {
  const files = {
    ...NPM,
    "b/package.json": { name: "b", dependencies: { "@x/a": "*" } },
    "m.json": { matrix: { Os: ["l", "w"], Slice: [1, 2, 3] } },
  };
  const run = (given) => {
    const matrixConfigs =
      '[{ "Name": "m", "Path": "m.json", "Selection": "sparse", "NonSparseParameters": ["Slice"] }]';
    const cwd = repositoryWith(files);
    commit(cwd, { "a/x.js": "" });
    return runMatrixCommand(prMatrixCommand, { base: "HEAD~1", matrixConfigs, ...given }, { cwd, env: process.env });
  };
  const slicesOfDependent = ({ outputs }) =>
    Object.values(JSON.parse(outputs.matrix))
      .filter(({ Packages }) => Packages === "b")
      .map(({ Slice }) => String(Slice));

  it("gets every value of a non-sparse parameter", async () =>
    assert.deepEqual(slicesOfDependent(await run({ maxJobs: "9" })), ["1", "2", "3"]));

  it("gets one when maxJobs has no room, and the log says so", async () => {
    const result = await run({ maxJobs: "8" });
    assert.deepEqual(slicesOfDependent(result), ["1"]);
    assert.match(result.info, /may not get every value of Slice\. Set fullIndirect/);
  });
});

describe("the step", () => {
  const run = (given, files = NPM) =>
    runMatrixCommand(prMatrixCommand, given, { cwd: repositoryWith(files), env: process.env });

  it("warns of nothing when nothing is affected", async () =>
    assert.deepEqual((await run({ base: "HEAD" })).warnings, []));

  it("sets a variable for each area", async () =>
    assert.deepEqual((await run({ base: "HEAD", areas: ["one=a"] })).outputs, {
      one: "false",
      matrix: "{}",
      jobCount: "0",
      packages: "",
    }));

  it("takes pasted legs as matrixConfigs, with their syntax", async () => {
    const { outputs } = await run(
      { all: "true", matrixConfigs: "legs.yml", syntax: "azure-pipelines" },
      { ...NPM, "legs.yml": "matrix:\n  old: { Image: a }\n  new: { Image: b }" },
    );
    assert.deepEqual(Object.keys(JSON.parse(outputs.matrix)), ["old", "new"]);
  });

  for (const [length, boxes] of [
    [12, 24],
    [13, 14],
  ])
    it(`attaches a drawing of ${boxes} boxes when ${length} packages change`, async () => {
      const names = Array.from({ length }, (_, i) => `p${i}`);
      const cwd = repositoryWith(Object.fromEntries(names.map((name) => [`${name}/main.tf`, ""])));
      commit(cwd, Object.fromEntries(names.map((name) => [`${name}/main.tf`, "changed"])));
      const { attachment } = (
        await runMatrixCommand(prMatrixCommand, { base: "HEAD~1" }, { cwd, env: process.env })
      ).pipelineView();
      assert.equal(attachment.content.match(/<rect/g).length, boxes);
    });
});
