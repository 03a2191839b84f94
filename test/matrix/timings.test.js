import assert from "node:assert/strict";
import { join } from "node:path";
import { BuildsService } from "../../scripts/bench/builds-service.ts";
import { toText } from "../../shared/base/text/index.ts";
import { generateOnHost } from "../../shared/matrix/pull-request/generate.ts";
import { learn } from "../../shared/matrix/pull-request/timings/learn.ts";
import { readPlan } from "../../shared/matrix/pull-request/timings/stored-plan.ts";
import { runTask } from "../support/agent.js";
import { folderWith, read, readJson, ROOT } from "../support/folders.js";
import { commit, repositoryWith } from "../support/git.js";
import { pipelineHost } from "../support/pipeline-host.js";

const TIMES = { a: 300, b: 280, c: 20, d: 10 };
const sum = (keys, times = TIMES) => keys.reduce((total, key) => total + times[key], 0);
const assertNear = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) < 0.1 * expected, `${actual} is not near ${expected}`);

function folderFor(keys, files) {
  const properties = keys.map((key) => [`info/${key}.json`, { ArtifactName: key, DirectoryPath: key }]);
  return folderWith({ "m.json": { matrix: { os: ["l"] } }, ...Object.fromEntries(properties), ...files });
}
const INPUTS = { packagePropertiesFolder: "info", matrixConfigs: "m.json", batchSize: 2 };
const batchesIn = ({ matrix }) => matrix.jobs.map(({ variables }) => variables.get("Packages"));

describe("the fit of package times", () => {
  const BATCHES = [["a"], ["b"], ["c"], ["a", "b"], ["a", "c"], ["b", "d"], ["c", "d"], ["a", "b", "c", "d"], ["d"]];
  const timedRun = (id, times = TIMES) => ({
    id,
    jobs: BATCHES.flatMap((keys) => [
      { platform: "quick", keys, seconds: 30 + sum(keys, times) },
      { platform: "slow", keys, seconds: 90 + 2 * sum(keys, times) },
    ]),
  });
  /** Learns run by run, as a pipeline does. */
  const learnFrom = (runs) =>
    runs.reduce(
      (known, run) =>
        learn(
          { ...known, runs: [run, ...known.runs] },
          Object.keys(TIMES).map((key) => ({ key, path: `in/${key}` })),
        ),
      { packages: [], runs: [] },
    );
  const predict = ({ timings }, platform, key) =>
    timings.platform(platform).setUp + timings.platform(platform).pace * timings.secondsFor(key);
  const steady = Array.from({ length: 5 }, (_, id) => timedRun(id));

  it("predicts a job on platforms of different speed", () => {
    const known = learnFrom(steady);
    assertNear(predict(known, "quick", "a"), 330);
    assertNear(predict(known, "slow", "a"), 690);
    assertNear(predict(known, "slow", "d"), 110);
  });

  it("follows a package that becomes slower", () => {
    const slower = Array.from({ length: 15 }, (_, id) => timedRun(5 + id, { ...TIMES, d: 400 }));
    assertNear(predict(learnFrom([...steady, ...slower]), "quick", "d"), 430);
  });

  it("gives a new package the median", () => {
    const { timings } = learn(learnFrom(steady), [{ key: "new", path: "in/new" }]);
    assert.equal(timings.secondsFor("new"), timings.secondsFor("b"));
  });

  it("keeps the history of a package that is renamed in its folder", () =>
    assertNear(predict(learn(learnFrom(steady), [{ key: "z", path: "in/d" }]), "quick", "z"), 40));

  it("keeps the estimate of a package that is in no kept run", () => {
    const { timings } = learn({ packages: [{ key: "old", seconds: 77 }], runs: steady }, []);
    assert.equal(timings.secondsFor("old"), 77);
  });

  for (const length of [40, 41])
    it(`keeps 40 of ${length} runs`, () =>
      assert.equal(
        learn({ packages: [], runs: Array.from({ length }, (_, id) => ({ id, jobs: [] })) }, []).runs.length,
        40,
      ));

  for (const [mentions, kept] of [
    [200_000, 1],
    [200_001, 0],
  ])
    it(`keeps ${kept} of a run that names packages ${mentions} times @slow`, () =>
      assert.equal(
        learn(
          { packages: [], runs: [{ id: 1, jobs: [{ platform: "p", keys: Array(mentions).fill("a"), seconds: 1 }] }] },
          [],
        ).runs.length,
        kept,
      ));

  it("gives a new platform the median set-up time of the others, which of two is the longer", () => {
    const { timings } = learnFrom([timedRun(1)]);
    assert.equal(timings.platform("new").setUp, timings.platform("slow").setUp);
  });

  it("carries a package's time over to its new name in the same folder", () => {
    const before = learnFrom([timedRun(1)]);
    assertNear(
      learn(before, [{ key: "renamed", path: "in/a" }]).timings.secondsFor("renamed"),
      before.timings.secondsFor("a"),
    );
  });
});

