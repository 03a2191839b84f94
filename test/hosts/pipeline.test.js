import assert from "node:assert/strict";
import { describePipeline } from "../../shared/hosts/azure-pipelines/pipeline.ts";
import { StepEnvironment } from "../../shared/hosts/azure-pipelines/step-environment.ts";

const pipelineWith = (env) => describePipeline(env, new StepEnvironment({ ...env }));
const COLLECTION = "https://azure.example/org/";

describe("a pipeline's run", () => {
  const env = { SYSTEM_COLLECTIONURI: COLLECTION, SYSTEM_TEAMPROJECTID: "p", BUILD_BUILDID: "7" };

  it("is known by its collection and build", () => assert.equal(pipelineWith(env).runId, `${COLLECTION}/7`));
  it("is known by its build alone without a collection", () =>
    assert.equal(pipelineWith({ BUILD_BUILDID: "7" }).runId, "/7"));
  it("has no id without a build", () => assert.equal(pipelineWith({}).runId, undefined));
  it("has an address in the REST API", () =>
    assert.equal(pipelineWith(env).buildUrl, `${COLLECTION}p/_apis/build/builds/7`));
  for (const name of Object.keys(env))
    it(`has no address without ${name}`, () => assert.equal(pipelineWith({ ...env, [name]: "" }).buildUrl, undefined));

  const REASONS = ["IndividualCI", "BatchedCI", "PullRequest", "Manual", "NotBatchedCI", "BatchedCINot", undefined];
  const reasonsWith = (property) => REASONS.filter((reason) => pipelineWith({ BUILD_REASON: reason })[property]);
  it("is continuous integration after a push", () =>
    assert.deepEqual(reasonsWith("isContinuousIntegration"), ["IndividualCI", "BatchedCI"]));
  it("may be batched", () => assert.deepEqual(reasonsWith("isBatched"), ["BatchedCI"]));
  it("has a pull request only when one started it", () =>
    assert.deepEqual(reasonsWith("pullRequest"), ["PullRequest"]));
});

describe("a pipeline's pull request", () => {
  const pullRequest = (env) =>
    pipelineWith({ BUILD_REASON: "PullRequest", SYSTEM_PULLREQUEST_PULLREQUESTID: "900", ...env }).pullRequest;

  it("has its number, target and kind of commit", () => {
    const env = {
      SYSTEM_PULLREQUEST_PULLREQUESTNUMBER: "12",
      SYSTEM_PULLREQUEST_TARGETBRANCH: "main",
      BUILD_SOURCEBRANCH: "refs/pull/12/merge",
    };
    assert.deepEqual(pullRequest(env), { number: 12, targetBranch: "main", isMergeCommit: true });
  });

  it("is numbered by its id on Azure Repos", () =>
    assert.equal(pullRequest({ BUILD_REPOSITORY_PROVIDER: "TfsGit" }).number, 900));
  for (const text of [undefined, "#12", "12a"])
    it(`has no number on GitHub for ${text}`, () =>
      assert.equal(pullRequest({ SYSTEM_PULLREQUEST_PULLREQUESTNUMBER: text }).number, undefined));
  for (const branch of [undefined, "refs/pull/12/head", "refs/heads/refs/pull/12/merge", "refs/pull/12/merged"])
    it(`is no merge commit at ${branch}`, () =>
      assert.equal(pullRequest({ BUILD_SOURCEBRANCH: branch }).isMergeCommit, false));
});

describe("a pipeline's repository", () => {
  const onGitHub = (uri) => pipelineWith({ BUILD_REPOSITORY_NAME: "org/a", BUILD_REPOSITORY_URI: uri }).repository;
  const onAzure = (env) =>
    pipelineWith({
      BUILD_REPOSITORY_PROVIDER: "TfsGit",
      BUILD_REPOSITORY_NAME: "a",
      SYSTEM_COLLECTIONURI: COLLECTION,
      ...env,
    }).repository;

  it("may be unknown", () => assert.equal(pipelineWith({}).repository, undefined));
  it("has the server of its address on GitHub", () =>
    assert.deepEqual(onGitHub("https://git.example/org/a"), {
      name: "org/a",
      forge: "github",
      serverUrl: "https://git.example",
    }));
  for (const uri of [undefined, "ssh://git.example/org/a", "http"])
    it(`has no server for the address ${uri}`, () => assert.equal(onGitHub(uri).serverUrl, undefined));

  it("belongs to the project in its address on Azure Repos", () => {
    const url = `${COLLECTION}other/_git/a`;
    assert.deepEqual(onAzure({ BUILD_REPOSITORY_URI: url, SYSTEM_TEAMPROJECT: "own" }), {
      name: "other/a",
      forge: "azure-repos",
      serverUrl: COLLECTION,
      url,
    });
  });
  it("belongs to the pipeline's project otherwise", () =>
    assert.equal(onAzure({ SYSTEM_TEAMPROJECT: "own" }).name, "own/a"));
  it("has only its name when no project is known", () =>
    assert.deepEqual(onAzure({}), { name: "a", forge: "azure-repos", serverUrl: COLLECTION, url: "" }));
});
