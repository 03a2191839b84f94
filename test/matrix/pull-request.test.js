import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { formatDiagnostic } from "../../shared/base/diagnostics/index.ts";
import { batchesOfSize, cutIntoBatches } from "../../shared/matrix/pull-request/batches.ts";
import { generatePrMatrix, prMatrixCommand } from "../../shared/matrix/pull-request/index.ts";
import { runTask } from "../support/agent.js";
import { folderWith } from "../support/folders.js";
import { checkOutOnly, commit, git, GIT_ENV, repositoryWith } from "../support/git.js";
import { runMatrixCommand } from "../support/matrix-commands.js";
import { engsys } from "../support/processes.js";
import { forAll } from "../support/properties.js";

/** An item of MatrixConfigs for the file `<Name>.json`. */
const matrixItem = (Name, more) => ({ Name, Path: `${Name}.json`, Selection: "all", ...more });
const cut = (keys, size, timings) => cutIntoBatches(keys, batchesOfSize(keys.length, size), timings);
const FILES = {
  "base.json": { matrix: { os: ["l", "w"] } },
  "own.json": { matrix: { tier: ["hot"] } },
  "configs.json": [matrixItem("base")],
};
const plan = (cwd, options) => generatePrMatrix({ cwd, matrixConfigs: "configs.json", setting: "P", ...options });
const batches = ({ jobs }) => jobs.map(({ name, variables }) => `${name} ${variables.get("P")}`);
const warningsIn = ({ warnings }) => warnings.map((warning) => formatDiagnostic(warning));
const firstJob = ({ jobs }) => Object.fromEntries(jobs[0].variables);
const numbered = (length, prefix = "p") => Array.from({ length }, (_, i) => prefix + String(i).padStart(4, "0"));

const direct = (ArtifactName, ...CIMatrixConfigs) => ({ ArtifactName, CIParameters: { CIMatrixConfigs } });
const indirect = (...args) => ({ ...direct(...args), IncludedForValidation: true });

/** A package is its properties, or just the key of a direct one. They are written to info/0000.json and so on. */
function propertiesFolder(packages, files) {
  const paths = numbered(packages.length, "info/");
  const described = packages.map((item, i) => [`${paths[i]}.json`, typeof item === "string" ? direct(item) : item]);
  return folderWith({ ...FILES, ...Object.fromEntries(described), ...files });
}
const fromProperties = (packages, options, files) =>
  plan(propertiesFolder(packages, files), { packagePropertiesFolder: "info", ...options });

const npm = (name, ...needs) => ({
  [`sdk/${name}/package.json`]: { name, dependencies: Object.fromEntries(needs.map((need) => [need, "1"])) },
  [`sdk/${name}/index.js`]: name,
});

/** A repository on the branch pr. `change` is the files that the branch writes, or a function that edits the checkout. */
function branchWith(base, change) {
  const repository = repositoryWith({ ...FILES, ...base });
  git(repository, "checkout", "-qb", "pr");
  if (typeof change === "function") change(repository);
  commit(repository, typeof change === "function" ? {} : change);
  return repository;
}
const chains = ({ packages }) => packages.map(({ key, chain }) => chain?.join(">") ?? key);
const affected = async (cwd, options) => chains(await plan(cwd, { base: "main", ...options }));

