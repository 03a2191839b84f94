import assert from "node:assert/strict";
import { isKeptByDefault, isPlainSpecFile, SdkInputs } from "../../../shared/sdk/plan/sdk-inputs.ts";
import { whyUnpublishable } from "../../../shared/sdk/plan/unpublishable.ts";
import { folderWith } from "../../support/folders.js";
import { kind } from "../../support/path-kinds.js";

const DEFINITION = {
  spec: "specs/pets/api.yaml",
  watch: ["samples"],
  output: "client",
  keep: ["client/own"],
  commands: { generate: [["node", "tools/gen.js", "--config=tools/gen.json", "docs", "absent.js"]] },
};
const FILES = {
  "specs/pets/api.yaml": "$ref: ../common.yaml\n$ref: ../../client/old.yaml\n$ref: sample.php",
  "tools/gen.js": 'require("./lib.js")',
  "tools/gen.json": "",
  "docs/a.js": "",
};
let folder;
const inputsOf = (more) => new SdkInputs({ ...DEFINITION, ...more }, (folder ??= folderWith(FILES)));

describe("what a file is to an SDK", () => {
  kind(
    "the files that regenerate it",
    (path) => inputsOf().isInput(path),
    "engsys-sdk.yml specs/pets/api.yaml specs/common.yaml samples/a.cs specs/pets/sdk-suppressions.yaml",
    "specs/other.yaml client/old.yaml tools/gen.js sdk-suppressions.yaml",
  );
  kind(
    "the files of its description",
    (path) => inputsOf().isDescription(path),
    "specs/pets/api.yaml specs/common.yaml",
    "specs/pets/sample.php samples/a.yaml",
  );
  kind(
    "its tools",
    (path) => inputsOf().isTool(path),
    "tools/gen.js tools/lib.js tools/gen.json package.json yarn.lock specs/redocly.yaml specs/pets/tspconfig.yaml .config/dotnet-tools.json",
    "other/package.json client/package.json specs/a.json docs/a.js absent.js",
  );
  kind(
    "its generated files",
    (path) => inputsOf().isGenerated(path),
    "client/a.ts client/src/README.md",
    "a.ts client/own/a.ts client/README.md client/.engsys-sdk.json",
  );
  kind(
    "files that only describe an API",
    isPlainSpecFile,
    "a.yaml a.yml a.JSON a.tsp a.proto a.raml a.xsd a.wsdl a.graphql a.smithy a.md a.txt a.xml a.csv my-package.json mytsconfig.json",
    "a.js a.json.js .a/b.json b/.a.json node_modules/a.json package.json requirements-dev.txt global.json openapitools.json buf.yml buf.gen.yaml pnpm-workspace.yaml jsconfig.json a.config.json package-lock.json",
  );
  kind(
    "the files that people write beside generated code",
    (path) => isKeptByDefault(DEFINITION, `client/${path}`),
    "README readme.en.md LICENSE-MIT LICENCE NOTICE CHANGELOG.md CHANGES.rst HISTORY package.json pyproject.toml setup.py setup.cfg Cargo.toml go.mod go.sum pom.xml build.gradle settings.gradle.kts composer.json pubspec.yaml Package.swift A.csproj A.fsproj a.gemspec",
    "my-readme.md readme_test.go package.json.ts .editorconfig yarn.lock",
  );
  kind(
    "the set-up files of a repository that is all output",
    (path) => isKeptByDefault({ ...DEFINITION, output: "" }, path),
    ".github/ci.yml azure-pipelines.yml azure-pipelines.yaml tsconfig.json yarn.lock tools/gen.js",
    "src/.a src/tsconfig.json tools/gen.json tools/lib.js azure-pipelines.yml.ts",
  );

  it("takes no file of the spec repository for a tool or output of an SDK in another", () => {
    const inputs = inputsOf({ repository: "org/sdk" });
    assert.equal(inputs.isTool("tools/gen.js"), false);
    assert.equal(inputs.isInOutput("client/a.ts"), false);
  });
});

describe("an uncommitted file", () => {
  const why = (uncommitted, sdksFromChange = []) =>
    whyUnpublishable(
      { inputs: new Map([["ts", inputsOf()]]), uncommitted, sdksFromChange: new Set(sdksFromChange) },
      "ts",
      [],
      undefined,
    );

  it("stops publishing when the SDK is made from it", () =>
    assert.equal(
      why(["specs/common.yaml", "engsys-sdk.yml", "tools/gen.js", "samples/node_modules/a"]),
      "the spec has changes that are not committed, in specs/common.yaml",
    ));

  it("stops publishing when it is a tool or a kept file, and the change's own run", () =>
    assert.equal(
      why(["tools/gen.js", "client/own/a", "client/a.ts", "other"], ["ts"]),
      "the spec has changes that are not committed, in tools/gen.js and client/own/a",
    ));
});
