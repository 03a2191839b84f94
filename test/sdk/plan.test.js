import assert from "node:assert/strict";
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { formatDiagnostic } from "../../shared/base/diagnostics/index.ts";
import { planSdkJobs } from "../../shared/index.ts";
import { runTask } from "../support/agent.js";
import { commit, git } from "../support/git.js";
import { readmeFor, readmeOf, SDK, sdkWorld } from "../support/sdk-world.js";

const TSP = 'options:\n  "@azure-tools/typespec-ts": {}\n';
const below = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`specification/${path}`, content]));
const plan = (world, options) => planSdkJobs(world.options({ sdkName: undefined, ...options }));
const selected = async (world, options) =>
  (await plan(world, options)).jobs.flatMap(({ configs }) => configs.map((path) => path.replace("specification/", "")));

describe("from a spec change to configs", () => {
  it("walks up to the nearest config, also from a deleted folder, ignoring scenarios and outsiders", async () => {
    const change = {
      "other/readme.md": readmeFor(SDK),
      ...below({ "b/resource-manager/scenarios/x": "", "readme.md": readmeFor(SDK), "c/README.md": readmeFor(SDK) }),
    };
    const world = sdkWorld({ spec: below({ "a/resource-manager/old/deep/x.json": "" }), change });
    rmSync(join(world.spec, "specification/a/resource-manager/old"), { recursive: true });
    commit(world.spec, {});
    assert.deepEqual(await selected(world), ["a/resource-manager/readme.md"]);
  });

  it("selects the siblings of every .Shared folder, at any depth, with the built-in emitters", async () => {
    const spec = below({
      "s/One/tspconfig.yaml": TSP,
      "s/One.Management/tspconfig.yaml": TSP,
      "t/Two/tspconfig.yaml": TSP,
      "t/Off/tspconfig.yaml": 'emitters: { "@azure-tools/typespec-ts": false }',
    });
    assert.deepEqual(
      await selected(sdkWorld({ spec, change: below({ "s/One.Shared/deep/x.tsp": "", "t/Two.Shared/x.tsp": "" }) })),
      ["s/One/tspconfig.yaml", "t/Two/tspconfig.yaml"],
    );
  });

  it("pairs a project with its Swagger", async () => {
    const readme = readmeFor(SDK);
    const world = sdkWorld({
      change: below({
        "p/resource-manager/Ms.P/P/tspconfig.yaml": TSP,
        "p/resource-manager/Ms.P/P/readme.md": readme,
        "p/resource-manager/Ms.P/readme.md": readme,
        "p/resource-manager/readme.md": readme,
        "q/Q.Management/tspconfig.yaml": "options: {}",
        "q/resource-manager/readme.md": readme,
        "r/R/tspconfig.yaml": TSP,
        "r/data-plane/R/readme.md": readme,
        "r/data-plane/Other/readme.md": readme,
      }),
    });
    const always = ["r/data-plane/Other/readme.md", "p/resource-manager/Ms.P/P/tspconfig.yaml"];
    assert.deepEqual(await selected(world), [...always, "q/resource-manager/readme.md", "r/R/tspconfig.yaml"]);
    assert.deepEqual(await selected(world, { skipOpenApi: true }), [...always, "r/R/tspconfig.yaml"]);
  });

  it("follows Markdown's fence rules, and the SDK's exact name", async () => {
    const block = `\`\`\` yaml $(Swagger-To-SDK)\nswagger-to-sdk:\n  - repo: ${SDK}\n\`\`\``;
    const change = below({
      "crlf/readme.md": `\ufeffSay \`\`\` here\n\n${block}`.replaceAll("\n", "\r\n"),
      "indented/readme.md": block.replace(/^/gm, "  "),
      "quoted/readme.md": `~~~~\n${block}\n~~~~`,
      "track2/readme.md": readmeFor(`${SDK}-track2`),
    });
    assert.deepEqual(await selected(sdkWorld({ change })), ["crlf/readme.md", "indented/readme.md"]);
  });

  it("names the line of a broken config, goes on, and takes no link for a config", async () => {
    const world = sdkWorld({
      change: {
        [readmeOf("a")]: "# A\n\n```yaml $(swagger-to-sdk)\nswagger-to-sdk: 5\n```",
        [readmeOf("b")]: `${readmeFor(SDK)}.`,
        "specification/c/x": "",
      },
    });
    symlinkSync(join(world.spec, readmeOf("b")), join(world.spec, "specification/c/readme.md"));
    const { jobs, errors } = await plan(world);
    assert.deepEqual(jobs[0].configs, [readmeOf("b")]);
    assert.match(
      errors.map((error) => formatDiagnostic(error)).join(),
      /^specification\/a\/resource-manager\/readme\.md:4:1: "swagger-to-sdk" must be a list[^,]*, but is 5\.$/,
    );
  });

  it("sees a branch's own changes after the default branch was merged into it", async () => {
    const world = sdkWorld();
    git(world.spec, "checkout", "-q", "main");
    commit(world.spec, { unrelated: "" });
    git(world.spec, "checkout", "-q", "pr");
    git(world.spec, "merge", "-q", "-m", "Catch up", "main");
    assert.equal((await selected(world)).length, 2);
  });

  it("refuses a sparse checkout that hides a changed service", async () => {
    const world = sdkWorld();
    git(world.spec, "sparse-checkout", "set", "specification/a");
    await assert.rejects(plan(world), /b\/resource-manager\/readme\.md: .*sparse checkout/);
  });

  it("reads the repository's config from the default branch, never from the pull request", async () => {
    const world = sdkWorld();
    commit(world.spec, {
      "specificationRepositoryConfiguration.json": { sdkRepositoryMappings: { [SDK]: "evil/sdk" } },
    });
    assert.equal((await world.run()).executionResult, "succeeded");
  });

  it("keeps a private spec repository to its override, in any letter case", async () => {
    const config = {
      sdkRepositoryMappings: { [SDK]: "public/sdk" },
      overrides: { "ORG/Specs-PR": { sdkRepositoryMappings: { [SDK]: "sdk" } } },
    };
    const world = sdkWorld({
      spec: { "specificationRepositoryConfiguration.json": `\ufeff// Comments too\n${JSON.stringify(config)}` },
    });
    assert.equal(
      (await world.run({ specRepo: "org/specs-pr", sdkName: "Azure-SDK-for-JS-pr" })).executionResult,
      "succeeded",
    );
    assert.equal(world.calls("generate")[0].input.installInstructionInput.isPublic, false);
    await assert.rejects(plan(world, { specRepo: "org/other-pr" }), /is private/);
  });

  it("SdkPlan fans out SDKs and batches, with nothing of the pull request's in its variables", async () => {
    const repoConfig = {
      sdkRepositoryMappings: { [SDK]: "sdk", "azure-sdk-for-go": "go", "azure-sdk-for-net": "net" },
    };
    const change = below({
      "$(Secret)/readme.md": readmeFor(SDK, "azure-sdk-for-go", "unlisted"),
      "x/readme.md": readmeFor(SDK),
      "y/readme.md": readmeFor(SDK),
    });
    const world = sdkWorld({ spec: { "specificationRepositoryConfiguration.json": repoConfig }, change });
    const { outputs } = await runTask(
      "SdkPlan",
      { batchSize: 2 },
      { cwd: world.spec, env: { BUILD_REPOSITORY_NAME: "org/specs" } },
    );
    assert.deepEqual(Object.values(JSON.parse(outputs.matrix)), [
      { sdkName: SDK, sdkBatch: "1/2", sdkJob: "azure_sdk_for_js_b1" },
      { sdkName: SDK, sdkBatch: "2/2", sdkJob: "azure_sdk_for_js_b2" },
      { sdkName: "azure-sdk-for-go", sdkBatch: "1/1", sdkJob: "azure_sdk_for_go" },
    ]);
    assert.deepEqual(
      [outputs.jobCount, Object.keys(JSON.parse(outputs.publishMatrix))],
      ["3", ["azure_sdk_for_js", "azure_sdk_for_go"]],
    );
  });
});