describe("the jobs of a PR matrix", () => {
  it("groups, batches and names as the script does", async () => {
    const packages = [
      "a",
      "b",
      direct("c", matrixItem("base"), matrixItem("own")),
      ...[..."xyz"].map((key) => indirect(key)),
    ];
    assert.deepEqual(batches(await fromProperties(packages, { batchSize: 2 })), [
      "l_base_b1 a,b",
      "w_base_b1 a,b",
      "l_base_b2 c",
      "w_base_b2 c",
      "hot_own c",
      "l_ib1 x,y",
      "w_ib2 z",
    ]);
  });

  it("gives an indirect batch every job with fullIndirect", async () => {
    assert.deepEqual(batches(await fromProperties([indirect("x")], { fullIndirect: true })), ["l_ib1 x", "w_ib1 x"]);
  });

  it("applies indirectFilters to indirect packages only", async () => {
    const matrix = await fromProperties(["a", indirect("x")], { indirectFilters: ["os=w"] });
    assert.deepEqual(batches(matrix), ["l a", "w a", "w_ib1 x"]);
  });

  it("applies replacements and the display name filter", async () => {
    assert.deepEqual(batches(await fromProperties(["a"], { replace: ["os=l/m"], displayNameFilter: "m" })), ["m a"]);
  });

  for (const PRBatching of [false, "False"])
    it(`emits the jobs as they are with PRBatching: ${PRBatching}`, async () => {
      const { jobs } = await fromProperties([direct("a", matrixItem("own", { PRBatching }))]);
      assert.deepEqual(jobs, [{ name: "hot", variables: new Map([["tier", "hot"]]) }]);
    });

  it("passes on a matrix's Selection and NonSparseParameters", async () => {
    const files = { "grid.json": { matrix: { x: ["a", "b"], y: ["c", "d"] } } };
    const gridJobs = async (more) =>
      batches(await fromProperties([direct("p", matrixItem("grid", { Selection: "sparse", ...more }))], {}, files));
    assert.deepEqual(await gridJobs(), ["a_c p", "b_d p"]);
    assert.deepEqual(await gridJobs({ NonSparseParameters: "x" }), ["a_c p", "a_d p", "b_c p", "b_d p"]);
  });

  it("groups packages whose matrices differ only in the order and case of their keys", async () => {
    const reordered = { selection: "all", Path: "own.json", Name: "own" };
    assert.deepEqual(batches(await fromProperties([direct("a", matrixItem("own")), direct("b", reordered)])), [
      "hot a,b",
    ]);
  });

  it("keeps a secret in a matrix's name out of the job names", async () => {
    const packages = [direct("a", matrixItem("own"), matrixItem("own", { Name: "x-made-up-token" }))];
    const matrix = await fromProperties(packages, { env: { GITHUB_TOKEN: "made-up-token" } });
    assert.deepEqual(batches(matrix), ["hot_own a", "hot_x a"]);
  });

  it("puts 10 packages in one batch by default, and the 11th in another", async () => {
    assert.equal((await fromProperties(numbered(10), { filters: ["os=l"] })).jobs.length, 1);
    assert.equal(batches(await fromProperties(numbered(11), { filters: ["os=l"] }))[1], "l_b2 p0010");
  });

  it("replaces a variable of the matrix that has the setting's name in another case", async () => {
    assert.deepEqual(firstJob(await fromProperties(["a"], { setting: "OS" })), { os: "a" });
  });

  it("lists the direct packages first", async () => {
    const { packages } = await fromProperties([indirect("x"), { ...direct("a"), DirectoryPath: "sdk/a" }]);
    assert.deepEqual(packages, [
      { key: "a", path: "sdk/a", reason: "changed", isDirect: true, chain: undefined },
      { key: "x", path: undefined, reason: "depends on a change", isDirect: false, chain: undefined },
    ]);
  });

  it("finds the key's field in any letter case", async () => {
    assert.equal(firstJob(await fromProperties([{ ...direct("a"), Name: "n" }], { key: "NAME" })).P, "n");
  });

  it("reads inline matrixConfigs with a Windows path whose backslashes are not escaped", async () => {
    const matrixConfigs = String.raw` [{ "Name": "x", "Path": "D:\a\1\\none.json", "Selection": "all" }]`;
    await assert.rejects(fromProperties(["a"], { matrixConfigs }), /D:.a.1.none\.json is not a file/);
  });
});

