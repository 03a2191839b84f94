// Each example pipeline, run as it is written, against a forge that serves a private repository.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { folderWith, read, ROOT } from "../support/folders.js";
import { basic, forgeServer, TOKEN } from "../support/forge-server.js";
import { commit, git, repositoryWith } from "../support/git.js";
import { PipelineRun } from "../support/pipeline/run.js";
import { sdkWorld } from "../support/sdk-world.js";

const servers = [];
/** The name of each job, with its first error if it failed. */
const summarize = (jobs) =>
  jobs.map(({ name, isGood, log }) =>
    isGood ? name : `${name} failed: ${log.match(/logissue type=error.*/)?.[0] ?? log}`,
  );

/** Serves a checkout that is on the branch `pr`, as org/specs with pull request 1. Gives a function that starts runs. */
async function host(kind, folder, remotes = folderWith()) {
  git(folder, "checkout", "-q", "--detach", "main");
  git(folder, "merge", "-q", "--no-ff", "-m", "Merge", "pr");
  git(folder, "clone", "-q", "--bare", "--branch", "main", ".", join(remotes, "org/specs.git"));
  git(folder, "push", "-q", join(remotes, "org/specs.git"), "HEAD:refs/pull/1/merge");
  const server = await forgeServer(kind, remotes);
  servers.push(server);
  server.addPull({ repo: "org/specs", title: "A change", base: "main", head: "pr" });
  const isGitHub = kind === "github";
  const url = `${server.url}/org/${isGitHub ? "specs.git" : "_git/specs"}`;
  const start = (path, { reason = "PullRequest", ...more } = {}) => {
    const ref = reason === "PullRequest" ? "refs/pull/1/merge" : "refs/heads/pr";
    const variables = {
      "Build.Reason": reason,
      "Build.SourceBranch": ref,
      "Build.Repository.Provider": isGitHub ? "GitHub" : "TfsGit",
      "Build.Repository.Name": isGitHub ? "org/specs" : "specs",
      "Build.Repository.Uri": url,
      "System.CollectionUri": `${server.url}/`,
      ...(reason === "PullRequest" && {
        [`System.PullRequest.PullRequest${isGitHub ? "Number" : "Id"}`]: 1,
        "System.PullRequest.TargetBranch": isGitHub ? "main" : "refs/heads/main",
      }),
    };
    const connections = {
      SYSTEMVSSCONNECTION: isGitHub ? "not-for-github" : TOKEN,
      "sdk-automation": TOKEN,
      "sdk-read": TOKEN,
    };
    const repository = { url, ref, authorization: `Basic ${basic(TOKEN)}` };
    return new PipelineRun(join(folder, path), { root: folder, variables, repository, connections, ...more });
  };
  return Object.assign(start, { server });
}

function withExamples(folder) {
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  return folder;
}

function repository(files, change = { "note.txt": "" }) {
  const folder = withExamples(repositoryWith({}));
  commit(folder, files);
  git(folder, "checkout", "-qb", "pr");
  commit(folder, change);
  return folder;
}

