// A matrix in words, for a log and for a task's summary.
import { count, listOf, type Passage } from "../../../base/text/index.ts";
import type { Share } from "../../covering/index.ts";
import type { Explanation } from "../diagnostics/explain.ts";
import type { Matrix } from "../generate-matrix.ts";
import { listRow, variableNames } from "../jobs/serialize.ts";
import { JOBS_IN_A_STAGE } from "../model/size-limits.ts";
import type { Job } from "../model/types.ts";
import { valueText } from "../model/values.ts";

const MOST_COLUMNS = 12;
const MOST_IMPOSSIBLE_LISTED = 100;
const TUPLE_NOUNS = ["", "value", "pair", "triple"];

/** Describes a share in one phrase, or in none when there is nothing to cover. */
function describeShare(noun: string, part?: Share): string[] {
  if (!part?.total) return [];
  return [
    `${part.covered} of ${count(part.total, `allowed ${noun}`)} (${Math.floor((100 * part.covered) / part.total)}%)`,
  ];
}

/** Lists the jobs, but no more than a stage can run. A grid suits the run page, and a list suits a log. */
export function describeJobs(jobs: readonly Job[], layout: "grid" | "list"): Passage[] {
  const shown = jobs.slice(0, JOBS_IN_A_STAGE);
  const headline = `${count(jobs.length, "job")}${shown.length < jobs.length ? `; the first ${shown.length} are listed` : ""}.`;
  const columns = variableNames(shown);
  if (layout === "list" || columns.size > MOST_COLUMNS)
    return [headline, { header: ["Job", "Variables"], rows: shown.map(listRow) }];
  const gridRow = ({ name, variables }: Job): string[] => {
    const texts = new Map(Array.from(variables, ([variable, value]) => [variable.toLowerCase(), valueText(value)]));
    return [name, ...Array.from(columns.keys(), (key) => texts.get(key) ?? "")];
  };
  return [headline, { header: ["Job", ...columns.values()], rows: shown.map(gridRow) }];
}

/** Says what a covering selection covers, and which part of a rotation this run is. */
export function describeSelection({ covering, budget, rotation, jobs }: Matrix): Passage[] {
  const passages: string[] = [];
  if (covering) {
    const { strength, jobCount, lowerBound, impossible, unlisted } = covering;
    passages.push(
      `Every allowed ${TUPLE_NOUNS[strength]!} is covered by ${count(jobCount, "job")}; the lower bound is ${lowerBound}${jobCount === lowerBound ? ", so this is minimal" : ""}.`,
    );
    if (impossible.length > 0) {
      const tuples = impossible.map((tuple) => `(${tuple.join(", ")})`);
      const others = unlisted ? ` So are ${unlisted} others.` : "";
      passages.push(
        `The excludes and filters make these impossible: ${listOf(tuples, "and", MOST_IMPOSSIBLE_LISTED)}.${others}`,
      );
    }
  }
  if (budget) {
    const shares = budget.shares.flatMap((part, i) => describeShare(TUPLE_NOUNS[i + 1]!, part));
    passages.push(
      `The whole selection has ${count(budget.needed, "job")}. With maxJobs at ${budget.maxJobs}, these cover ${listOf(shares)}.`,
    );
  }
  if (rotation)
    passages.push(
      `This run takes ${jobs.length} of ${count(rotation.of, "job")}. Any ${count(rotation.runs, "successive run")} will have run them all.`,
    );
  return passages;
}

export function describeExplanation({ jobs, dropped, droppedCount, values, pairs }: Explanation): Passage[] {
  const shares = [...describeShare("value", values), ...describeShare("pair", pairs)];
  return [
    ...(shares.length > 0 ? [`These jobs cover ${listOf(shares)}.`] : []),
    {
      header: ["Job", "From", "Changed"],
      rows: jobs.map(({ name, sources, changes }) => [name, sources.join(" and "), changes.join("; ")]),
    },
    { header: ["Dropped", "By"], rows: dropped.map(({ name, by }) => [name, by]) },
    ...(droppedCount > dropped.length ? [`${count(droppedCount - dropped.length, "more job")} dropped.`] : []),
  ];
}
