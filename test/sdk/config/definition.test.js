import assert from "node:assert/strict";
import { parseDocument } from "../../../shared/base/files/index.ts";
import { configOf, readSdkFile } from "../../../shared/sdk/config/index.ts";

const readYaml = (text) => readSdkFile(parseDocument(text, "engsys-sdk.yml"));
/** Each key has a line of its own: spec is on line 3, output on 4, generate on 5 and the first other key on 6. */
function define(keys, name = "ts") {
  const all = Object.entries({ spec: "api/a.yaml", output: "out", generate: "gen", ...keys });
  const lines = all.map(([key, value]) => `    ${key}: ${JSON.stringify(value)}\n`);
  return readYaml(`sdks:\n  ${name}:\n${lines.join("")}`).get(name);
}

describe("a definition in engsys-sdk.yml", () => {
  it("takes one text or a list for each key", () =>
    assert.deepEqual(
      define({ watch: "./w/", keep: ["a", "b"], envs: "E", init: "i 'x y'", build: ["b1", "b2\n"], changelog: "c" }),
      {
        spec: "api/a.yaml",
        watch: ["w"],
        output: "out",
        keep: ["out/a", "out/b"],
        repository: undefined,
        runFrom: undefined,
        openapi: undefined,
        version: undefined,
        commands: { init: [["i", "x y"]], generate: [["gen"]], build: [["b1"], ["b2"]], changelog: [["c"]] },
        breakingChangeDetect: undefined,
        envs: ["E"],
      },
    ));

  it("may have the whole repository as its spec", () => assert.equal(define({ spec: "." }).spec, ""));

  it("may have an output of the spec's name in another repository", () =>
    assert.equal(define({ output: "api", repository: "kit" }).repository, "kit"));

  it("leaves alone a word in braces that is no misspelt placeholder", () =>
    assert.deepEqual(define({ generate: "gen {spec} {language} '${ouput}'" }).commands.generate, [
      ["gen", "{spec}", "{language}", "${ouput}"],
    ]));

  it("may have a name of 100 characters", () => assert.ok(define({}, "n".repeat(100))));

  for (const name of ["n".repeat(101), "Ts", "_ts", "ts-pr"]) {
    it(`may not be named ${name.slice(0, 10)}`, () =>
      assert.throws(
        () => define({}, name),
        /:2:3: The name .* must be of lower-case letters, digits and \. _ -, and not end in -pr\./,
      ));
  }

  it("may not be given twice", () => {
    const sdk = "  ts: { spec: a, output: b, generate: c }\n";
    assert.throws(() => readYaml(`sdks:\n${sdk}${sdk}`), { message: /^engsys-sdk\.yml:3:3: [^;]*"ts"[^;]*[a-z]\.$/ });
  });

  const mistakes = [
    [{ spec: "" }, /:3:\d+: "spec" /],
    [{ spec: "*.yaml" }, /:3:5: "spec" takes files and folders, not patterns\./],
    [{ output: "." }, /:4:5: "output" is emptied before generating/],
    [{ output: "../x" }, /:4:5: "output" has "\.\.\/x", which is not a path inside the repository\./],
    [{ output: "api" }, /:4:5: "output" holds the spec/],
    [{ generate: [] }, /:5:5: "generate" needs a command\./],
    [{ repository: "a/b/c/d e" }, /:6:5: /],
    [{ build: " " }, /:6:5: "build" has an empty command\./],
    [{ build: "a && b" }, /:6:5: "build" is run with no shell/],
    [{ build: "a\nb" }, /:6:5: "build" is run with no shell/],
    [{ build: "a\n  b" }, /:6:5: "build" is run with no shell/],
    [{ build: "a {ouput}" }, /:6:5: "build" has \{ouput\}, which is not filled in\. Did you mean "\{output\}"/],
    [{ build: "a {spek}" }, /Did you mean "\{spec\}"/],
    [{ kep: ["a"] }, /:6:5: .*Did you mean "keep"/],
    [{ breakingChangeDetect: "x" }, /:6:5: "breakingChangeDetect" needs a changelog command/],
    [{ breakingChangeDetect: "(", changelog: "c" }, /:6:5: .*breakingChangeDetect/],
  ];
  for (const [keys, message] of mistakes)
    it(`refuses ${JSON.stringify(keys)}`, () => assert.throws(() => define(keys), { name: "InputError", message }));
});

describe("the config that a definition stands for", () => {
  it("leaves the release pull request open, and judges a command by its exit code alone", () => {
    const definition = define({ envs: "MINE" });
    const noLines = { showInComment: false, scriptError: false, scriptWarning: false };
    const usual =
      "HTTP_PROXY http_proxy HTTPS_PROXY https_proxy NO_PROXY no_proxy NPM_CONFIG_REGISTRY npm_config_registry";
    assert.deepEqual(configOf(definition), {
      definition,
      createSdkPullRequests: true,
      closeIntegrationPR: false,
      draftIntegrationPR: false,
      draftGenerationPR: true,
      isOnePerConfig: false,
      cloneDir: "",
      parseGenerateOutput: false,
      hasDryRun: false,
      hasForeignBuild: false,
      init: undefined,
      build: undefined,
      changelog: undefined,
      generate: {
        name: "generate",
        words: ["gen"],
        commands: [["gen"]],
        envs: `${usual} NODE_EXTRA_CA_CERTS SSL_CERT_FILE JAVA_HOME DOTNET_ROOT LANG CI MINE`.split(" "),
        logPrefix: "generate",
        stdout: noLines,
        stderr: noLines,
        exitResult: "error",
        showExitInComment: false,
        breakingChangeDetect: false,
      },
    });
  });

  for (const name of ["init", "build", "changelog"])
    it(`has a script for ${name}`, () => assert.deepEqual(configOf(define({ [name]: "x" }))[name].commands, [["x"]]));

  it("searches the changelog with the definition's regex", () => {
    const { breakingChangeDetect } = configOf(define({ changelog: "c", breakingChangeDetect: "^Lost" })).changelog;
    assert.deepEqual(
      ["Lost x", "x Lost"].filter((line) => breakingChangeDetect.test(line)),
      ["Lost x"],
    );
  });
});