describe("the example pipelines @slow", () => {
  after(() => Promise.all(servers.map((server) => server.close())));

  it("run each matrix job on its own image", async () => {
    const start = await host("github", repository({}));
    for (const path of ["examples/matrix/azure-pipelines.yml", "examples/matrix/with-template.yml"]) {
      const [plan, ...jobs] = await start(path).attempt();
      assert.ok(plan.isGood, `${path}: ${plan.log}`);
      assert.deepEqual(
        plan.warnings.filter((text) => !/sparse/.test(text)),
        [],
        path,
      );
      assert.ok(jobs.length > 1, path);
      for (const { name, image, isGood, log } of jobs) {
        assert.ok(isGood, `${path}: ${log}`);
        const [system] = image.replace("ubuntu", "linux").split("-");
        assert.ok(name.includes(system), `${path}: ${name} ran on ${image}`);
      }
    }
  });

  it("split the job template's jobs by container and by pool, also for a pull request", async () => {
    const agents = {
      vm: { Pool: "env:LINUXPOOL" },
      box: { Pool: "env:LINUXPOOL", Container: "alpine" },
      win: { Pool: "env:WINDOWSPOOL" },
      china: { Pool: "env:LINUXPOOL", SupportedClouds: "China" },
    };
    const caller = (template, parameters) => ({
      jobs: [
        {
          template: `/examples/matrix/templates/${template}`,
          parameters: {
            JobTemplatePath: "/job.yml",
            MatrixConfigs: [
              { Name: "m", Path: "eng/m.json", Selection: "all", GenerateVMJobs: true, GenerateContainerJobs: true },
            ],
            MatrixFilters: ["v=[12]", "v=[^2]"],
            CloudConfig: { Cloud: "Public" },
            ...parameters,
          },
        },
      ],
    });
    const describePackage =
      'cd "$(Build.ArtifactStagingDirectory)" && mkdir PackageInfo && echo \'{"ArtifactName":"a"}\' > PackageInfo/a.json';
    const start = await host(
      "github",
      repository({
        "eng/m.json": { matrix: { agents, v: [1, 2, 3] } },
        "eng/pipelines/templates/variables/image.yml": {
          variables: ["LINUXPOOL", "WINDOWSPOOL"].map((name) => ({ name, value: "pool" })),
        },
        "job.yml": read(ROOT, "examples/matrix/templates/test-job.yml")
          .replace("parameters:", "parameters:\n  - { name: OSName, type: string }")
          .replace(/echo .*/, "echo ${{ parameters.OSName }} $ARTIFACTPACKAGENAMES"),
        "ci.yml": caller("azure-sdk/generate-job-matrix.yml", {
          Pool: "$(LINUXPOOL)",
          OsVmImage: "image",
          SparseCheckoutPaths: ["/*"],
        }),
        "pr.yml": caller("azure-sdk/generate-job-matrix.yml", {
          EnablePRGeneration: true,
          PreGenerationSteps: [{ script: describePackage }],
        }),
      }),
    );
    const logs = async (path) => (await start(path).attempt()).slice(1).map(({ name, log }) => `${name} ${log.trim()}`);
    assert.deepEqual(await logs("ci.yml"), ["vm_1 linux", "box_1 linux", "win_1 windows"]);
    assert.deepEqual(await logs("pr.yml"), ["vm_1 linux a", "win_1 windows a"]);
  });

  it("upload the checks' reports again on a rerun", async () => {
    const files = { "eng/.docsettings.yml": "language: js", "sdk/storage/x": "", "sdk/keyvault/x": "\u00e9" };
    const start = await host("github", repository(files));
    const run = start("examples/checks/azure-pipelines.yml");
    const [first] = await run.attempt();
    const [rerun] = await run.attempt();
    assert.equal(first.isGood, false);
    assert.equal(rerun.isGood, false);
    assert.deepEqual([...run.artifacts.keys()], ["reports-1", "reports-2"]);
    assert.match(read(run.artifacts.get("reports-2"), "ascii.sarif"), /keyvault/);
  });

  it("measure both sides again in a workspace that was kept", async () => {
    const folder = withExamples(repositoryWith({}));
    cpSync(join(ROOT, "dist/node"), join(folder, "library"), { recursive: true });
    const dependencies = { "engsys-tasks": "file:library" };
    commit(folder, {
      ".gitignore": "node_modules",
      ".npmrc": "audit=false\nupdate-notifier=false\noffline=true",
      "library/package.json": { name: "engsys-tasks", version: "1.0.0", type: "module", exports: "./index.js" },
      "package.json": { type: "module", dependencies },
      "package-lock.json": {
        lockfileVersion: 3,
        packages: {
          "": { dependencies },
          library: { name: "engsys-tasks", version: "1.0.0" },
          "node_modules/engsys-tasks": { resolved: "library", link: true },
        },
      },
    });
    git(folder, "checkout", "-qb", "pr");
    commit(folder, { "note.txt": "" });
    const inputs = { RunPerfTests: { iterations: 1, warmup: 0, duration: 0.05, threshold: 100 } };
    const run = (await host("azure-repos", folder))("examples/perf/azure-pipelines.yml", { inputs });
    assert.deepEqual(summarize(await run.attempt()), ["Job"]);
    assert.deepEqual(summarize(await run.attempt()), ["Job"], "the rerun");
  });

  for (const kind of ["github", "azure-repos"]) {
    it(`test what a change affects on ${kind}, also in a manual run`, async () => {
      const start = await host(
        kind,
        repository(
          {
            "a/package.json": { name: "a" },
            "b/package.json": { name: "b" },
            "plan.yml": { steps: [{ checkout: "self", fetchDepth: 2 }, { task: "GeneratePrMatrix@1" }] },
          },
          { "a/x.js": "" },
        ),
      );
      const tested = async (reason) =>
        /variable=packages;.*?\](.*)/.exec((await start("plan.yml", { reason }).attempt())[0].log)[1];
      assert.equal(await tested("PullRequest"), "a");
      // The job has no token for a private GitHub repository, so it cannot find the default branch and selects all.
      assert.match(await tested("Manual"), kind === "github" ? /^a,b/ : /^a$/);
    });

    describe(`for SDKs on ${kind}`, () => {
      const path = "examples/sdk/azure-pipelines.yml";
      const parameters = kind === "github" ? { readConnection: "sdk-read" } : { writeConnection: "" };
      const planGenerateAndPublish = ["plan", "azure_sdk_for_js", "azure_sdk_for_js"];
      let start, firstJobs, rerunJobs;
      before(async () => {
        const world = sdkWorld();
        start = await host(kind, world.spec, join(world.root, "remotes"));
        withExamples(world.spec);
        const run = start(path, { parameters });
        firstJobs = await run.attempt();
        rerunJobs = await run.attempt();
      });

      it("generate and publish", () => assert.deepEqual(summarize(firstJobs), planGenerateAndPublish));

      it("do so again on a rerun", () => assert.deepEqual(summarize(rerunJobs), planGenerateAndPublish));

      it("reuse the pull requests and the comment on a rerun", () => {
        assert.equal(start.server.pulls.length, 3);
        assert.equal(start.server.pulls[0].comments.length, 1);
      });

      it("only generate in a manual run", async () => {
        const jobs = await start(path, { parameters, reason: "Manual" }).attempt();
        assert.deepEqual(summarize(jobs), ["plan", "azure_sdk_for_js"]);
      });
    });
  }

  it("get by with one template and one config, for an SDK in a private spec repository", async () => {
    const sdks = {
      ts: { spec: "api.yaml", output: "client", generate: "node -e \"fs.cpSync('{spec}', '{output}/api')\"" },
    };
    const start = await host(
      "github",
      repository({ "engsys-sdk.yml": { sdks }, "api.yaml": "old" }, { "api.yaml": "new" }),
    );
    assert.deepEqual(summarize(await start("examples/sdk/openapi/azure-pipelines.yml").attempt()), [
      "sdk_plan",
      "ts",
      "ts",
    ]);
    assert.match(start.server.pulls[0].comments[0].body, /SDK pull request.*What this change does: 1 file changed/s);
  });

  it("report a script that hangs, with no token in the job that runs it", async () => {
    const world = sdkWorld({ scripts: { generate: () => setInterval(() => undefined, 1000) } });
    const start = await host("github", world.spec, join(world.root, "remotes"));
    start.server.open.push("org/sdk");
    withExamples(world.spec);
    await start("examples/sdk/azure-pipelines.yml", { inputs: { SdkInit: { scriptTimeout: 0.01 } } }).attempt();
    assert.match(start.server.pulls[0].comments[0].body, /stopped at its time limit/);
  });
});
