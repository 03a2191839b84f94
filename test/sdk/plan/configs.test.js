import assert from "node:assert/strict";
import { parseDocument } from "../../../shared/base/files/index.ts";
import {
  batchOf,
  identifyRun,
  normalizeSdkName,
  SdkInputs,
  sdksNamedBy,
  SpecRepoConfig,
  whyUnpublishable,
} from "../../../shared/sdk/plan/index.ts";
import { explainNoSdk, explainSkip } from "../../../shared/sdk/plan/reasons.ts";
import { folderWith } from "../../support/folders.js";

const repoConfig = (content, specRepo = "org/specs", definitions = {}) =>
  new SpecRepoConfig(
    content && parseDocument(JSON.stringify(content, null, 1), "config.json"),
    specRepo,
    new Map(Object.entries(definitions)),
  );
const repo = (owner, name) => ({ owner, name });

describe("the spec repository's config", () => {
  const mappingFor = (kit) => repoConfig({ sdkRepositoryMappings: { kit } }).mappingOf("kit");

  it("fills in a mapping that is only a name", () => {
    const main = repo("org", "sdk");
    assert.deepEqual(mappingFor("sdk"), {
      main,
      mainBranch: undefined,
      integration: main,
      secondary: main,
      secondaryBranch: undefined,
      branchPrefix: "sdkAutomation",
      configFilePath: "swagger_to_sdk_config.json",
    });
  });

  it("reads every key, with the main repository's owner as the default", () => {
    const repositories = {
      mainRepository: "acme/sdk",
      integrationRepository: "fork",
      secondaryRepository: "other/source",
    };
    const branches = { mainBranch: "v1.x/a-b", secondaryBranch: "next", integrationBranchPrefix: "auto" };
    assert.deepEqual(mappingFor({ ...repositories, ...branches, configFilePath: "c.json" }), {
      main: repo("acme", "sdk"),
      mainBranch: "v1.x/a-b",
      integration: repo("acme", "fork"),
      secondary: repo("other", "source"),
      secondaryBranch: "next",
      branchPrefix: "auto",
      configFilePath: "c.json",
    });
  });

  it("takes the main branch for a secondary one that is empty", () =>
    assert.equal(mappingFor({ mainRepository: "sdk", mainBranch: "dev", secondaryBranch: "" }).secondaryBranch, "dev"));

  for (const mainBranch of ["-a", "a b", "a..b", "a@{b", "a//b", "a/.b", "a.", "a:b"])
    it(`refuses the branch "${mainBranch}" at its line`, () =>
      assert.throws(
        () => mappingFor({ mainRepository: "sdk", mainBranch }),
        /config\.json:5:.*mainBranch is .* git does not allow/,
      ));

  const PUBLIC = { sdkRepositoryMappings: { kit: "public" } };
  const to = (kit) => ({ sdkRepositoryMappings: { kit } });

  it("prefers the override for owner/name to the one for the name", () => {
    const overrides = { Specs: to("by-name"), "ORG/specs": to("in-full") };
    assert.equal(repoConfig({ ...PUBLIC, overrides }).mappingOf("kit").main.name, "in-full");
    assert.equal(repoConfig({ ...PUBLIC, overrides }, "other/specs").mappingOf("kit").main.name, "by-name");
  });

  it("locates a mistake inside the override", () =>
    assert.throws(
      () => repoConfig({ ...PUBLIC, overrides: { specs: to("a/b/c") } }).mappingOf("kit"),
      /config\.json:8:/,
    ));

  it("refuses a private repository whose override has no mappings", () =>
    assert.throws(
      () => repoConfig({ ...PUBLIC, overrides: { "specs-pr": {} } }, "org/specs-PR"),
      /config\.json:5:.* is private/,
    ));

  it("refuses a private repository that has no override", () =>
    assert.throws(() => repoConfig(PUBLIC, "org/other-pr"), /is private/));

  it("takes a repository for private only when its name ends in -pr", () =>
    assert.equal(repoConfig(PUBLIC, "org/specs-preview").isPrivate, false));

  it("suggests a near name for an SDK that it lacks, or else to add one", () => {
    assert.throws(
      () => repoConfig(PUBLIC).mappingOf("kitt"),
      /sdkRepositoryMappings has no entry for "kitt"\. Did you mean "kit"\?/,
    );
    assert.throws(() => repoConfig().mappingOf("kit"), /engsys-sdk\.yml: sdks has no entry for "kit"\. Add one\./);
  });

  it("maps an SDK of engsys-sdk.yml to its own repository, or to the spec's", () => {
    const mainFor = (definition, specRepo) =>
      repoConfig(undefined, specRepo, { kit: definition }).mappingOf("kit").main;
    assert.deepEqual(mainFor({ repository: "sdk" }, "org/specs-pr"), repo("org", "sdk"));
    assert.deepEqual(mainFor({}, "specs"), repo("local", "specs"));
  });

  it("knows Azure's emitters unless it lists its own", () => {
    const languages = [...repoConfig(PUBLIC).emitters.values()].map((name) => name.replace("azure-sdk-for-", ""));
    assert.deepEqual(languages, ["js", "python", "java", "go", "net", "net", "net", "rust"]);
    assert.equal(repoConfig({ ...PUBLIC, typespecEmitterToSdkRepositoryMapping: {} }).emitters.size, 0);
  });
});

