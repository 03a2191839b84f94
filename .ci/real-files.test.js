// Loads the Azure SDK's own config files from the reference folder beside the checkout.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import validateSuppressions from "../dist/validators/sdk-suppressions.js";
import { readDocument } from "../shared/base/files/index.ts";
import { checkDocs } from "../shared/index.ts";
import { readSdkConfig } from "../shared/sdk/config/index.ts";
import { sdksNamedBy, SpecRepoConfig } from "../shared/sdk/plan/index.ts";
import { folderWith, ROOT } from "../test/support/folders.js";

const CASES = join(ROOT, "..", "shared", "cases");

describe("real docs settings", () => {
  const files = readdirSync(join(CASES, "docs-settings")).filter((name) => name.endsWith(".yml"));
  it("are there", () => assert.ok(files.length >= 5));
  for (const name of files) {
    it(`${name} loads and is enforced`, async () => {
      const cwd = folderWith({ "probe/README.md": "# Nothing" });
      const { findings } = await checkDocs({
        cwd,
        scanPaths: ["probe"],
        repoRoot: ".",
        settingsPath: join(CASES, "docs-settings", name),
      });
      assert.deepEqual(
        findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule),
        ["readme-section-missing"],
      );
    });
  }
});

describe("real SDK automation files", () => {
  const folder = join(CASES, "sdk");
  const repoConfig = (name, repo) =>
    new SpecRepoConfig(readDocument(join(folder, `${name}specificationRepositoryConfiguration.json`)), repo);
  const [current, older] = ["", "older."].map((name) => repoConfig(name, "Azure/azure-rest-api-specs"));
  const selects = (path, { emitters } = current) =>
    sdksNamedBy({ kind: path.endsWith(".md") ? "readme" : "typespec", path }, folder, emitters)
      .map((name) => name.replace(/^azure-(sdk-for-)?/, ""))
      .join(" ");

  it("select what their notes say", () => {
    assert.equal(
      selects("agricultureplatform.readme.md"),
      "python java go js resource-manager-schemas cli-extensions powershell",
    );
    assert.equal(selects("standbypool.readme.md"), "resource-manager-schemas net cli-extensions powershell go");
    assert.equal(selects("fluidrelay.readme.md"), "net python java go js ruby powershell");
    assert.equal(selects("contoso-widgetmanager.tspconfig.yaml"), "python net js java");
    assert.equal(selects("contoso-management.tspconfig.yaml"), "net python java js go");
    assert.equal(selects("advisor.tspconfig.yaml"), "python java js go");
    assert.deepEqual(selects("advisor.tspconfig.yaml", older).split(" ").sort(), [
      "go",
      "java",
      "js",
      "net",
      "python",
      "rust",
    ]);
  });

  it("map every SDK, and a private spec repository to private ones", () => {
    for (const config of [current, older])
      for (const name of config.sdkNames) assert.ok(config.mappingOf(name).main.name);
    assert.equal(
      repoConfig("", "azure/AZURE-rest-api-specs-pr").mappingOf("azure-sdk-for-js").main.name,
      "azure-sdk-for-js-pr",
    );
  });

  it("load as SDK configs and suppressions", () => {
    const foreign = ["js", "python", "java", "go", "net", "rust"].filter(
      (name) => readSdkConfig(readDocument(join(folder, `${name}.swagger_to_sdk_config.json`))).hasForeignBuild,
    );
    assert.deepEqual(foreign, ["java", "go", "net"]);
    const suppressions = readdirSync(folder).filter((name) => name.endsWith("sdk-suppressions.yaml"));
    assert.equal(
      suppressions.filter((name) => readDocument(join(folder, name)).check(validateSuppressions).suppressions).length,
      3,
    );
  });
});
