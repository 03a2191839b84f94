// The test of the pull request matrix: break a file, and run the real tool twice, on everything and as the example
// pipeline's jobs do. Both must see the same failures, and the tests of unaffected packages must not run.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { folderWith, read, ROOT, writeFiles } from "../test/support/folders.js";
import { commit, git, repositoryWith } from "../test/support/git.js";
import { PipelineRun } from "../test/support/pipeline/run.js";
import { inFolder, WORKSPACES } from "./workspaces.js";

// pnpm and Yarn are installed here already, so corepack has nothing to do.
const scratch = folderWith({ "bin/corepack": "#!/bin/sh\n" });
const RAN = join(scratch, "ran");
const env = {
  ...process.env,
  PATH: [join(scratch, "bin"), join(scratch, "venv/bin"), join(ROOT, ".ci/node_modules/.bin"), process.env.PATH].join(
    delimiter,
  ),
  RAN,
  GOFLAGS: "-count=1",
  GOPROXY: "off",
  PIP_NO_INDEX: "1",
  PIP_NO_BUILD_ISOLATION: "0",
  DOTNET_CLI_TELEMETRY_OPTOUT: "1",
  YARN_ENABLE_TELEMETRY: "0",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
};

/** The programs that are not named after their tool. */
const PROGRAMS = { maven: "mvn", python: "/usr/bin/python3" };

const shell = (command, cwd) => spawnSync("bash", ["-c", command], { cwd, env, encoding: "utf8" });
function mustRun(command, cwd) {
  const { status, stdout, stderr } = shell(command, cwd);
  assert.equal(status, 0, stdout + stderr);
}

/** The tests that ran, and those of them that failed, by package. */
async function observe(action) {
  writeFileSync(RAN, "");
  const result = await action();
  const lines = read(RAN).split("\n").filter(Boolean).sort();
  const names = (chosen) => chosen.map((line) => line.split(" ")[0]);
  return { result, ran: names(lines), failed: names(lines.filter((line) => line.endsWith("false"))) };
}

/** Runs an example on the merge of a pull request that writes these files. */
async function runBothWays(main, example, everything, change) {
  const origin = folderWith();
  git(origin, "clone", "-q", main, ".");
  git(origin, "checkout", "-qb", "pr");
  commit(origin, change);
  git(origin, "checkout", "-qb", "merge", "main");
  git(origin, "merge", "-q", "--no-ff", "-m", "Merge", "pr");
  const variables = {
    "Build.Reason": "PullRequest",
    "Build.SourceBranch": "refs/pull/1/merge",
    "System.PullRequest.TargetBranch": "main",
  };
  const repository = { url: pathToFileURL(origin).href, ref: "refs/heads/merge" };
  const settings = { root: ROOT, variables, repository, connections: { SYSTEMVSSCONNECTION: "" }, agentEnv: env };
  const run = new PipelineRun(join(ROOT, "examples/pr-matrix", example), settings);
  const selected = await observe(() => run.attempt());
  const all = everything && (await observe(() => shell(everything, origin)));
  return { selected, all, testResults: run.testResults, log: selected.result.map(({ log }) => log).join("\n") };
}

function describeExample(name, makeWorkspaces, program = name) {
  describe(`the example for ${name}`, () => {
    let workspaces, main;
    before(function () {
      if (shell(`command -v ${program}`, ROOT).status !== 0) return this.skip();
      workspaces = makeWorkspaces();
      main = repositoryWith({});
      for (const { files, prepare = "true" } of workspaces) mustRun(prepare, writeFiles(main, files));
      commit(main, {});
    });
    after(() => workspaces?.forEach(({ cleanUp = "true" }) => shell(cleanUp, main)));

    const breaks = [
      ["source", "core", ["app", "core"]],
      ["source", "app", ["app"]],
      ["source", "idle", ["idle"]],
      ["test", "core", ["core"]],
    ];
    for (const [kind, broken, affected] of breaks) {
      it(`sees the same failures as a full run when the ${kind} of ${broken} breaks`, async () => {
        for (const { [kind]: locate, everything, publishesResults = name !== "mixed" } of workspaces) {
          const change = { [locate(broken)]: read(main, locate(broken)).replace("GOOD", "BAD") };
          const { selected, all, testResults, log } = await runBothWays(main, `${name}.yml`, everything, change);
          assert.deepEqual(all.ran, ["app", "core", "idle"], all.result.stdout + all.result.stderr);
          assert.ok(all.failed.includes(broken), "the break is seen at all");
          assert.deepEqual(selected.failed, all.failed, log);
          assert.deepEqual(selected.ran, affected, log);
          assert.equal(selected.result.at(-1).isGood, false, "the required job fails");
          if (publishesResults) assert.match(testResults.join(), /<failure|outcome="Failed"/);
        }
      });
    }

    it("passes when a change breaks nothing", async () => {
      const [{ source }] = workspaces;
      const { selected, log } = await runBothWays(main, `${name}.yml`, undefined, {
        [source("app")]: `${read(main, source("app"))}\n`,
      });
      assert.deepEqual(selected.ran, ["app"], log);
      assert.equal(selected.result.at(-1).isGood, true, log);
    });

    it("passes with no warning when nothing is affected", async () => {
      const { selected } = await runBothWays(main, `${name}.yml`, undefined, { "README.md": "" });
      assert.deepEqual(
        selected.result.map((job) => `${job.name} ${job.isGood} ${job.warnings.length}`),
        ["plan true 0", "result true 0"],
      );
    });
  });
}

describe("real build tools", () => {
  before(() => mustRun("chmod +x bin/corepack", scratch));
  for (const [name, make] of Object.entries(WORKSPACES)) describeExample(name, () => [make(scratch)], PROGRAMS[name]);
  describeExample("mixed", () => [inFolder("web", WORKSPACES.npm()), inFolder("native", WORKSPACES.cargo())], "cargo");
});