describe("the warnings of a PR matrix", () => {
  it("names the packages that filters leave without a job", async () => {
    const warnings = warningsIn(await fromProperties(["a", indirect("x")], { filters: ["os=none"] }));
    assert.equal(warnings[0], "After any filters, there is no job of the matrix base for a.");
    assert.equal(warnings[1], "After any filters, there is no job of the matrix base for x.");
    assert.match(warnings[2], /^The matrix has no jobs/);
  });

  it("warns of a filter only when no matrix has its variable", async () => {
    const packages = ["a", direct("b", matrixItem("own"))];
    const warnings = warningsIn(await fromProperties(packages, { filters: ["tier=.*", "arch=.*"] }));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /the filter "arch=\.\*" is about/);
  });

  it("suggests the right key for an unknown one in a matrix", async () => {
    const matrixConfigs = JSON.stringify([matrixItem("own", { NonSparseParameter: ["x"] })]);
    assert.deepEqual(warningsIn(await fromProperties(["a"], { matrixConfigs })), [
      'matrixConfigs:1:52: The key "NonSparseParameter" is not known, and is ignored. Did you mean "NonSparseParameters"?',
    ]);
  });

  it("lists the keys when none is close to an unknown one", async () => {
    const [warning] = warningsIn(await fromProperties([direct("a", matrixItem("own", { Zzz: 1 }))]));
    assert.match(warning, /ignored\. The keys are Name, Path, Selection, NonSparseParameters and PRBatching\.$/);
  });

  it("accepts the job template's keys in a matrix", async () => {
    const item = matrixItem("own", { GenerateVMJobs: true, GenerateContainerJobs: true });
    assert.deepEqual(warningsIn(await fromProperties([direct("a", item)])), []);
  });

  it("warns of one key in two folders, but not of one folder described twice", async () => {
    const inFolders = (...folders) =>
      fromProperties(folders.map((DirectoryPath) => ({ ...direct("a"), DirectoryPath })));
    assert.deepEqual(warningsIn(await inFolders("x", "y")), [
      'The packages in x and y have one key, "a", so a job cannot tell them apart by it. Use their paths, or set key (--key) to DirectoryPath.',
    ]);
    assert.deepEqual(warningsIn(await inFolders("x", "x", undefined)), []);
  });
});