describe("timings: history", () => {
  let service;
  beforeEach(async () => (service = await BuildsService.start()));
  afterEach(() => service.close());

  async function plan(keys, env, options) {
    const host = pipelineHost(folderFor(keys), { ...service.variables(service.runs.length + 1), ...env });
    return { ...(await generateOnHost({ ...INPUTS, timings: "history", ...options }, host)), lines: host.lines };
  }
  const timeJobs = ({ matrix }, times) =>
    matrix.jobs.map(({ name, variables }) => ({
      leg: name,
      seconds: 30 + sum(variables.get("Packages").split(","), times),
    }));
  const toAttachment = ({ record }) => ({ [`${record.type}/${record.name}`]: record.content });
  async function runOnce(keys, options) {
    const planned = await plan(keys, {}, options);
    service.runs.push({ id: service.runs.length + 1, attachments: toAttachment(planned), jobs: timeJobs(planned) });
    return planned;
  }
  const ALL = Object.keys(TIMES);

  it("cuts by count at first, and says so", async () => {
    const first = await runOnce(ALL);
    assert.deepEqual(batchesIn(first), ["a,b", "c,d"]);
    assert.deepEqual(first.lines, ["No earlier run gives times, so batches are cut by count."]);
  });

  it("parts the slow packages in the next run", async () => {
    await runOnce(ALL);
    const second = await runOnce(ALL);
    assert.deepEqual(
      batchesIn(second).map((batch) => batch[0]),
      ["a", "b"],
    );
    assert.deepEqual(second.lines, ["Times are learned from 1 earlier run."]);
  });

  it("asks only about the runs that the last plan does not know", async () => {
    for (let i = 0; i < 10; i++) await runOnce(ALL);
    service.requests.length = 0;
    assert.deepEqual((await plan(ALL)).lines, ["Times are learned from 10 earlier runs."]);
    assert.equal(service.requests.length, 4);
  });

  it("keeps two plans of one pipeline apart", async () => {
    const steps = [{ SYSTEM_TASKINSTANCENAME: "one" }, { SYSTEM_TASKINSTANCENAME: "two" }];
    const [one, two] = await Promise.all(steps.map((env) => plan(ALL, env)));
    const jobs = [
      ...timeJobs(one),
      ...timeJobs(two, { a: 1, b: 1, c: 900, d: 900 }).map((job) => ({ ...job, phase: "other" })),
    ];
    service.runs.push({ id: 1, attachments: { ...toAttachment(one), ...toAttachment(two) }, jobs });
    const learnedBy = async (env) =>
      JSON.parse((await plan(ALL, env)).record.content).runs[0].jobs.map(({ seconds }) => seconds);
    assert.deepEqual(await learnedBy(steps[0]), [610, 60]);
    assert.deepEqual(await learnedBy(steps[1]), [32, 1830]);
  });

  it("reads the last attempt of a plan that ran again", async () => {
    const [early, last] = await Promise.all([
      plan(["a"], { SYSTEM_JOBATTEMPT: "9" }),
      plan(["c"], { SYSTEM_JOBATTEMPT: "10" }),
    ]);
    service.runs.push({ id: 1, attachments: { ...toAttachment(last), ...toAttachment(early) }, jobs: timeJobs(last) });
    assert.deepEqual(readPlan(JSON.parse((await plan(ALL)).record.content)).runs[0].jobs[0].keys, ["c"]);
  });

  const spoilers = {
    "is not JSON": () => "{",
    "is of a later version": (stored) => JSON.stringify({ ...stored, formatVersion: 2 }),
    "has an index one past its packages": (stored) =>
      JSON.stringify({ ...stored, jobs: [{ name: "x", platform: 0, packages: [4] }] }),
    "has an index one past its platforms": (stored) =>
      JSON.stringify({ ...stored, jobs: [{ name: "x", platform: 1, packages: [0] }] }),
    "has a negative time": (stored) =>
      JSON.stringify({ ...stored, packages: stored.packages.map((item) => ({ ...item, seconds: -1 })) }),
  };
  for (const [what, spoil] of Object.entries(spoilers))
    it(`goes on by count, with one line, when the stored plan ${what}`, async () => {
      const first = await runOnce(ALL);
      const [path] = Object.keys(toAttachment(first));
      service.runs[0].attachments[path] = spoil(JSON.parse(first.record.content));
      const second = await plan(ALL);
      assert.deepEqual(batchesIn(second), ["a,b", "c,d"]);
      assert.match(second.lines.join("\n"), /^No earlier run gives times, so batches are cut by count\. .+$/);
    });

  it("runs just the affected packages, whatever a stored plan says", async () => {
    await runOnce(ALL);
    assert.deepEqual(batchesIn(await plan(["b", "x"], {}, { targetMinutes: 100 })), ["b,x"]);
  });

  it("is attached to the run by the packaged task", async () => {
    await runOnce(ALL, { key: "ArtifactName" });
    const { commands, log } = await runTask(
      "GeneratePrMatrix",
      { ...INPUTS, timings: "history" },
      { cwd: folderFor(ALL), env: service.variables(2) },
    );
    const attached = commands.find(({ properties }) => properties.type === "engsys-plan");
    assert.match(log, /Times are learned from 1 earlier run/);
    assert.equal(JSON.parse(read(attached.data)).runs.length, 1);
  });

  it("goes on when the service never answers @slow", async () => {
    service.fault = () => "never";
    const { outputs, log } = await runTask(
      "GeneratePrMatrix",
      { ...INPUTS, timings: "history" },
      { cwd: folderFor(ALL), env: service.variables(1) },
    );
    assert.equal(outputs.jobCount, "2");
    assert.match(log, /cut by count\. .*no answer in time/);
  });

  it("reads a plan of version 1 whole", () =>
    assert.deepEqual(readPlan(readJson(join(ROOT, "test/project/stored/plan-1.json"))), {
      packages: [
        { key: "a", path: "libs/a", seconds: 12.5 },
        { key: "b", path: undefined, seconds: undefined },
      ],
      jobs: [{ name: "l_b1_0abcd", platform: "default/l", keys: ["a", "b"] }],
      runs: [{ id: 7, jobs: [{ platform: "default/l", keys: ["a"], seconds: 42 }] }],
    }));
});

