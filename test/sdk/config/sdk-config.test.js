import assert from "node:assert/strict";
import { parseDocument } from "../../../shared/base/files/index.ts";
import { breakingChangeLabel, inferLanguage, readSdkConfig } from "../../../shared/sdk/config/index.ts";

const generateScript = { path: "gen" };
const readConfig = (config) =>
  readSdkConfig(parseDocument(JSON.stringify({ generateOptions: { generateScript }, ...config }), "config.json"));
const readGenerate = (script) =>
  readConfig({ generateOptions: { generateScript: { path: "gen", ...script } } }).generate;
const NO_LINES = { showInComment: false, scriptError: false, scriptWarning: false };

describe("swagger_to_sdk_config.json", () => {
  it("has a default for everything but the generate script", () =>
    assert.deepEqual(JSON.parse(JSON.stringify(readConfig())), {
      createSdkPullRequests: true,
      closeIntegrationPR: true,
      draftIntegrationPR: true,
      draftGenerationPR: true,
      isOnePerConfig: false,
      cloneDir: "",
      parseGenerateOutput: true,
      hasDryRun: false,
      hasForeignBuild: false,
      generate: {
        name: "generateScript",
        words: ["gen"],
        envs: [],
        logPrefix: "gen",
        stdout: NO_LINES,
        stderr: { ...NO_LINES, scriptWarning: true },
        exitResult: "error",
        showExitInComment: true,
        breakingChangeDetect: false,
      },
    }));

  for (const option of ["createSdkPullRequests", "closeIntegrationPR", "draftIntegrationPR", "draftGenerationPR"])
    it(`can turn ${option} off`, () =>
      assert.equal(readConfig({ advancedOptions: { [option]: false } })[option], false));

  for (const [group, key, field, logPrefix] of [
    ["initOptions", "initScript", "init", "run.sh"],
    ["packageOptions", "buildScript", "build", "Build"],
    ["packageOptions", "changelogScript", "changelog", "Changelog"],
    ["artifactOptions", "installInstructionScript", "installInstruction", "Inst"],
  ]) {
    it(`logs ${key} as ${logPrefix}`, () =>
      assert.equal(readConfig({ [group]: { [key]: { path: "sh eng/run.sh " } } })[field].logPrefix, logPrefix));

    it(`names ${group}.${key} for a bad regex in it`, () =>
      assert.throws(
        () => readConfig({ [group]: { [key]: { path: "x", stderr: { scriptWarning: "(" } } } }),
        new RegExp(`${group}\\.${key}\\.stderr\\.scriptWarning`),
      ));
  }

  it("takes a script's own log prefix", () => assert.equal(readGenerate({ logPrefix: "Mine" }).logPrefix, "Mine"));

  it("drops the default for stderr when any filter is given", () =>
    assert.deepEqual(readGenerate({ stderr: {} }).stderr, NO_LINES));

  it("reads what an exit code counts as", () => {
    const script = readGenerate({ exitCode: { result: "warning", showInComment: false } });
    assert.equal(script.exitResult, "warning");
    assert.equal(script.showExitInComment, false);
  });

  for (const [buildScript, isForeign] of [
    [{ command: "make" }, true],
    [{ command: "make", path: " " }, true],
    [{ path: " " }, false],
  ]) {
    it(`runs no build script for ${JSON.stringify(buildScript)}`, () => {
      const config = readConfig({ packageOptions: { buildScript } });
      assert.equal(config.build, undefined);
      assert.equal(config.hasForeignBuild, isForeign);
    });
  }

  it("runs the path of a build script that also has a command", () =>
    assert.equal(
      readConfig({ packageOptions: { buildScript: { command: "make", path: "x" } } }).hasForeignBuild,
      false,
    ));

  it("gives a search no name prefix by default", () =>
    assert.equal(
      readConfig({ packageOptions: { packageFolderFromFileSearch: { searchRegex: "a" } } }).packageSearch.namePrefix,
      "",
    ));

  it("takes false for no search", () =>
    assert.equal(readConfig({ packageOptions: { packageFolderFromFileSearch: false } }).packageSearch, undefined));

  const withGenerate = (script) => ({ generateOptions: { generateScript: { path: "gen", ...script } } });
  const withSearch = (search) => ({ artifactOptions: { artifactPathFromFileSearch: search } });
  const mistakes = {
    "a blank generate script": [withGenerate({ path: " " }), /"generateOptions\.generateScript" needs a "path"\.$/],
    "a bad regex for errors": [withGenerate({ stdout: { scriptError: "(" } }), /generateScript\.stdout\.scriptError/],
    "a bad regex for the comment": [withGenerate({ stdout: { showInComment: "(" } }), /stdout\.showInComment/],
    "a bad regex for breaking changes": [
      withGenerate({ breakingChangeDetect: "(" }),
      /generateScript\.breakingChangeDetect/,
    ],
    "a bad regex for artifacts": [withSearch({ searchRegex: "(" }), /artifactPathFromFileSearch\.searchRegex/],
    "a search folder outside": [
      withSearch({ searchRegex: "a", searchFolder: "/x" }),
      /\.searchFolder" must be a relative path/,
    ],
    "a clone folder outside": [
      { advancedOptions: { cloneDir: "../x" } },
      /"advancedOptions\.cloneDir" must be a relative path that stays inside the checkout\.$/,
    ],
    "a search that is just true": [
      { packageOptions: { packageFolderFromFileSearch: true } },
      /"packageOptions\.packageFolderFromFileSearch" must be false, or an object with "searchRegex"\.$/,
    ],
    "no way to find the packages": [
      { generateOptions: { generateScript, parseGenerateOutput: false } },
      /"generateOptions\.parseGenerateOutput" is false, so packageOptions\.packageFolderFromFileSearch is needed/,
    ],
  };
  for (const [name, [config, message]] of Object.entries(mistakes)) {
    it(`refuses ${name}, and says where it is`, () => {
      assert.throws(() => readConfig(config), { name: "InputError", message });
      assert.throws(() => readConfig(config), { message: /^config\.json:1:\d\d+: / });
    });
  }
});

describe("an SDK's language", () => {
  const languages = {
    "azure-sdk-for-js": "JavaScript",
    "azure-sdk-for-net-track2": "DotNet",
    "widgets-sdk-python": "Python",
    "my-azure-sdk-for-js-go": "Go",
    constructor: "Constructor",
  };
  for (const [sdkName, language] of Object.entries(languages))
    it(`is ${language} for ${sdkName}`, () => assert.equal(inferLanguage(sdkName), language));

  const label = (packageOptions) => breakingChangeLabel(readConfig({ packageOptions }), "azure-sdk-for-go");
  it("is in the default label", () => assert.equal(label({ breakingChangeLabel: "" }), "BreakingChange-Go-Sdk"));
  it("gives way to the config's label", () => assert.equal(label({ breakingChangeLabel: "Old" }), "Old"));
  it("gives way first to the newer spelling of the label's key", () =>
    assert.equal(label({ breakingChangeLabel: "Old", breakingChangesLabel: "New" }), "New"));
});
