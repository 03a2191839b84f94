// What a pipeline run that is not a pull request's is compared with.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { BuildsService } from "../../scripts/bench/builds-service.ts";
import { Warnings } from "../../shared/base/diagnostics/index.ts";
import { PipelineRuns } from "../../shared/forge/runs/index.ts";
import { describeSelection, selectPackages } from "../../shared/repository/affected/index.ts";
import { folderWith } from "../support/folders.js";
import { commit, git, repositoryWith } from "../support/git.js";
import { pipelineHost } from "../support/pipeline-host.js";

describe("the base of a run", () => {
  const EVERYTHING = "a b c d e";
  const commits = {};
  let origin, service;
  // On main, a commit changes each of a, b and c. On the branch topic, d changes after them.
  before(() => {
    origin = repositoryWith(Object.fromEntries([..."abcde"].map((name) => [`${name}/go.mod`, `module ${name}`])));
    for (const name of "abc") commits[name] = commit(origin, { [`${name}/x.go`]: "" });
    git(origin, "checkout", "-qb", "topic");
    commits.d = commit(origin, { "d/x.go": "" });
    git(origin, "checkout", "-q", "main");
  });
  beforeEach(async () => (service = await BuildsService.start()));
  afterEach(() => service.close());

  function shallowClone(branch) {
    const cwd = folderWith();
    git(cwd, "clone", "-q", "--depth=1", "--branch", branch, pathToFileURL(origin).href, ".");
    return cwd;
  }

  async function run({ reason = "IndividualCI", ref = "refs/heads/main", cwd = origin, ...options } = {}) {
    const host = pipelineHost(cwd, { ...service.variables(9), BUILD_REASON: reason, BUILD_SOURCEBRANCH: ref });
    const selection = await selectPackages(options, host, new Warnings(), new PipelineRuns(host));
    return {
      selected: selection.selected.map(({ item }) => item.folder).join(" "),
      said: describeSelection(selection)[0],
      lines: host.lines,
    };
  }

  it("is the last run that succeeded, so that a failed run's change is tested again", async () => {
    service.runs.push({ id: 1, sourceVersion: commits.a }, { id: 2, sourceVersion: commits.b, result: "failed" });
    const { selected, said } = await run();
    assert.equal(selected, "b c");
    assert.equal(
      said,
      `Compared with run 1 (${commits.a.slice(0, 8)}), the last that succeeded, 2 files changed, which affects 2 of 5 packages.`,
    );
  });

  it("is that run also when base names the branch that is built", async () => {
    service.runs.push({ id: 1, sourceVersion: commits.a });
    assert.equal((await run({ base: "origin/main" })).selected, "b c");
  });

  it("is any other base that is given, and the service is not asked", async () => {
    assert.equal((await run({ base: "HEAD~1", reason: "Schedule" })).selected, "c");
    assert.deepEqual(service.requests, []);
  });

  it("is an earlier run when a force push has dropped the last one's commit", async () => {
    service.runs.push(
      { id: 1, sourceVersion: commits.a },
      { id: 2, sourceVersion: commits.d },
      { id: 3, sourceVersion: "f".repeat(40) },
    );
    assert.equal((await run()).selected, "b c");
  });

  it("is found by deepening a shallow checkout", async () => {
    service.runs.push({ id: 1, sourceVersion: commits.a });
    assert.equal((await run({ cwd: shallowClone("main") })).selected, "b c");
  });

  it("is nothing when the checkout cannot be deepened to it", async () => {
    service.runs.push({ id: 1, sourceVersion: commits.a });
    const cwd = shallowClone("main");
    git(cwd, "remote", "set-url", "origin", join(cwd, "gone"));
    assert.equal((await run({ cwd })).selected, EVERYTHING);
  });

  it("is nothing on the default branch when no run has succeeded", async () =>
    assert.equal(
      (await run()).said,
      "This commit follows no successful run that the checkout can reach, which selects 5 of 5 packages.",
    ));

  for (const reason of ["IndividualCI", "Manual"])
    it(`is the default branch for the first ${reason} run of another`, async () =>
      assert.equal((await run({ reason, ref: "refs/heads/topic", cwd: shallowClone("topic") })).selected, "d"));

  for (const trigger of [
    { reason: "Schedule" },
    { ref: "refs/tags/v1" },
    { reason: "Manual" },
    { reason: "ResourceTrigger" },
    { all: true },
  ])
    it(`is nothing for ${JSON.stringify(trigger)}`, async () => {
      service.runs.push({ id: 1, sourceVersion: commits.c });
      assert.equal((await run(trigger)).selected, EVERYTHING);
    });

  describe("when earlier runs cannot be read", () => {
    beforeEach(() => (service.fault = ({ pathname }) => (pathname.endsWith("/builds") ? 403 : undefined)));

    it("is the commit before this run's first, and one line says so", async () => {
      service.newCommits = [commits.c, commits.b];
      const { selected, lines } = await run();
      assert.equal(selected, "b c");
      assert.match(
        lines.join("\n"),
        /^Earlier runs cannot be read, so only this run's own commits are compared\. .*View builds.*$/,
      );
    });

    it("is nothing when the run's list of commits is cut short", async () => {
      service.newCommits = Array(200).fill(commits.c);
      assert.equal((await run()).selected, EVERYTHING);
    });

    it("is the commit before, with a warning, when its commits are unknown too", async () => {
      const { selected, lines } = await run();
      assert.equal(selected, "c");
      assert.match(lines.join("\n"), /^warning: This run may stand for several commits, and only the last is compared/);
    });
  });
});