describe("packing batches by timings", () => {
  const pack = (seconds, size) => cut(Object.keys(seconds), size, (key) => seconds[key]).map((batch) => batch.join(""));
  const withTimings = (keys, timings, batchSize = 2) =>
    fromProperties([...keys], { batchSize, timings: "t.json", filters: ["os=l"] }, { "t.json": timings });

  it("puts each package, the longest first, into the lightest batch", () => {
    assert.deepEqual(pack({ a: 1, b: 2, c: 3, d: 4 }, 2), ["ad", "bc"]);
  });

  it("leaves a packing alone that no swap shortens", () => {
    assert.deepEqual(pack({ a: 1, b: 1, c: 1, d: 1 }, 2), ["ac", "bd"]);
  });

  it("swaps packages to do better than longest-first alone", async () => {
    const matrix = await withTimings("abcde", { a: 30, b: 30, c: 20, d: 20, e: 20 }, 3);
    assert.deepEqual(batches(matrix), ["l_b1 c,d,e", "l_b2 a,b"]);
  });

  it("does not move a package into a full batch, though that would shorten the slowest", () => {
    assert.deepEqual(pack({ a: 100, b: 1, c: 1, d: 1 }, 2), ["ad", "bc"]);
  });

  it("keeps every package and batchSize, and leaves no move or swap that shortens the slowest batch", () => {
    const cases = fc.tuple(
      fc.array(fc.nat(60), { minLength: 1, maxLength: 20, size: "max" }),
      fc.integer({ min: 1, max: 7 }),
    );
    const check = ([seconds, size]) => {
      const packed = cut([...seconds.keys()], size, (key) => seconds[key]);
      assert.deepEqual(
        packed.flat().sort((a, b) => a - b),
        [...seconds.keys()],
      );
      assert.equal(packed.length, Math.ceil(seconds.length / size));
      assert.ok(packed.every(({ length }) => length <= size));

      const total = (batch) => batch.reduce((sum, key) => sum + seconds[key], 0);
      const slowest = packed.reduce((most, batch) => (total(batch) > total(most) ? batch : most));
      for (const other of packed) {
        const returned = [...other.map((key) => seconds[key]), ...(other.length < size ? [0] : [])];
        const gains = slowest.flatMap((key) => returned.map((back) => seconds[key] - back));
        assert.ok(!gains.some((gain) => gain > 0 && total(other) + gain < total(slowest)));
      }
    };
    forAll(cases, check, 500);
  });

  it("counts a package that the file lacks as the median", async () => {
    const timings = { $schema: "timings.schema.json", a: 100, b: 1, c: 20, unaffected: 30, other: 9 };
    // At 20 seconds x ties with c, which comes first and so is placed first.
    assert.deepEqual(batches(await withTimings("abcx", timings, 1)), ["l_b1 a", "l_b2 c", "l_b3 x", "l_b4 b"]);
    assert.deepEqual(batches(await withTimings("abxc", timings, 1)), ["l_b1 a", "l_b2 x", "l_b3 c", "l_b4 b"]);
  });

  it("warns when the file names none of the packages, but not when it names one", async () => {
    assert.deepEqual(warningsIn(await withTimings("ab", { other: 1 })), [
      't.json: The timings name none of the packages, such as "a", so they play no part. They must use the same key.',
    ]);
    assert.deepEqual(warningsIn(await withTimings("ab", { b: 1 })), []);
  });
});

describe("maxJobs of a PR matrix", () => {
  const sixPackages = (maxJobs) => fromProperties([..."abcdef"], { batchSize: 1, maxJobs });

  it("leaves the batches alone when the jobs exactly fill it", async () => {
    assert.equal((await sixPackages(12)).jobs.length, 12);
  });

  it("grows the batches when there is one job too many", async () => {
    assert.equal(batches(await sixPackages(11))[0], "l_b1 a,b");
  });

  it("grows the batches as often as it takes", async () => {
    assert.deepEqual(batches(await sixPackages(5)), ["l_b1 a,b,c", "w_b1 a,b,c", "l_b2 d,e,f", "w_b2 d,e,f"]);
  });

  it("refuses only when one batch is still too many jobs", async () => {
    assert.deepEqual(batches(await sixPackages(2)), ["l a,b,c,d,e,f", "w a,b,c,d,e,f"]);
    await assert.rejects(sixPackages(1), /there are 2 jobs, and maxJobs is 1/);
  });

  it("grows the group whose batches would then be the quickest", async () => {
    const packages = ["a", "b", indirect("x"), indirect("y"), indirect("z")];
    const options = { batchSize: 1, maxJobs: 4, filters: ["os=l"] };
    assert.deepEqual(batches(await fromProperties(packages, options)), ["l_b1 a", "l_b2 b", "l_ib1 x,y", "l_ib2 z"]);
    const files = { "t.json": { a: 1, b: 1, x: 9, y: 9, z: 9 } };
    const timed = await fromProperties(packages, { ...options, timings: "t.json" }, files);
    assert.deepEqual(batches(timed), ["l a,b", "l_ib1 x", "l_ib2 y", "l_ib3 z"]);
  });

  it("counts once the jobs that direct and indirect packages share unbatched", async () => {
    const unbatched = matrixItem("base", { PRBatching: false });
    const packages = [direct("a", unbatched), indirect("x", unbatched)];
    assert.equal((await fromProperties(packages, { maxJobs: 2 })).jobs.length, 2);
    await assert.rejects(fromProperties(packages, { maxJobs: 1 }), /there are 2 jobs/);
  });

  it("is needed past 100,000 jobs", async () => {
    const files = { "base.json": { matrix: { x: numbered(100), y: numbered(10) } } };
    await assert.rejects(fromProperties(numbered(101), { batchSize: 1 }, files), {
      message: "This would make more than the limit of 100,000 jobs. Set maxJobs (--max-jobs).",
    });
  });
});

