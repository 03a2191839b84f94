import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { generatePrMatrix } from "../../shared/index.ts";
import { runTask } from "../support/agent.js";
import { folderWith } from "../support/folders.js";
import { commit, git, repositoryWith } from "../support/git.js";
import { engsys } from "../support/processes.js";

const entry = (Name, more) => ({ Name, Path: `${Name}.json`, Selection: "all", ...more });
const FILES = {
  "base.json": { matrix: { os: ["l", "w"] } },
  "own.json": { matrix: { tier: ["hot"] } },
  "configs.json": [entry("base")],
};
const plan = (cwd, options) => generatePrMatrix({ cwd, matrixConfigs: "configs.json", setting: "P", ...options });
const batches = ({ jobs }) => jobs.map(({ name, variables }) => `${name} ${variables.get("P")}`);
const npm = (name, ...needs) => ({
  [`sdk/${name}/package.json`]: { name, dependencies: Object.fromEntries(needs.map((need) => [need, "1"])) },
  [`sdk/${name}/index.js`]: name,
});

/** Each package is `[key, isIndirect, ...its entries]`. */
function propertiesFolder(packages, files) {
  const described = packages.map(([ArtifactName, IncludedForValidation = false, ...CIMatrixConfigs]) => [
    `info/${ArtifactName}.json`,
    { ArtifactName, IncludedForValidation, CIParameters: { CIMatrixConfigs } },
  ]);
  return folderWith({ ...FILES, ...Object.fromEntries(described), ...files });
}
const fromProperties = (packages, options, files) =>
  plan(propertiesFolder(packages, files), { packagePropertiesFolder: "info", ...options });

function branchWith(base, change) {
  const repository = repositoryWith({ ...FILES, ...base });
  git(repository, "checkout", "-qb", "pr");
  commit(repository, typeof change === "function" ? (change(repository), {}) : change);
  return repository;
}
const affected = async (cwd, options) =>
  (await plan(cwd, { base: "main", ...options })).packages.map(({ key, chain }) => chain?.join(">") ?? key);

describe("the PR matrix from package properties", () => {
  it("groups, batches and names as the script does", async () => {
    const packages = [["a"], ["b"], ["c", false, entry("base"), entry("own")], ["x", true], ["y", true], ["z", true]];
    assert.deepEqual(batches(await fromProperties(packages, { batchSize: 2 })), [
      "l_base_b1 a,b",
      "w_base_b1 a,b",
      "l_base_b2 c",
      "w_base_b2 c",
      "hot_own c",
      "l_ib1 x,y",
      "w_ib2 z",
    ]);
    assert.deepEqual(batches(await fromProperties([["x", true]], { fullIndirect: true })), ["l_ib1 x", "w_ib1 x"]);
    assert.deepEqual(
      batches(
        await fromProperties(
          [
            ["a", false, entry("own", { PRBatching: false })],
            ["x", true],
          ],
          { indirectFilters: ["os=w"] },
        ),
      ),
      ["hot undefined", "w_ib1 x"],
    );
  });

  it("packs by timings, better than longest-first alone", async () => {
    const timings = { a: 30, b: 30, c: 20, d: 20, e: 20 };
    assert.deepEqual(
      batches(
        await fromProperties(
          Object.keys(timings).map((key) => [key]),
          { batchSize: 3, timings: "t.json", filters: ["os=l"] },
          { "t.json": timings },
        ),
      )
        .map((line) => line.split(" ")[1])
        .sort(),
      ["a,b", "c,d,e"],
    );
  });

  it("meets maxJobs by growing batches, or refuses", async () => {
    const packages = [..."abcdef"].map((key) => [key]);
    assert.deepEqual(batches(await fromProperties(packages, { batchSize: 1, maxJobs: 5 })), [
      "l_b1 a,b,c",
      "w_b1 a,b,c",
      "l_b2 d,e,f",
      "w_b2 d,e,f",
    ]);
    await assert.rejects(fromProperties(packages, { maxJobs: 1 }), /there are 2 jobs, and maxJobs is 1/);
  });

  it("names the packages that filters leave without a job", async () => {
    assert.match(
      (await fromProperties([["a"]], { filters: ["os=none"] })).warnings[0].message,
      /no job of the matrix base for a/,
    );
  });

  const refusals = [
    [[["$(Secret)"]], {}, /info\/\$\(Secret\)\.json:2:3: The key .* cannot go in a variable/],
    [[["a"]], { key: "ArtifactNme" }, /Did you mean "ArtifactName"/],
    [[["a", false, { Name: "x", Selection: "all" }]], {}, /info\/a\.json:6:7: .*lacks the key "Path"/],
    [
      [["a"]],
      { matrixConfigs: '[{ "name": "x", "path": "y", "selection": "most" }]' },
      /matrixConfigs:1:30: The selection/,
    ],
    [[["a"]], { matrixConfigs: undefined }, /names no matrix of its own/],
    [[["a"]], { timings: "configs.json" }, /configs\.json:1:1: .*must be an object/],
    [[["a"]], { base: "main" }, /either/],
  ];
  for (const [packages, options, message] of refusals)
    it(`refuses with ${message.source}`, () =>
      assert.rejects(fromProperties(packages, options), { name: "InputError", message }));
});

