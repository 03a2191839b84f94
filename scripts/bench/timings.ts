// How well `timings: history` balances batches, through the packaged task, and what its fit costs.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { batchesOfSize, cutIntoBatches } from "../../shared/matrix/pull-request/batches.ts";
import { learn } from "../../shared/matrix/pull-request/timings/learn.ts";
import { readJson } from "../project.ts";
import { BuildsService } from "./builds-service.ts";
import { type Figure, folderWith, inEmptyNodes, taskProcess } from "./measure.ts";

const BATCH_SIZE = 10;
const SET_UP_SECONDS = 30;
const LEARNING_RUNS = 20;
const JUDGED_RUNS = 10;

let state = 1;
function uniform(): number {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return (state + 1) / 2 ** 32;
}
const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

/** Test times are close to log-normal: most packages are quick, and a few take most of the time. */
const drawTimes = (length: number): number[] => Array.from({ length }, () => 5 * Math.exp(1.7 * normal()));
const nameTimes = (times: readonly number[]): Map<string, number> =>
  new Map(times.map((seconds, i) => [`p${i}`, seconds]));
const drawAffected = (times: ReadonlyMap<string, number>): string[] => [...times.keys()].filter(() => uniform() < 0.7);

async function plan(
  service: BuildsService,
  id: number,
  keys: readonly string[],
): Promise<{ legs: [string, string[]][]; attachments: Record<string, string> }> {
  const cwd = folderWith([
    ["matrix.json", '{ "matrix": { "os": ["linux"] } }'],
    ...keys.map((key) => [`info/${key}.json`, JSON.stringify({ ArtifactName: key, DirectoryPath: key })] as const),
  ]);
  const inputs = { packagePropertiesFolder: "info", matrixConfigs: "matrix.json", timings: "history" };
  const { argv, env } = taskProcess("GeneratePrMatrix", inputs, cwd, /./);
  const { stdout } = await promisify(execFile)(argv[0]!, argv.slice(1), {
    cwd,
    env: { ...env, ...service.variables(id) },
  });
  const matrix = JSON.parse(/variable=matrix;.*?\](.*)/.exec(stdout)?.[1] ?? "") as Record<
    string,
    { Packages: string }
  >;
  const [, name = "", path = ""] = /type=engsys-plan;name=(.*?);\](.*)/.exec(stdout) ?? [];
  return {
    legs: Object.entries(matrix).map(([leg, { Packages }]) => [leg, Packages.split(",")]),
    attachments: { [`engsys-plan/${name}`]: readFileSync(path, "utf8") },
  };
}

/** Each run affects 70% of the packages, and each job's duration has 10% noise. */
async function simulate(label: string, times: ReadonlyMap<string, number>): Promise<Figure> {
  const sum = (keys: readonly string[]): number => keys.reduce((total, key) => total + (times.get(key) ?? 0), 0);
  const findSlowest = (batches: readonly string[][]): number => Math.max(...batches.map(sum));
  const service = await BuildsService.start();
  let learned = 0;
  let byCount = 0;
  for (let id = 1; id <= LEARNING_RUNS + JUDGED_RUNS; id++) {
    const keys = drawAffected(times);
    const { legs, attachments } = await plan(service, id, keys);
    const jobs = legs.map(([leg, own]) => ({ leg, seconds: (SET_UP_SECONDS + sum(own)) * (1 + 0.1 * normal()) }));
    service.runs.push({ id, attachments, jobs });
    if (id <= LEARNING_RUNS) continue;
    const batching = batchesOfSize(keys.length, BATCH_SIZE);
    const best = findSlowest(cutIntoBatches(keys, batching, (key) => sum([key])));
    learned += findSlowest(legs.map(([, own]) => own)) / best / JUDGED_RUNS;
    byCount += findSlowest(cutIntoBatches(keys, batching)) / best / JUDGED_RUNS;
  }
  service.close();
  return {
    name: `${label}: slowest job / by the true times`,
    value: learned,
    unit: "x",
    most: 1.15,
    detail: `by count ${byCount.toFixed(2)}x`,
  };
}

function timeFit(packages: number): Figure {
  const times = nameTimes(drawTimes(packages));
  const runs = Array.from({ length: 40 }, (_, id) => {
    const keys = drawAffected(times);
    const batches = cutIntoBatches(keys, batchesOfSize(keys.length, BATCH_SIZE));
    const seconds = (batch: readonly string[]): number =>
      batch.reduce((total, key) => total + (times.get(key) ?? 0), SET_UP_SECONDS);
    return { id, jobs: batches.map((batch) => ({ platform: "linux", keys: batch, seconds: seconds(batch) })) };
  });
  const start = performance.now();
  learn({ packages: [], runs }, []);
  return inEmptyNodes("The fit, for 2,000 packages and 40 runs", performance.now() - start);
}

/** BENCH_TIMES may list, separated by commas, JSON files of real seconds by name to simulate as well. */
export async function benchTimings(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const length of [60, 300]) figures.push(await simulate(`${length} packages`, nameTimes(drawTimes(length))));
  for (const path of process.env.BENCH_TIMES?.split(",") ?? [])
    figures.push(
      await simulate(path.replace(/.*[\\/]/, ""), nameTimes(Object.values(readJson(path) as Record<string, number>))),
    );
  return [...figures, timeFit(2000)];
}
