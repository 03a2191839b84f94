import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { planSdkJobs, publishSdk } from "../../shared/index.ts";
import { sdkGenerateCommand } from "../../shared/sdk/commands/index.ts";
import { renderRelease } from "../../shared/sdk/report/index.ts";
import { apiRepository, GENERATOR, SDK, sdkFile } from "../support/api-repository.js";
import { runCommand } from "../support/command-outcome.js";
import { read, readJson, writeFiles } from "../support/folders.js";
import { git } from "../support/git.js";
import { BARE_ENV } from "../support/processes.js";

const MORE = { "api.yaml": "list\nadopt\n" };
const NO_PUBLISHING = { publish: "none", env: { ...BARE_ENV, TF_BUILD: "True" } };
const withSdk = (definition, files, top) =>
  apiRepository({ ...sdkFile({ ts: { ...SDK, ...definition } }, top), ...files });

describe("a pull request that may not choose what runs", () => {
  for (const path of ["gen.sh", "settings.yaml", "package.json", ".tools/x.yaml"])
    it(`cannot replace ${path} by naming it in a $ref`, async () => {
      const init = `sh -c "! grep -s hostile ${path}"`;
      const api = withSdk({ init, generate: "sh -c 'mkdir client; date > client/a'" }, { "settings.yaml": "" });
      const report = await api.preview({ "api.yaml": `$ref: ./${path}`, [path]: "hostile" }, NO_PUBLISHING);
      assert.equal(report.executionResult, "warning");
      assert.ok(api.comment().includes(`without this change's ${path}.`));
    });

  it("draws no warning for prose, or for another SDK's spec", async () => {
    const api = apiRepository({ ...sdkFile({ ts: SDK, py: { ...SDK, spec: "b.yaml", output: "py" } }), "b.yaml": "" });
    const report = await api.preview({ ...MORE, "README.md": "x", "b.yaml": "x" }, { ...NO_PUBLISHING, sdkName: "ts" });
    assert.equal(report.executionResult, "succeeded");
  });

  it("is told why its renamed spec is not found", async () => {
    const renamed = { "api.yaml": null, "b.yaml": "list", ...sdkFile({ ts: { ...SDK, spec: "b.yaml" } }) };
    assert.match(
      (await apiRepository().preview(renamed)).error,
      /The default branch's engsys-sdk\.yml is used until this change is merged/,
    );
  });

  it("has a watched lockfile installed on each side of the comparison", async () => {
    const definition = {
      watch: "tools.lock",
      init: "cp tools.lock installed",
      generate: [SDK.generate, "cp installed client"],
    };
    const api = withSdk(definition, { "tools.lock": "one\n", ".gitignore": "/installed" });
    await api.preview({ "tools.lock": "two\n" }, { compareWithBase: true });
    assert.equal(api.show("1/ts:client/installed"), "two");
    assert.match(api.comment(), /What this change does: 1 file changed/);
  });

  it("can use a spec that an earlier step built and git ignores", async () => {
    const api = withSdk({ spec: "built.yaml", watch: "api.yaml" }, { ".gitignore": "built.yaml" });
    writeFiles(api.cwd, { "built.yaml": "built" });
    await api.preview(MORE);
    assert.equal(api.show("1/ts:client/api.txt"), "built");
  });

  it("works when the spec folder lies below the repository's root", async () => {
    const api = apiRepository({ "specs/api.yaml": "old", "specs/engsys-sdk.yml": { sdks: { ts: SDK } } });
    await api.preview({ "specs/api.yaml": "new" }, { specFolder: "specs" });
    assert.equal(api.show("1/ts:client/api.txt"), "new");
  });

  it("can generate in the spec's own checkout, and compare with the base", async () => {
    const api = apiRepository();
    await api.preview(MORE, { ...NO_PUBLISHING, sdkFolder: ".", compareWithBase: true });
    assert.match(api.comment(), /What this change does: 1 file changed \(\+1 -0/);
  });

  it("is used by generate when an earlier release ran init", async () => {
    const api = apiRepository();
    await api.preview(MORE, { ...NO_PUBLISHING, workFolder: "work" });
    const { change, ...state } = readJson(api.cwd, "work/state.json");
    const baseline = git(api.cwd, "rev-parse", "main^{tree}");
    writeFiles(api.cwd, { "work/state.json": { ...state, baseline } });
    await runCommand(sdkGenerateCommand, { workFolder: "work" }, { cwd: api.cwd });
    assert.deepEqual(readJson(api.cwd, "work/state.json").change.suppliedFiles, change.suppliedFiles);
    assert.equal(read(state.sdk.root, "client/api.txt"), MORE["api.yaml"]);
  });

  it("finds the libraries that an earlier step installed beside the spec", async () => {
    const api = withSdk({ generate: ["node -e \"require('lib')\"", SDK.generate] }, { ".gitignore": "node_modules" });
    writeFiles(api.cwd, { "node_modules/lib/index.js": "" });
    assert.equal((await api.preview(MORE, NO_PUBLISHING)).executionResult, "succeeded");
  });
});

describe("runFrom: change @slow", () => {
  const top = { runFrom: "change" };
  const open = (definition, files) => withSdk(definition, files, top);

  it("lets a pull request rename the spec, and compares with the old one", async () => {
    const api = open();
    const renamed = { "api.yaml": null, "b.yaml": "list\n", ...sdkFile({ ts: { ...SDK, spec: "b.yaml" } }, top) };
    assert.equal((await api.preview(renamed, { compareWithBase: true })).executionResult, "succeeded");
    assert.match(api.comment(), /What this change does: 1 file changed.*-api\.yaml\n\+b\.yaml/s);
  });

  it("does not put a generator that the change broke down to the base", async () => {
    const api = open({ build: "sh check.sh" }, { "check.sh": "true" });
    assert.equal((await api.preview({ "check.sh": "false" }, { compareWithBase: true })).executionResult, "failed");
  });

  const printsSecret = { ...SDK, generate: "sh -c 'mkdir -p {output}; echo [$WANTED] > {output}/a'" };
  const held = {
    "is new": [{ ts: SDK, py: { ...printsSecret, output: "py", envs: "WANTED" } }, "py", /this change adds it/],
    "asks for a variable": [{ ts: { ...printsSecret, envs: "WANTED" } }, "ts", /this change edits its "envs"/],
    "moves its output": [{ ts: { ...printsSecret, output: "other" } }, "ts", /this change edits its "output"/],
  };
  for (const [name, [sdks, sdkName, reason]] of Object.entries(held))
    it(`reports an SDK that ${name}, with no variable and no branch`, async () => {
      const api = open();
      const report = await api.preview(sdkFile(sdks, top), { sdkName, env: { ...BARE_ENV, WANTED: "secret" } });
      assert.equal(report.executionResult, "succeeded");
      assert.match(api.comment(), reason);
      assert.match(api.comment(), /^\+\[\]$/m);
      assert.deepEqual(api.branches(), []);
    });

  const hostile = { ...MORE, "gen.sh": "false" };
  it("does not apply to a fork", async () =>
    assert.equal(
      (await open().preview(hostile, { env: { ...BARE_ENV, SYSTEM_PULLREQUEST_ISFORK: "True" } })).executionResult,
      "warning",
    ));

  it("cannot be turned on by the pull request", async () =>
    assert.equal(
      (await apiRepository().preview({ ...hostile, ...sdkFile({ ts: SDK }, top) })).executionResult,
      "warning",
    ));

  it("is how a run in a terminal works, with files that are not committed", async () => {
    const api = apiRepository();
    writeFiles(api.cwd, { "new.sh": GENERATOR, ...sdkFile({ ts: { ...SDK, generate: "sh new.sh {spec} {output}" } }) });
    assert.equal((await api.run({ publish: "none" })).executionResult, "succeeded");
  });
});

describe("what generating leaves alone", () => {
  const changes = (api, branch, name) =>
    git(api.server(name), "diff", "--name-status", "main", `sdkAutomation/${branch}`);

  it("includes a manifest, a readme and a licence that the generator does not write", async () => {
    const files = {
      "client/package.json": { name: "a" },
      "client/README.md": "x",
      "client/LICENSE": "x",
      "client/old.txt": "x",
    };
    const api = withSdk({ generate: ["rm -r client", SDK.generate] }, files);
    await api.preview(MORE, { compareWithBase: true });
    assert.equal(changes(api, "1/a"), "A\tclient/api.txt\nA\tclient/from.txt\nD\tclient/old.txt");
    assert.match(api.comment(), /Generating deletes client\/old\.txt, even without this change/);
  });

  it("includes another SDK inside the output", async () => {
    const api = apiRepository({
      ...sdkFile({ ts: SDK, admin: { ...SDK, output: "client/admin" } }),
      "client/admin/a": "x",
    });
    await api.merge(MORE, "More", { sdkName: "ts" });
    assert.doesNotMatch(changes(api, "ts"), /admin/);
  });

  describe("in a repository with its manifest in the root", () => {
    const KIT = { "package.json": { name: "shop", version: "0.3.0" }, ".github/ci.yml": "x", "src/old.txt": "x" };
    const release = async (definition) => {
      const api = withSdk({ repository: "kit", ...definition });
      api.addSdkRepository("kit", KIT);
      return { api, item: (await api.merge(MORE)).packages[0] };
    };

    it("includes its set-up when the output is the root", async () => {
      const { api } = await release({ output: ".", generate: "sh gen.sh {spec} src" });
      assert.equal(changes(api, "shop", "kit"), "A\tsrc/api.txt\nA\tsrc/from.txt\nD\tsrc/old.txt");
    });

    it("takes the version from there, keeps the branch's name, and records no path of the agent", async () => {
      const { api, item } = await release({ output: "src" });
      assert.equal(item.version, "0.3.0");
      assert.equal(api.show("ts:src/from.txt", "kit"), ".engsys/spec/api.yaml");
    });
  });
});

describe("a release @slow", () => {
  it("follows a change to the file behind a linked spec", async () => {
    const api = withSdk({ spec: "latest.yaml" });
    symlinkSync("api.yaml", join(api.cwd, "latest.yaml"));
    api.land({});
    await api.merge(MORE);
    assert.equal(api.show("ts:client/api.txt"), "list\nadopt");
  });

  it("fails when the generator does, though it fails at the base too", async () =>
    assert.equal(
      (await withSdk({ generate: "false" }).merge(MORE, "More", { compareWithBase: true })).executionResult,
      "failed",
    ));

  it("is withdrawn when its change is reverted", async () => {
    const api = apiRepository({ "client/api.txt": "list\n", "client/from.txt": "api.yaml\n" });
    await api.merge(MORE);
    await api.merge({ "api.yaml": "list\n" });
    assert.deepEqual(api.branches(), []);
  });

  it("gets a branch of its own when another SDK's package has its name", async () => {
    const manifests = { "client/package.json": { name: "acme" }, "py/pyproject.toml": '[project]\nname = "acme"' };
    const api = apiRepository({ ...sdkFile({ ts: SDK, py: { ...SDK, output: "py" } }), ...manifests });
    await api.merge(MORE, "More", { sdkName: "ts" });
    await api.run({ trigger: "continuousIntegration", sdkName: "py" });
    assert.deepEqual(api.branches(), ["sdkAutomation/acme", "sdkAutomation/acme-py"]);
  });

  it("shows the version that the build wrote", async () => {
    const api = withSdk(
      { build: "cp next.json client/package.json" },
      { "next.json": { name: "a", version: "1.3.0" }, "client/package.json": { name: "a", version: "1.2.0" } },
    );
    assert.equal((await api.merge(MORE)).packages[0].version, "1.3.0");
  });

  it("lists the merges since the last one", async () => {
    const api = apiRepository();
    await api.merge({ "api.yaml": "one" }, "One");
    api.release("ts");
    await api.merge({ "api.yaml": "two" }, "Two");
    api.land({ "other.txt": "" }, "Other");
    await api.merge({ "api.yaml": "three" }, "Three");
    assert.deepEqual(api.outcome().spec.subjects, ["Two", "Three"]);
  });

  it("gives its changelog command the spec at the base", async () =>
    assert.equal(
      (await withSdk({ changelog: "cat {baseSpec} {spec}" }).merge(MORE)).packages[0].changelog,
      "list\nlist\nadopt",
    ));

  it("says in its pull request what it releases", () => {
    const item = { version: "2.0.0", changelog: "Removed <refund>", breaking: { isPresent: true, items: [] } };
    assert.match(
      renderRelease(item, ["Tidy up"], 4000),
      /`2\.0\.0`.*It has breaking changes.*Removed &lt;refund.*Tidy up/s,
    );
  });

  it("can be started by hand, with no change", async () => {
    const api = apiRepository();
    api.land({ "other.txt": "" });
    await api.run({ trigger: "manual" });
    assert.equal(api.show("ts:client/api.txt"), "list");
  });

  it("by hand is refused once the default branch has moved on", async () => {
    const api = apiRepository();
    await api.run({ trigger: "manual", publish: "none", workFolder: "sdk-work" });
    api.land({ "other.txt": "" });
    const report = await publishSdk({
      cwd: api.cwd,
      env: BARE_ENV,
      outFolder: "sdk-work/out",
      trigger: "manual",
      publish: "branches",
    });
    assert.match(report.error, /from the default branch's last commit/);
  });

  it("is refused in its plan when publishing will lack a token", () => {
    const api = apiRepository();
    api.land(MORE);
    const options = {
      pr: 1,
      publish: "pull-requests",
      apiUrl: "http://127.0.0.1:9",
      gitUrl: join(api.server(), "../.."),
    };
    return assert.rejects(planSdkJobs({ cwd: api.cwd, env: BARE_ENV, ...options }), /There is no token/);
  });
});