describe("a PR matrix refuses", () => {
  const withPaths = { setting: undefined };
  const refusals = [
    ["a macro in a key", ["$(Secret)"], {}, /info\/0000\.json:2:3: The key .* cannot go in a variable/],
    ["a comma in a key", [{ ...direct("a,b"), DirectoryPath: "x" }], withPaths, /The key "a,b" cannot go/],
    ["a comma in a path", [{ ...direct("a"), DirectoryPath: "x,y" }], withPaths, /The path "x,y" cannot go/],
    ["a package with no path to list", ["a"], withPaths, /no "DirectoryPath" for PackagePaths/],
    ["one variable for keys and paths", ["a"], { pathsSetting: "p" }, /must name different variables/],
    ["a misspelt key field", ["a"], { key: "ArtifactNme" }, /no "ArtifactNme"\. Did you mean "ArtifactName"/],
    ["an empty key", [""], {}, /no "ArtifactName"\. Choose another field/],
    [
      "a matrix without a path",
      [direct("a", { Name: "x", Selection: "all" })],
      {},
      /0000\.json:5:7: .*lacks the key "Path"/,
    ],
    [
      "an unknown selection",
      ["a"],
      { matrixConfigs: '[{ "name": "x", "path": "y", "selection": "most" }]' },
      /matrixConfigs:1:30: The selection/,
    ],
    ["a package without a matrix", ["a"], { matrixConfigs: undefined }, /^The package a names no matrix of its own/],
    ["an empty list of default matrices", ["a"], { matrixConfigs: "[]" }, /^matrixConfigs: The package a names no/],
    ["timings that are a list", ["a"], { timings: "configs.json" }, /configs\.json:1:1: .*must be an object/],
    ["a base beside a properties folder", ["a"], { base: "main" }, /either/],
    ["a batchSize of 0", ["a"], { batchSize: 0 }, /batchSize must be a whole number from 1/],
    ["a fractional batchSize", ["a"], { batchSize: 1.5 }, /batchSize must be a whole number from 1/],
    [
      "a key field that git does not give",
      [],
      { packagePropertiesFolder: undefined, key: "Id" },
      /the key must be ArtifactName, Name or DirectoryPath, but is "Id"/,
    ],
  ];
  for (const [what, packages, options, message] of refusals)
    it(what, () => assert.rejects(fromProperties(packages, options), { name: "InputError", message }));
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
    const matrix = await plan(cwd, { base: "main" });
    assert.deepEqual(chains(matrix), ["from", "to", "far>user>gone", "user>gone"]);
    assert.deepEqual(matrix.outsideFiles, []);
  });

  it("refuses a sparse checkout that hides a manifest", async () => {
    const cwd = branchWith({ ...npm("a"), ...npm("b", "a") }, { "sdk/a/x": "" });
    checkOutOnly(cwd, "sdk/a");
    await assert.rejects(affected(cwd), /sdk\/b\/package\.json: The sparse checkout/);
  });

  describe("with files outside any package", () => {
    let cwd;
    before(() => {
      const base = { ...npm("a"), ...npm("b"), "sdk/a/samples/package.json": { name: "sample" } };
      cwd = branchWith(base, { "eng/x": "", "notes.md": "", "sdk/a/samples/x": "" });
    });

    it("lists them, and names the one that selected every package", async () => {
      const { outsideFiles, selectedAllBy } = await plan(cwd, { base: "main" });
      assert.deepEqual(outsideFiles, ["eng/x", "notes.md"]);
      assert.equal(selectedAllBy, "eng/x");
    });

    it("selects nothing for them with unownedFiles: none", async () => {
      assert.deepEqual(await affected(cwd, { unownedFiles: "none" }), ["sample"]);
    });

    it("gives an ignored package's files to the package around it", async () => {
      assert.deepEqual(await affected(cwd, { unownedFiles: "none", ignorePackages: ["samples"] }), ["a"]);
    });

    it("selects every package for one that matches selectAllOn", async () => {
      assert.deepEqual(await affected(cwd, { ignorePackages: ["samples"], selectAllOn: ["/eng"] }), ["a", "b"]);
    });
  });

  describe("with two changed packages of one name", () => {
    let cwd;
    before(() => {
      const timings = { "by-name.json": { idle: 1 }, "by-path.json": { "sdk/idle": 1 } };
      const base = { ...npm("a"), ...npm("idle"), "setup.py": 'setup(name="a")', ...timings };
      cwd = branchWith(base, { "sdk/a/x": "", "a.py": "" });
    });

    it("gives each build tool its own folder under the one key, and warns only of that", async () => {
      const matrix = await plan(cwd, { pathsSetting: "Dirs", timings: "by-name.json" });
      assert.deepEqual(
        matrix.jobs.map(({ variables }) => variables.get("Dirs")),
        ["sdk/a", "sdk/a", ".", "."],
      );
      assert.equal(matrix.warnings.length, 1);
      assert.match(matrix.warnings[0].message, /sdk\/a and \. have one key, "a"/);
    });

    it("tells them apart by DirectoryPath, which the timings then use too", async () => {
      const matrix = await plan(cwd, { key: "DirectoryPath", timings: "by-path.json" });
      assert.deepEqual(batches(matrix), ["l_b1 sdk/a", "w_b1 sdk/a", "l_b2 .", "w_b2 ."]);
      assert.deepEqual(matrix.warnings, []);
    });

    it("shows each one's path in the summary", async () => {
      const { info } = await runMatrixCommand(prMatrixCommand, { base: "main" }, { cwd, env: GIT_ENV });
      assert.match(info, /^Package +Path +Why\n.*\na +sdk\/a +sdk\/a\/x changed\na +\. +a\.py changed$/m);
    });
  });
});

