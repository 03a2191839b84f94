import assert from "node:assert/strict";
import sinon from "sinon";
import { BuildsService } from "../../scripts/bench/builds-service.ts";
import { PipelineRuns } from "../../shared/forge/runs/index.ts";
import { pipelineHost } from "../support/pipeline-host.js";

const commitId = (number) => String(number).padStart(40, "a");

describe("a pipeline's earlier runs", () => {
  let service, runs;
  const open = (env) =>
    new PipelineRuns(pipelineHost(".", { ...service.variables(99), BUILD_SOURCEBRANCH: "refs/heads/main", ...env }));
  beforeEach(async () => {
    service = await BuildsService.start();
    runs = open();
  });
  afterEach(() => {
    service.close();
    sinon.restore();
  });

  it("count as successful only on this branch, when a push or a schedule started them", async () => {
    const kinds = [
      {},
      { reason: "batchedCI" },
      { reason: "schedule" },
      { reason: "manual" },
      { reason: "pullRequest" },
      { result: "partiallySucceeded" },
      { sourceBranch: "refs/heads/x" },
      { sourceVersion: "--all" },
    ];
    service.runs.push(...kinds.map((kind, id) => ({ id, sourceVersion: commitId(id), ...kind })));
    assert.deepEqual(
      (await runs.listSuccessfulRuns()).value,
      [2, 1, 0].map((id) => ({ id, commit: commitId(id) })),
    );
  });

  for (const [length, isComplete] of [
    [199, true],
    [200, false],
  ])
    it(`take a list of ${length} commits for ${isComplete ? "complete" : "cut short"}`, async () => {
      service.newCommits = Array.from({ length }, (_, i) => commitId(i));
      assert.deepEqual((await runs.listNewCommits()).value, { commits: service.newCommits, isComplete });
    });

  it("give the time of each job whose last attempt succeeded", async () => {
    const jobs = [
      { leg: "retried", seconds: 7, attempt: 2 },
      { leg: "retried", seconds: 9, result: "failed" },
      { leg: "warned", seconds: 3, result: "succeededWithIssues" },
      { leg: "failed", seconds: 1, result: "failed" },
      { leg: "instant", seconds: 0 },
    ];
    service.runs.push({ id: 1, jobs });
    assert.deepEqual((await runs.listJobTimes(1)).value, [
      { leg: "retried", seconds: 7 },
      { leg: "warned", seconds: 3 },
    ]);
  });

  it("read an attachment from the service itself, wherever its link leads", async () => {
    service.runs.push({ id: 1, attachments: { "t/a": "[1]" } });
    const href = "http://elsewhere.invalid/x/builds/1/timeline-id/record-id/attachments/t/a";
    service.fault = ({ pathname }) =>
      pathname.endsWith("/t") ? JSON.stringify({ value: [{ name: "a", _links: { self: { href } } }] }) : undefined;
    assert.deepEqual(await runs.readAttachment(1, "t", ([name]) => name), { value: [1] });
  });

  for (const [reply, problem] of [
    [403, /View builds/],
    [500, /500/],
    ["<html>", /did not get JSON/],
    ['{"value":3}', /not of the expected form/],
    ["null", /not of the expected form/],
  ])
    it(`are a problem, after one request, when the service answers ${reply}`, async () => {
      service.fault = () => reply;
      assert.match((await runs.listSuccessfulRuns()).problem, problem);
      assert.equal(service.requests.length, 1);
    });

  it("are a problem without a token", async () =>
    assert.match(
      (await open({ ENDPOINT_AUTH_PARAMETER_SYSTEMVSSCONNECTION_ACCESSTOKEN: undefined }).listNewCommits()).problem,
      /no token/,
    ));

  it("take 30 requests, and not 31", async () => {
    for (let i = 0; i < 30; i++) assert.deepEqual(await runs.listFinishedRuns(1), { value: [] });
    assert.match((await runs.listFinishedRuns(1)).problem, /limit of 30 requests/);
    assert.equal(service.requests.length, 30);
  });

  for (const [waited, hasTime] of [
    [7000, true],
    [8000, false],
  ])
    it(`are ${hasTime ? "still" : "no longer"} asked after ${waited} ms of waiting`, async () => {
      const clock = sinon.useFakeTimers({ toFake: ["Date"] });
      service.fault = () => void clock.tick(waited);
      await runs.listFinishedRuns(1);
      service.fault = undefined;
      clock.tick(60_000);
      assert.equal((await runs.listFinishedRuns(1)).problem === undefined, hasTime);
    });
});
