import assert from "node:assert/strict";
import { join } from "node:path";
import { verifyChangelog } from "../../shared/index.ts";
import { findManifest } from "../../shared/sdk/steps/packages/output-package.ts";
import { writeChangelogEntry } from "../../shared/sdk/steps/versions/changelog-entry.ts";
import { writeVersion } from "../../shared/sdk/steps/versions/manifest-version.ts";
import { raiseVersion } from "../../shared/sdk/steps/versions/next-version.ts";
import { readReleasedCommit } from "../../shared/sdk/steps/versions/release-record.ts";
import { apiRepository, SDK, sdkFile } from "../support/api-repository.js";
import { folderWith, read, ROOT } from "../support/folders.js";

/** A description with an operation at each of these paths. */
const spec = (...paths) => ({
  "api.yaml": `openapi: 3.0.3\npaths:\n${paths.map((path) => `  /${path}: { get: {} }\n`).join("")}`,
});
const MANIFEST = { name: "shop", version: "1.2.0" };
const shop = (definition, files) =>
  apiRepository({
    ...sdkFile({ ts: { ...SDK, ...definition } }),
    ...spec("a", "b"),
    "client/api.txt": spec("a", "b")["api.yaml"],
    "client/from.txt": "api.yaml\n",
    "client/package.json": MANIFEST,
    ...files,
  });

describe("the changelog of an SDK whose spec is OpenAPI", () => {
  describe("when an operation goes and another comes", () => {
    let api, report;
    before(async () => {
      api = shop();
      report = await api.preview(spec("a", "@c"));
    });

    it("opens the comment with a table", () =>
      assert.ok(
        api
          .comment()
          .includes(
            "succeeded\n\n| Effect | Operation | Change | Where |\n| --- | --- | --- | --- |\n" +
              "| **Breaks calls** | `GET /b` | the operation was removed. | `api.yaml:4` before |\n" +
              "| Added | `GET /@c` | the operation was added. | `api.yaml:4` |\n",
          ),
        api.comment(),
      ));
    it("earns the label", () => assert.equal(report.packages[0].shouldLabelBreakingChange, true));
    it("leaves the result alone", () => assert.equal(report.executionResult, "succeeded"));
  });

  it("can be suppressed from beside the spec", async () => {
    const suppressions = { ts: [{ package: "shop", "breaking-changes": ["GET /b: the operation was removed."] }] };
    const report = await shop().preview({ ...spec("a"), "sdk-suppressions.yaml": { suppressions } });
    assert.equal(report.packages[0].areBreakingChangeSuppressed, true);
    assert.equal(report.executionResult, "succeeded");
  });

  it("never says that a change which no rule judges is safe", async () => {
    const api = shop();
    const report = await api.preview({ "api.yaml": spec("a", "b")["api.yaml"].replace("{}", "{ future: 1 }") });
    assert.equal(report.packages[0].isBreakingChangeChecked, false);
    assert.match(api.comment(), /It is not known whether it has breaking changes/);
  });

  it("says why a description was not compared", async () => {
    const api = shop();
    await api.preview({ "api.yaml": "openapi: 3.0.3\npaths: [" });
    assert.match(api.comment(), /The API was not compared\. api\.yaml:3:1: Invalid YAML.*not checked/s);
  });

  it("comes from the description that generate emits, when openapi names it", async () => {
    const definition = {
      spec: "main.tsp",
      generate: "cp {spec} {output}/openapi.yaml",
      openapi: "{output}/openapi.yaml",
    };
    const before = spec("a", "b")["api.yaml"];
    const report = await shop(definition, { "main.tsp": before, "client/openapi.yaml": before }).preview({
      "main.tsp": spec("a")["api.yaml"],
    });
    assert.deepEqual(report.packages[0].breakingChangeItems, ["GET /b: the operation was removed."]);
  });
});

