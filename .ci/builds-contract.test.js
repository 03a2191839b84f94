// Holds the reader of earlier runs, and its stand-in, to azure-devops-node-api, which Microsoft generates from the API's description.
// tfx-cli brings it with it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { BuildsService } from "../scripts/bench/builds-service.ts";
import { PipelineRuns } from "../shared/forge/runs/index.ts";
import { read, ROOT } from "../test/support/folders.js";
import { pipelineHost } from "../test/support/pipeline-host.js";

const CLIENT = join(ROOT, "node_modules/azure-devops-node-api");
const api = read(CLIENT, "BuildApi.js");
const types = read(CLIENT, "interfaces/BuildInterfaces.d.ts");
const membersOf = (name) => new RegExp(`(?:interface|enum) ${name} [^]*?\\n}`).exec(types)[0].match(/(?<=^ {4})\w+/gm);
const queryOf = (method) =>
  new RegExp(`\\n    ${method}\\([^]*?queryValues = {([^}]*)`).exec(api)[1].match(/[$\w]+(?='?:)/g);
const assertAmong = (used, known) =>
  assert.deepEqual(
    used.filter((name) => !known.some((each) => each.toLowerCase() === name.toLowerCase())),
    [],
  );

describe("the Build API", () => {
  let service;
  const requestsFor = (ending) => service.requests.filter(({ pathname }) => pathname.endsWith(ending));
  before(async () => {
    service = await BuildsService.start();
    service.runs.push({
      id: 1,
      sourceVersion: "a".repeat(40),
      attachments: { "t/a": "{}" },
      jobs: [{ leg: "a", seconds: 1 }],
    });
    service.newCommits = ["a".repeat(40)];
    const runs = new PipelineRuns(
      pipelineHost(".", { ...service.variables(2), BUILD_SOURCEBRANCH: "refs/heads/main" }),
    );
    await Promise.all([
      runs.listSuccessfulRuns(),
      runs.listFinishedRuns(1),
      runs.listNewCommits(),
      runs.listJobTimes(1),
      runs.readAttachment(1, "t", () => "a"),
    ]);
  });
  after(() => service.close());

  for (const [ending, method] of [
    ["/builds", "getBuilds"],
    ["/changes", "getBuildChanges"],
  ])
    it(`has each query parameter that is sent to ${method}`, () => {
      const sent = requestsFor(ending).flatMap(({ searchParams }) => [...searchParams.keys()]);
      assert.ok(sent.length > 1);
      assertAmong(sent, ["api-version", ...queryOf(method)]);
    });

  for (const [parameter, type] of [
    ["statusFilter", "BuildStatus"],
    ["resultFilter", "BuildResult"],
    ["queryOrder", "BuildQueryOrder"],
  ])
    it(`has the value of ${parameter}`, () =>
      assertAmong(
        [
          requestsFor("/builds")
            .map(({ searchParams }) => searchParams.get(parameter))
            .find(Boolean),
        ],
        membersOf(type),
      ));

  for (const [ending, type] of [
    ["/builds", "Build"],
    ["/changes", "Change"],
    ["/timeline", "TimelineRecord"],
    ["/attachments/t", "Attachment"],
  ])
    it(`has each field that the stand-in gives a ${type}`, () => {
      const { value, records = value } = service.answer(requestsFor(ending)[0]);
      assertAmong(Object.keys(records[0]), membersOf(type));
    });
});