describe("the PR matrix from git", () => {
  it("puts every affected package, and no other, in some job", async () => {
    const graph = fc.array(
      fc.record({
        needs: fc.uniqueArray(fc.nat(11), { maxLength: 2 }),
        isChanged: fc.constantFrom(true, false, false, false),
        seconds: fc.nat(100),
      }),
      { minLength: 6, maxLength: 12 },
    );
    const settings = fc.record({
      batchSize: fc.integer({ min: 1, max: 4 }),
      maxJobs: fc.integer({ min: 4, max: 12 }),
      fullIndirect: fc.boolean(),
      timings: fc.constantFrom("t.json", undefined),
    });
    for (const [packages, options] of fc.sample(fc.tuple(graph, settings), { seed: 7, numRuns: 25 })) {
      const base = Object.assign(
        { "t.json": Object.fromEntries(packages.map(({ seconds }, i) => [`p${i}`, seconds])) },
        ...packages.map(({ needs }, i) => npm(`p${i}`, ...needs.map((need) => `p${need}`))),
      );
      const expected = new Set([...packages.keys()].filter((i) => packages[i].isChanged));
      const cwd = branchWith(base, Object.fromEntries([...expected].map((i) => [`sdk/p${i}/new`, ""])));
      for (let round = 0; round < packages.length; round++)
        for (const [i, { needs }] of packages.entries()) if (needs.some((need) => expected.has(need))) expected.add(i);
      const { jobs } = await plan(cwd, { base: "main", ...options });
      assert.deepEqual(
        new Set(jobs.flatMap(({ variables }) => variables.get("P").split(","))),
        new Set([...expected].map((i) => `p${i}`)),
      );
      assert.ok(jobs.length <= options.maxJobs);
    }
  });

  it("follows both sides of a rename, and what depended on a deleted package", async () => {
    const cwd = branchWith(
      { ...npm("from"), ...npm("to"), ...npm("gone"), ...npm("user", "gone"), ...npm("far", "user"), ...npm("idle") },
      (repository) => {
        git(repository, "mv", "sdk/from/index.js", "sdk/to/moved.js");
        rmSync(join(repository, "sdk/gone"), { recursive: true });
      },
    );
    assert.deepEqual(
      [await affected(cwd), (await plan(cwd, { base: "main" })).outsideFiles],
      [["from", "to", "far>user>gone", "user>gone"], []],
    );
  });

  const pom = (name, need = "junit") =>
    `<project><artifactId>${name}</artifactId><dependencies><dependency><artifactId>${need}</artifactId></dependency></dependencies></project>`;
  const ecosystems = {
    js: { "a/package.json": { name: "a" }, "b/package.json": { name: "b", devDependencies: { alias: "npm:a@1" } } },
    python: {
      "a/pyproject.toml": '[project]\nname = "My_A"',
      "b/setup.py": 'NEEDS = ["my.a>=1; x"]\nsetup(name="b", install_requires=NEEDS)',
    },
    java: { "a/pom.xml": pom("a"), "b/pom.xml": pom("b", "a") },
    net: {
      "a/A.csproj": "<Project/>",
      "b/b.csproj": '<Project><ItemGroup><ProjectReference Include="..\\a\\a.csproj"/></ItemGroup></Project>',
    },
    go: { "a/go.mod": "module x/a", "b/go.mod": "module b\nrequire (\n\tx/a v1.0.0 // indirect\n)" },
    rust: {
      "Cargo.toml": '[workspace.dependencies]\nalias = { package = "a" }',
      "a/Cargo.toml": '[package]\nname = "a"',
      "b/Cargo.toml": '[package]\nname = "b"\n[target.x.dev-dependencies]\nalias.workspace = true',
    },
    cpp: { "a/vcpkg.json": { name: "a" }, "b/vcpkg.json": { name: "b", dependencies: ["z", { name: "a" }] } },
    swift: { "a/a.xcodeproj/project.pbxproj": "", "b/b.xcodeproj/project.pbxproj": "path = a.framework;" },
  };
  for (const [name, files] of Object.entries(ecosystems)) {
    it(`finds dependents in ${name}`, async () =>
      assert.deepEqual(
        (await affected(branchWith(files, { "a/src/new": "" }))).map((line) => line.replace(/(My_|x\/)?a/i, "a")),
        ["a", "b>a"],
      ));
  }

  it("counts what tests use, and changes to tests that lie outside their package", async () => {
    const using = (name) => `<Project><ItemGroup><ProjectReference Include="../${name}.csproj"/></ItemGroup></Project>`;
    const base = {
      "Core/src/Core.csproj": "<Project/>",
      "B/src/B.csproj": "<Project/>",
      "B/tests/B.Tests.csproj": using("Core"),
      "tests/C/C.Tests.csproj": using("Core"),
      "py/core/setup.py": 'setup(name="core")',
      "py/user/setup.py": 'setup(name="user")',
      "py/user/dev_requirements.txt": "-e ../core\npytest",
    };
    assert.deepEqual(await affected(branchWith(base, { "tests/C/T.cs": "", "py/core/x": "" })), [
      "Core",
      "core",
      "B>Core",
      "user>core",
    ]);
  });

  it("points at the place in a ci.yml that it cannot use", async () => {
    const planWith = (parameters) =>
      plan(branchWith({ ...npm("a"), "sdk/ci.yml": { extends: { parameters } } }, { "sdk/a/x": "" }), { base: "main" });
    await assert.rejects(planWith({ MatrixFilters: ["os=(l"] }), /sdk\/ci\.yml:5:9: The regex/);
    await assert.rejects(planWith({ MatrixConfigs: [entry("none")] }), /sdk\/ci\.yml:7:11: The matrix config/);
    assert.match((await planWith({ "${{ if x }}": { MatrixFilters: ["os=l"] } })).warnings[0].message, /left out/);
  });

  it("lists files outside any package, which a pattern can make select everything", async () => {
    const base = {
      "package.json": { name: "root", private: true },
      ...npm("a"),
      ...npm("b"),
      "sdk/a/samples/package.json": { name: "sample" },
    };
    const cwd = branchWith(base, { "eng/x": "", "sdk/a/samples/x": "" });
    assert.deepEqual((await plan(cwd, { base: "main" })).outsideFiles, ["eng/x"]);
    assert.deepEqual(
      [
        await affected(cwd),
        await affected(cwd, { ignorePackages: ["samples"] }),
        await affected(cwd, { ignorePackages: ["samples"], selectAllOn: ["/eng"] }),
      ],
      [["sample"], ["a"], ["a", "b"]],
    );
  });

  it("refuses a sparse checkout that hides a manifest", async () => {
    const cwd = branchWith({ ...npm("a"), ...npm("b", "a") }, { "sdk/a/x": "" });
    git(cwd, "sparse-checkout", "set", "sdk/a");
    await assert.rejects(affected(cwd), /sdk\/b\/package\.json: The sparse checkout/);
  });

  it("takes a service's settings from the nearest ci.yml", async () => {
    const parameters = {
      Artifacts: [{ name: "x-a" }],
      AdditionalMatrixConfigs: [entry("own")],
      MatrixFilters: ["os=^(?!w)", "${{ parameters.Filter }}"],
      MatrixReplace: ["tier=hot/cool"],
    };
    const base = {
      "sdk/a/package.json": { name: "@x/a" },
      "sdk/a/ci.yml": { extends: { parameters } },
      ...npm("b"),
      "sdk/ci.yml": { stages: [{ parameters: { MatrixConfigs: [entry("own")] } }] },
    };
    const matrix = await plan(branchWith(base, { "sdk/a/x": "", "sdk/b/x": "" }), { base: "main" });
    assert.deepEqual(
      [batches(matrix), matrix.warnings.map(({ location }) => location.path)],
      [["l_base x-a", "cool_own x-a", "hot_own b"], ["sdk/a/ci.yml"]],
    );
  });

  it("GeneratePrMatrix needs only a depth-1 checkout of a pull request", async () => {
    const cwd = folderWith();
    git(
      cwd,
      "clone",
      "-q",
      "--depth=1",
      pathToFileURL(branchWith({ ...npm("a"), ...npm("b", "a") }, { "sdk/a/x": "" })).href,
      ".",
    );
    const env = { BUILD_REASON: "PullRequest", SYSTEM_PULLREQUEST_TARGETBRANCH: "refs/heads/main" };
    const { outputs, summary } = await runTask(
      "GeneratePrMatrix",
      { matrixConfigs: JSON.stringify([entry("own")]), setting: "P" },
      { cwd, env },
    );
    assert.deepEqual(outputs, {
      matrix: '{"hot":{"tier":"hot","P":"a"},"hot_ib1":{"tier":"hot","P":"b"}}',
      jobCount: "2",
      packages: "a,b",
    });
    assert.match(summary, /\| b \| b -&gt; a \|/);
  });

  it("engsys pr-matrix takes the script's parameters", async () => {
    const args = [
      "-PackagePropertiesFolder",
      "info",
      "-PRMatrixFile",
      "configs.json",
      "-PRMatrixSetting",
      "P",
      "-SparseIndirect",
      "$false",
      "-PackagesPerPRJob",
      "1",
    ];
    assert.deepEqual(
      Object.keys(JSON.parse((await engsys(["pr-matrix", ...args], { cwd: propertiesFolder([["x", true]]) })).stdout)),
      ["l_ib1", "w_ib1"],
    );
  });
});