describe("the matrix settings of a ci.yml", () => {
  const ciFile = (parameters) => ({ extends: { parameters } });
  const planWith = (parameters) =>
    plan(branchWith({ ...npm("a"), "sdk/ci.yml": ciFile(parameters) }, { "sdk/a/x": "" }), { base: "main" });

  it("are refused at the place of a bad filter", () =>
    assert.rejects(planWith({ MatrixFilters: ["os=(l"] }), /sdk\/ci\.yml:5:9: The regex/));

  it("are refused at the place of a missing matrix", () =>
    assert.rejects(planWith({ MatrixConfigs: [matrixItem("none")] }), /sdk\/ci\.yml:7:11: The matrix config/));

  it("are left out, with a warning, where only a pipeline can work them out", async () => {
    const matrix = await planWith({
      "${{ if x }}": { MatrixFilters: ["os=l"] },
      "${{ if y }}": { Other: 1 },
      Nested: { MatrixFilters: ["os=l"] },
      MatrixFilters: ["${{ parameters.Filter }}", ""],
      MatrixReplace: ["os=l/$(Agent.OS)"],
    });
    assert.deepEqual(batches(matrix), ["l a", "w a"]);
    assert.deepEqual(warningsIn(matrix), [
      "sdk/ci.yml:4:7: Only a pipeline can work out this condition, so the matrix settings under it are left out.",
      "sdk/ci.yml:18:9: This item of MatrixFilters has an expression or a macro, which only a pipeline can work out, so it is left out.",
      "sdk/ci.yml:22:9: This item of MatrixReplace has an expression or a macro, which only a pipeline can work out, so it is left out.",
    ]);
  });

  it("come from the ci.*.yml that lists the package", async () => {
    const base = {
      ...npm("a"),
      ...npm("b"),
      "sdk/ci.yml": ciFile({ Artifacts: [{ name: "a" }] }),
      "sdk/ci.mgmt.yml": ciFile({ Artifacts: [{ name: "b" }], MatrixConfigs: [matrixItem("own")] }),
    };
    const matrix = await plan(branchWith(base, { "sdk/a/x": "", "sdk/b/x": "" }));
    assert.deepEqual(batches(matrix), ["l_base a", "w_base a", "hot_own b"]);
  });

  describe("beside a scoped package", () => {
    let cwd;
    before(() => {
      const base = {
        "sdk/a/package.json": { name: "@x/a" },
        "sdk/a/ci.yml": ciFile({
          Artifacts: [{ name: "x-a" }],
          AdditionalMatrixConfigs: [matrixItem("own")],
          MatrixFilters: ["os=^(?!w)"],
          MatrixReplace: ["tier=hot/cool"],
        }),
        ...npm("b"),
        "sdk/ci.yml": { stages: [{ parameters: { MatrixConfigs: [matrixItem("own")] } }] },
      };
      cwd = branchWith(base, { "sdk/a/x": "", "sdk/b/x": "" });
    });

    it("come from the nearest ci.yml", async () => {
      assert.deepEqual(batches(await plan(cwd, { base: "main" })), ["l_base x-a", "cool_own x-a", "hot_own b"]);
    });

    it("do not give the package its listed name when the key is Name", async () => {
      assert.deepEqual(await affected(cwd, { key: "Name" }), ["@x/a", "b"]);
    });
  });
});