describe("the SDKs that a config names", () => {
  const EMITTERS = new Map([
    ["a", "sdk-a"],
    ["b", "sdk-b"],
  ]);
  const readProject = (text, files) =>
    sdksNamedBy(
      { kind: "typespec", path: "p/tspconfig.yaml" },
      folderWith({ "p/tspconfig.yaml": text, ...files }),
      EMITTERS,
    );

  const projects = {
    "its options and then its emit, each once": ["{ options: { b: {}, other: {} }, emit: [a, b] }", ["sdk-b", "sdk-a"]],
    "the older key emitters": ["emitters: { a: true }", ["sdk-a"]],
    "no emitter that is turned off": ["emitters: { a: false, b: null }", []],
    "nothing when it is empty": ["", []],
    "what it inherits, with its own keys replacing whole": ["{ extends: ..\\base.yaml, options: {} }", ["sdk-a"]],
  };
  for (const [name, [text, expected]] of Object.entries(projects))
    it(`are, for a project, ${name}`, () =>
      assert.deepEqual(readProject(text, { "base.yaml": "{ emit: [a], options: { b: {} } }" }), expected));

  for (const parent of ["none.yaml", "../../outside.yaml", "."])
    it(`cannot be read when it extends ${parent}`, () =>
      assert.throws(() => readProject(`\nextends: ${parent}`), /tspconfig\.yaml:2:.*does not name a file/));

  it("cannot be read when it extends itself", () =>
    assert.throws(() => readProject("extends: ./tspconfig.yaml"), /leads back/));

  it("cannot be read when its parent extends it", () =>
    assert.throws(
      () => readProject("extends: b.yaml", { "p/b.yaml": "\nextends: tspconfig.yaml" }),
      /b\.yaml:2:.*leads back/,
    ));

  const block = "``` yaml $(Swagger-To-SDK)\nswagger-to-sdk:\n  - repo: kit\n  -\n  - other: x\n```";
  const readmes = {
    "with CRLF, a byte order mark and backticks in prose": [
      `\ufeffSay \`\`\` here\n\n${block}`.replaceAll("\n", "\r\n"),
      ["kit"],
    ],
    "with an indented fence": [block.replace(/^/gm, "  "), ["kit"]],
    "that only quotes the block": [`~~~~\n${block}\n~~~~`, []],
    "whose block has another condition": [block.replace("Swagger-To-SDK", "go"), []],
    "whose block has other keys": ["```yaml $(swagger-to-sdk)\nother: 1\n```", []],
  };
  for (const [name, [text, expected]] of Object.entries(readmes))
    it(`follow Markdown's rules in a readme ${name}`, () =>
      assert.deepEqual(
        sdksNamedBy({ kind: "readme", path: "readme.md" }, folderWith({ "readme.md": text }), EMITTERS),
        expected,
      ));
});

