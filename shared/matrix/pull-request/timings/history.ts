// `timings: history`: each plan is attached to its run, and later plans join those to their jobs' durations.
import type { Host, PipelineView } from "../../../base/command/index.ts";
import { count } from "../../../base/text/index.ts";
import type { JobTime, PipelineRuns } from "../../../forge/runs/index.ts";
import type { AffectedPackage } from "../affected-package.ts";
import type { PlannedJob } from "../batch-jobs.ts";
import { type Knowledge, learn } from "./learn.ts";
import { MOST_SECONDS, type Plan, readPlan, type TimedRun, writePlan } from "./stored-plan.ts";
import type { Timings } from "./timings.ts";

const ATTACHMENT_TYPE = "engsys-plan";
/** Each takes up to three requests. */
const MOST_RUNS_READ = 8;

export interface LearnedTimings {
  readonly timings?: Timings;
  /** Ends each job's name, so that a run's timeline tells this plan's jobs from another's. */
  readonly suffix: string;
  toRecord(jobs: readonly PlannedJob[]): PipelineView["record"];
}

/** FNV-1a, as five letters and digits. */
function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(text)) hash = Math.imul(hash ^ byte, 0x01000193) >>> 0;
  return (hash % 36 ** 5).toString(36).padStart(5, "0");
}

/** `inputs` has those of the step's inputs that make it another plan. */
export async function learnFromHistory(
  packages: readonly AffectedPackage[],
  inputs: readonly unknown[],
  runs: PipelineRuns,
  host: Host,
): Promise<LearnedTimings> {
  const planId = shortHash(JSON.stringify([host.pipeline?.stepPath, ...inputs]));
  const { problem, ...earlier } = await readEarlierRuns(planId, runs);
  const { timings, ...knowledge } = learn(earlier, packages);
  const timedRuns = knowledge.runs.filter(({ jobs }) => jobs.length > 0).length;
  const lead = timings
    ? `Times are learned from ${count(timedRuns, "earlier run")}.`
    : "No earlier run gives times, so batches are cut by count.";
  host.log.info(problem ? `${lead} ${problem}` : lead);

  return {
    timings,
    suffix: `_${planId}`,
    toRecord(jobs) {
      const planned = jobs
        .filter((job) => job.packages.length > 0)
        .map(({ name, platform, packages: own }) => ({
          name,
          platform,
          keys: [...new Set(own.map(({ key }) => key))],
        }));
      const name = `${planId}-${host.pipeline?.jobAttempt ?? 1}.json`;
      return { type: ATTACHMENT_TYPE, name, content: writePlan({ ...knowledge, jobs: planned }) };
    },
  };
}

/** The latest plan carries what came before it, so only runs that it does not know are asked about. */
async function readEarlierRuns(planId: string, runs: PipelineRuns): Promise<Knowledge & { problem?: string }> {
  const listed = await runs.listFinishedRuns(MOST_RUNS_READ);
  const problems = [listed.problem];
  // A plan job that was run again has attached twice, and the jobs followed its last attempt.
  const chooseLastAttempt = (names: string[]): string | undefined =>
    names
      .filter((name) => name.startsWith(`${planId}-`))
      .sort((a, b) => a.length - b.length || a.localeCompare(b))
      .at(-1);

  let packages: Plan["packages"] | undefined;
  const timed = new Map<number, TimedRun>();
  for (const id of listed.value ?? []) {
    if (timed.has(id)) continue;
    const attachment = await runs.readAttachment(id, ATTACHMENT_TYPE, chooseLastAttempt);
    const plan = readPlan(attachment.value);
    const isForeign = attachment.value !== undefined && !plan;
    problems.push(
      attachment.problem,
      isForeign ? `The plan of run ${id} is not of a form that this version reads.` : undefined,
    );
    if (!plan) continue;

    packages ??= plan.packages;
    for (const run of plan.runs) if (!timed.has(run.id)) timed.set(run.id, run);
    const times = plan.jobs.length > 0 ? await runs.listJobTimes(id) : { value: [] };
    problems.push(times.problem);
    if (times.value) timed.set(id, { id, jobs: joinTimes(plan, times.value) });
  }
  return {
    packages: packages ?? [],
    runs: [...timed.values()].sort((a, b) => b.id - a.id),
    problem: problems.find(Boolean),
  };
}

/** Where several jobs of the pipeline take one matrix, the longest counts. */
function joinTimes({ jobs }: Plan, times: readonly JobTime[]): TimedRun["jobs"] {
  const secondsByLeg = new Map(
    times.toSorted((a, b) => a.seconds - b.seconds).map(({ leg, seconds }) => [leg.toLowerCase(), seconds]),
  );
  return jobs.flatMap(({ name, platform, keys }) => {
    const seconds = secondsByLeg.get(name.toLowerCase());
    return seconds === undefined || seconds > MOST_SECONDS ? [] : { platform, keys, seconds };
  });
}