describe("the pr-matrix command", () => {
  const run = (packages, inputs, files) =>
    runMatrixCommand(
      prMatrixCommand,
      { packagePropertiesFolder: "info", matrixConfigs: "configs.json", setting: "P", ...inputs },
      { cwd: propertiesFolder(packages, files) },
    );

  it("logs each package with its reason", async () => {
    const { info } = await run(["a", "b", indirect("x")]);
    assert.deepEqual(info.split("\n"), [
      "2 packages changed, with 1 dependent.",
      "",
      "Package  Why",
      "-------  -------------------",
      "a        changed",
      "b        changed",
      "x        depends on a change",
    ]);
  });

  it("shows 1,000 packages, and counts any more", async () => {
    const cwd = propertiesFolder(numbered(1001));
    const inputs = { packagePropertiesFolder: "info", matrixConfigs: "configs.json", setting: "P" };
    const logged = async () => (await runMatrixCommand(prMatrixCommand, inputs, { cwd })).info;
    assert.match(await logged(), /p0999 +changed\s+1 more package .* not shown/);
    rmSync(join(cwd, "info/1000.json"));
    assert.match(await logged(), /p0999 +changed$/);
  });

  it("logs the warnings", async () => {
    assert.match((await run(["a"], { filters: "os=none" })).warnings[0], /no job of the matrix base for a/);
  });

  it("shows the jobs in a pipeline's log and summary", async () => {
    const { log, summary } = (await run(["a"])).pipelineView();
    assert.match(log, /^l +os=l, P=a$/m);
    assert.equal(summary.title, "Pull request matrix");
    assert.match(summary.markdown, /^\| l \| l \| a \|$/m);
  });

  it("has the input that it advises for an unset variable", async () => {
    const files = { "base.json": { matrix: { pool: ["env:UNSET"] } } };
    await assert.rejects(run(["a"], {}, files), /--skip-env/);
    assert.equal(prMatrixCommand.inputs.skipEnvironmentVariables.flag, "--skip-env");
    assert.match((await run(["a"], { skipEnvironmentVariables: "true" }, files)).print(), /env:UNSET/);
  });

  it("needs no matrix and no setting", async () => {
    const cwd = branchWith(
      { "package.json": { workspaces: ["sdk/*"] }, ...npm("a"), ...npm("b", "a") },
      { "sdk/a/x": "" },
    );
    const common = { BuildTool: "npm", WorkspacePath: "." };
    assert.deepEqual(JSON.parse((await engsys(["pr-matrix"], { cwd })).stdout), {
      packages: { Packages: "a", PackagePaths: "sdk/a", PackageArgs: "--workspace=a", ...common },
      packages_ib1: { Packages: "b", PackagePaths: "sdk/b", PackageArgs: "--workspace=b", ...common },
    });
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
      { matrixConfigs: JSON.stringify([matrixItem("own")]), setting: "P" },
      { cwd, env },
    );
    const legs = Object.entries(JSON.parse(outputs.matrix)).map(([name, { tier, P }]) => `${name} ${tier} ${P}`);
    assert.deepEqual(legs, ["hot hot a", "hot_ib1 hot b"]);
    assert.equal(outputs.jobCount, "2");
    assert.equal(outputs.packages, "a,b");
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
      Object.keys(
        JSON.parse((await engsys(["pr-matrix", ...args], { cwd: propertiesFolder([indirect("x")]) })).stdout),
      ),
      ["l_ib1", "w_ib1"],
    );
  });
});

