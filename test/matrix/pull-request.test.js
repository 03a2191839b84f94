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
  it("puts every affected package, and no other, in some job @slow", async () => {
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

  it("points at the place in a ci.yml that it cannot use", async () => {
    const planWith = (parameters) =>
      plan(branchWith({ ...npm("a"), "sdk/ci.yml": { extends: { parameters } } }, { "sdk/a/x": "" }), { base: "main" });
    await assert.rejects(planWith({ MatrixFilters: ["os=(l"] }), /sdk\/ci\.yml:5:9: The regex/);
    await assert.rejects(planWith({ MatrixConfigs: [entry("none")] }), /sdk\/ci\.yml:7:11: The matrix config/);
    assert.match((await planWith({ "${{ if x }}": { MatrixFilters: ["os=l"] } })).warnings[0].message, /left out/);
  });

  it("lists files outside any package, which a pattern can make select everything", async () => {
    const base = { ...npm("a"), ...npm("b"), "sdk/a/samples/package.json": { name: "sample" } };
    const cwd = branchWith(base, { "eng/x": "", "sdk/a/samples/x": "" });
    assert.deepEqual((await plan(cwd, { base: "main" })).outsideFiles, ["eng/x"]);
    assert.deepEqual(
      [
        await affected(cwd, { unownedFiles: "none" }),
        await affected(cwd, { unownedFiles: "none", ignorePackages: ["samples"] }),
        await affected(cwd, { ignorePackages: ["samples"], selectAllOn: ["/eng"] }),
      ],
      [["sample"], ["a"], ["a", "b"]],
    );
  });

  it("needs no matrix and no setting, and can add the paths to any setting", async () => {
    const cwd = branchWith({ ...npm("a"), ...npm("b", "a") }, { "sdk/a/x": "" });
    assert.deepEqual(JSON.parse((await engsys(["pr-matrix"], { cwd })).stdout), {
      packages: { Packages: "a", PackagePaths: "sdk/a" },
      packages_ib1: { Packages: "b", PackagePaths: "sdk/b" },
    });
    const { jobs } = await plan(cwd, { pathsSetting: "Dirs" });
    assert.deepEqual(Object.fromEntries(jobs[0].variables), { os: "l", P: "a", Dirs: "sdk/a" });
  });

  it("warns of a shared key, an unknown key in an entry and timings that match nothing", async () => {
    const base = { ...npm("a"), "py/a/setup.py": 'setup(name="a")', "t.json": { other: 1 } };
    const { jobs, warnings } = await plan(branchWith(base, { "sdk/a/x": "", "py/a/x": "" }), {
      matrixConfigs: JSON.stringify([entry("own", { NonSparseParameter: ["x"], GenerateVMJobs: true })]),
      timings: "t.json",
      pathsSetting: "Dirs",
    });
    assert.equal(jobs[0].variables.get("Dirs"), "py/a,sdk/a");
    const expected = [
      /"NonSparseParameter" .* Did you mean "NonSparseParameters"/,
      /py\/a and sdk\/a have one key, "a"/,
      /timings name none/,
    ];
    assert.equal(warnings.length, expected.length);
    for (const [i, pattern] of expected.entries()) assert.match(warnings[i].message, pattern);
  });

  it("takes the flag that it advises for an unset variable", async () => {
    const cwd = branchWith({ ...npm("a"), "base.json": { matrix: { pool: ["env:UNSET"] } } }, { "sdk/a/x": "" });
    const args = ["pr-matrix", "--matrix-configs", "configs.json"];
    assert.match((await engsys(args, { cwd })).stderr, /--skip-env/);
    assert.match((await engsys([...args, "--skip-env"], { cwd })).stdout, /env:UNSET/);
  });

  it("takes a package's matrices from the ci.*.yml that lists it", async () => {
    const base = {
      ...npm("a"),
      ...npm("b"),
      "sdk/ci.yml": { extends: { parameters: { Artifacts: [{ name: "a" }] } } },
      "sdk/ci.mgmt.yml": { extends: { parameters: { Artifacts: [{ name: "b" }], MatrixConfigs: [entry("own")] } } },
    };
    assert.deepEqual(batches(await plan(branchWith(base, { "sdk/a/x": "", "sdk/b/x": "" }))), [
      "l_base a",
      "w_base a",
      "hot_own b",
    ]);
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
    assert.match(summary, /\| b \| sdk\/a\/x changed in a, needed by b \|/);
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