describe("version: auto", () => {
  const auto = { version: "auto", generate: [SDK.generate, "sh -c 'echo {version} > {output}/version.txt'"] };
  const start = () => shop(auto, { "client/version.txt": "1.2.0\n" });

  describe("over two merges and a release @slow", () => {
    let api, second, branch, afterRelease, next;
    before(async () => {
      api = start();
      await api.merge(spec("a"));
      [second] = (await api.merge(spec("a", "c"))).packages;
      branch = { changelog: api.show("shop:client/CHANGELOG.md"), given: api.show("shop:client/version.txt") };
      api.release("shop");
      await api.run({ trigger: "manual" });
      afterRelease = api.branches();
      [next] = (await api.merge(spec("a", "c", "d"))).packages;
    });

    it("adds them up", () => assert.equal(second.version, "2.0.0"));
    it("labels only the pull request that broke something", () =>
      assert.equal(second.shouldLabelBreakingChange, false));
    it("gives commands the version", () => assert.equal(branch.given, "2.0.0"));
    it("writes one entry", () =>
      assert.match(
        branch.changelog,
        /^# Changelog\n\n## \[2\.0\.0\] - [\d-]+\n\n### Breaking\n\n- GET \/b: the operation was removed\.\n\n### Added\n\n- GET \/c: the operation was added\.$/,
      ));
    it("changes nothing more when run again", () => assert.deepEqual(afterRelease, []));
    it("starts the next release from that one", () => assert.equal(next.version, "2.1.0"));
  });

  it("makes good a release that was missed @slow", async () => {
    const api = start();
    await api.merge(spec("a", "b", "c"));
    api.release("shop");
    api.land(spec("a", "c"));
    assert.equal((await api.merge(spec("a", "c", "d"))).packages[0].version, "2.0.0");
  });

  it("raises a manifest above the output, in another repository @slow", async () => {
    const api = shop({ version: "auto", repository: "kit", output: "src" });
    api.addSdkRepository("kit", { "package.json": MANIFEST });
    await api.merge(spec("a", "b", "c"));
    assert.equal(JSON.parse(api.show("ts:package.json", "kit")).version, "1.3.0");
  });

  it("warns when it cannot compare the API", async () =>
    assert.equal((await shop(auto).merge({ "api.yaml": "another format" })).executionResult, "warning"));

  it("reads the record of version 1", () =>
    assert.equal(readReleasedCommit(ROOT, "test/project/stored/release-record-1"), "a".repeat(40)));

  const raised = [
    ["1.2.3", "source", "2.0.0"],
    ["0.2.3", "wire", "0.3.0"],
    ["1.2.3", "added", "1.3.0"],
    ["1.2", "unknown", "1.2.1"],
    ["2.0.0-beta.9", "wire", "2.0.0-beta.10"],
    ["2.0.0b1", "other", "2.0.0b2"],
    ["1.0.0-SNAPSHOT", "added", "1.1.0-SNAPSHOT"],
    ["next", "other", undefined],
  ];
  for (const [version, level, expected] of raised)
    it(`raises ${version} to ${expected} for ${level}`, () =>
      assert.equal(raiseVersion(version, [{ level }]), expected));

  it("raises by the worst of several changes", () => {
    assert.equal(raiseVersion("1.2.3", [{ level: "other" }, { level: "wire" }]), "2.0.0");
    assert.equal(raiseVersion("1.2.3", [{ level: "other" }, { level: "added" }]), "1.3.0");
  });

  const manifests = {
    "package.json": '\ufeff{\r\n\t"config": { "version": "1.0.0" },\r\n\t"name": "a",  "version" : "OWN"\r\n}',
    "pyproject.toml": "[tool.x]\nversion = '1.0.0'\n[project]\nname = 'a'\nversion = 'OWN' # c\n",
    "Cargo.toml": '[dependencies]\nb = { version = "1.0.0" }\n[package]\nname = "a"\nversion = "OWN"\n',
    "a.csproj":
      '<Project><ItemGroup><PackageReference Include="b" Version="1.0.0" /></ItemGroup><PropertyGroup><Version>OWN</Version></PropertyGroup></Project>',
    "pom.xml":
      "<project><parent><groupId>g</groupId><artifactId>p</artifactId><version>1.0.0</version></parent><artifactId>a</artifactId><version>OWN</version></project>",
  };
  for (const [name, text] of Object.entries(manifests))
    it(`changes only the package's own version in ${name}`, () => {
      const root = folderWith({ [name]: text.replace("OWN", "1.0.0") });
      writeVersion(root, findManifest(root, ""), "1.1.0");
      assert.equal(read(root, name), text.replace("OWN", "1.1.0"));
    });

  it("refuses a version that a pom inherits", () => {
    const root = folderWith({ "pom.xml": manifests["pom.xml"].replace("<version>OWN</version>", "") });
    assert.throws(() => writeVersion(root, findManifest(root, ""), "1.1.0"), /pom\.xml: .*not inherited or computed/);
  });

  const changelogs = {
    "Keep a Changelog, with a later date": "# C\n\n## [Unreleased]\n\n## [1.0.0] - 2030-01-01\n\n- x\n",
    changesets: "# a\r\n\r\n## 1.0.0\r\n\r\n- x\r\n",
    "Azure's, with an open entry":
      "# Release History\n\n## 1.0.1 (Unreleased)\n\n### Features Added\n\n### Bugs Fixed\n\n- Mine.\n\n## 1.0.0 (2020-01-01)\n\n- x\n",
  };
  for (const [style, text] of Object.entries(changelogs))
    it(`writes an entry that VerifyChangelog accepts in the style of ${style}`, () => {
      const cwd = folderWith({ "CHANGELOG.md": text });
      writeChangelogEntry(join(cwd, "CHANGELOG.md"), "1.1.0", 1_700_000_000, []);
      assert.deepEqual(
        verifyChangelog({ cwd, changelogPath: "CHANGELOG.md", version: "1.1.0", forRelease: true }).findings,
        [],
      );
    });
});