describe("a batch of dependents", () => {
  let cwd;
  before(() => {
    const matrices = {
      "base.json": { matrix: { os: ["l", "w"], mode: ["x", "y"] } },
      "configs.json": [matrixItem("base", { NonSparseParameters: ["Mode"] })],
    };
    cwd = branchWith({ ...npm("a"), ...npm("b", "a"), ...matrices }, { "sdk/a/x": "" });
  });
  const run = (more) =>
    runMatrixCommand(prMatrixCommand, { base: "main", matrixConfigs: "configs.json", ...more }, { cwd, env: GIT_ENV });
  const modesOfB = ({ outputs }) =>
    Object.values(JSON.parse(outputs.matrix))
      .filter(({ Packages }) => Packages === "b")
      .map(({ mode }) => mode);

  it("gets a job for each value of a non-sparse parameter", async () => {
    const outcome = await run({ maxJobs: "6" });
    assert.deepEqual(modesOfB(outcome), ["x", "y"]);
    assert.doesNotMatch(outcome.info, /may not get every value/);
  });

  it("gets one job, with a note, when maxJobs has no room for more", async () => {
    const outcome = await run({ maxJobs: "5" });
    assert.deepEqual(modesOfB(outcome), ["x"]);
    assert.match(outcome.info, /A batch of dependents may not get every value of Mode\. Set fullIndirect/);
  });

  it("comes after the changed packages in the output", async () => assert.equal((await run()).outputs.packages, "a,b"));
  it("has the way to the change as its chain", async () => assert.deepEqual(await affected(cwd), ["a", "b>a"]));

  it("warns of each rule that needs a matrix, when there is none", async () => {
    const { warnings } = await run({ matrixConfigs: [], filters: "os=l", replace: "os=l/w", displayNameFilter: "a" });
    assert.deepEqual(warnings, [
      'The filter "os=l" has no effect: without matrixConfigs, a job has only Packages, PackagePaths, BuildTool, PackageArgs and WorkspacePath.',
      'The replacement "os=l/w" has no effect: without matrixConfigs, a job has only Packages, PackagePaths, BuildTool, PackageArgs and WorkspacePath.',
      "displayNameFilter has no effect: without matrixConfigs, a job has only Packages, PackagePaths, BuildTool, PackageArgs and WorkspacePath.",
    ]);
  });

  it("refuses a matrix config that is given inline", () =>
    assert.rejects(run({ matrixConfigs: '{"matrix":{}}' }), {
      message:
        'matrixConfigs: A matrix config must be in a file. Give its path, or a list of entries with "Name", "Path" and "Selection".',
    }));
});