describe("targetMinutes", () => {
  const plan = (options) => {
    const cwd = folderFor(["a", "b", "c", "d"], { "t.json": { $setUp: 60, a: 120, b: 120, c: 60, d: 60, idle: 1 } });
    return generateOnHost({ ...INPUTS, timings: "t.json", ...options }, pipelineHost(cwd, {}));
  };
  const counts = { 7: 1, 6.99: 2, 4: 2, 3.99: 3, 0.5: 3 };
  for (const [minutes, jobs] of Object.entries(counts))
    it(`of ${minutes} takes ${jobs} jobs, counting their set-up`, async () =>
      assert.equal(batchesIn(await plan({ targetMinutes: Number(minutes) })).length, jobs));

  it("gives way to maxJobs, and shows each job's time as a bar", async () => {
    const { notes } = await plan({ targetMinutes: 3, maxJobs: 2 });
    const bar = "\u2588".repeat(30);
    assert.deepEqual(
      toText(notes)
        .split("\n")
        .filter((line) => /min/.test(line)),
      [
        "The slowest job should take 4.0 min. That is over targetMinutes, because of maxJobs, one slow package or the set-up.",
        `l_b1  4.0 min    ${bar}`,
        `l_b2  4.0 min    ${bar}`,
      ],
    );
  });

  it("needs timings", () => assert.rejects(plan({ targetMinutes: 3, timings: undefined }), /needs timings/));

  it("comes with the time that leaving packages out saves", async () => {
    const cwd = repositoryWith({ "a/main.tf": "", "b/main.tf": "", "t.json": { a: 60, b: 180 } });
    commit(cwd, { "a/main.tf": "1" });
    const { notes } = await generateOnHost({ base: "HEAD~1", timings: "t.json" }, pipelineHost(cwd, {}));
    assert.equal(notes[1], "Leaving out 1 package saves 3.0 min on each platform, which is 75% of testing everything.");
  });
});