describe("why a config selects nothing", () => {
  const CONFIG = {
    sdkNames: ["kit", "go"],
    emitters: new Map([
      ["a", "kit"],
      ["b", "kit"],
      ["c", "other"],
    ]),
  };

  const skips = [
    ["readme", "kit", 'its swagger-to-sdk block has no "- repo: kit"'],
    ["typespec", "kit", 'neither its "emit" nor its "options" has "a" or "b"'],
    ["typespec", "go", "typespecEmitterToSdkRepositoryMapping has no emitter for go"],
  ];
  for (const [kind, sdkName, lack] of skips)
    it(`may be that ${lack}`, () =>
      assert.deepEqual(explainSkip({ kind, path: "p" }, sdkName, CONFIG), {
        message: `Skipped, because ${lack}.`,
        location: { path: "p" },
      }));

  const reasons = [
    ["readme", [], "It has no swagger-to-sdk block that names an SDK."],
    ["readme", ["kit", "go"], "It names kit and go, but is paired with a project, and skipOpenApi is set."],
    [
      "readme",
      ["go", "kitt", "zzzz"],
      'It names "kitt" and "zzzz", which sdkRepositoryMappings lacks. Did you mean "kit"?',
    ],
    ["typespec", [], 'Neither its "emit" nor its "options" has "a", "b" or "c".'],
    ["typespec", [], 'Neither its "emit" nor its "options" has a mapped emitter.', { emitters: new Map() }],
  ];
  for (const [kind, named, message, more] of reasons)
    it(`may be: ${message}`, () =>
      assert.equal(explainNoSdk({ kind }, named, { ...CONFIG, ...more }).message, message));

  it("lists ten unknown names, and counts the rest", () => {
    assert.match(explainNoSdk({}, [..."0123456789"], CONFIG).message, /"8" and "9", which/);
    assert.match(explainNoSdk({}, [..."0123456789x"], CONFIG).message, /"9" and 1 more, which/);
  });
});

describe("an uncommitted file", () => {
  const definition = { spec: "api", watch: ["lib"], output: "api/gen", keep: [], commands: {} };
  const inputs = new Map([["own", new SdkInputs(definition, folderWith())]]);
  const explain = (sdkName, uncommitted, isTrial = false) =>
    whyUnpublishable(
      { uncommitted, isTrial, inputs, sdksFromChange: new Set() },
      sdkName,
      [{ path: "z/readme.md" }, { path: "a/readme.md" }],
      "a/work",
    );

  const blocking = { kit: ["a/x.txt", "specification/common/x.yml", "a/my-package.json"], own: ["api/x", "lib/x"] };
  const harmless = {
    kit: [
      "b/x.json",
      "specification/b/x.json.txt",
      "a/work/x",
      "a/node_modules/x",
      "a/package.json",
      "a/package-lock.json",
    ],
    own: ["a/x", "engsys-sdk.yml", "api/gen/x"],
  };
  for (const sdkName of ["kit", "own"]) {
    for (const path of blocking[sdkName])
      it(`${path} stops publishing ${sdkName}`, () =>
        assert.equal(explain(sdkName, [path]), `the spec has changes that are not committed, in ${path}`));
    for (const path of harmless[sdkName])
      it(`${path} does not stop publishing ${sdkName}`, () => assert.equal(explain(sdkName, [path]), undefined));
  }

  it("is listed with four others at most", () =>
    assert.match(
      explain(
        "kit",
        [..."123456"].map((name) => `a/${name}`),
      ),
      /a\/5 and 1 more$/,
    ));

  it("engsys-sdk.yml stops only the SDKs that it defines", () => {
    assert.equal(explain("own", [], true), "the engsys-sdk.yml used is not the default branch's");
    assert.equal(explain("kit", [], true), undefined);
  });
});

describe("what a run is about", () => {
  const BUILD = { repository: { name: "org/built" }, pullRequest: { number: 7 }, isContinuousIntegration: true };

  it("comes from the build", () =>
    assert.deepEqual(identifyRun({}, { pipeline: BUILD }), {
      repo: "org/built",
      pr: 7,
      isMerged: false,
      isManual: false,
    }));

  it("comes from the options first", () =>
    assert.deepEqual(identifyRun({ specRepo: "a/b", pr: 1, trigger: "continuousIntegration" }, { pipeline: BUILD }), {
      repo: "a/b",
      pr: 1,
      isMerged: true,
      isManual: false,
    }));

  it("is a merge in a CI build, unless the trigger says otherwise", () => {
    const host = { pipeline: { isContinuousIntegration: true } };
    assert.equal(identifyRun({}, host).isMerged, true);
    assert.equal(identifyRun({ trigger: "manual" }, host).isMerged, false);
  });

  it("names its SDK in lower case, without a last -pr", () => assert.equal(normalizeSdkName("My-Pro-PR"), "my-pro"));

  it("takes a batch of about equal size", () =>
    assert.deepEqual(
      [1, 2, 3].map((number) => batchOf([..."abcdefg"], { number, of: 3 }).join("")),
      ["abc", "de", "fg"],
    ));
});
