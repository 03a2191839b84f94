import type { Effort } from "../../covering/index.ts";
import { JobIndex } from "./job-index.ts";
import type { Choice, Combination, Extension, Variable } from "../model/types.ts";

/** The extensions that have reached a job so far. Jobs that the same ones reach share a step, and so a choice. */
interface Step {
  readonly extension: Extension;
  readonly before: Step | undefined;
  choice?: Choice;
}

/** Gives each job of the product what GitHub's includes add to it. */
export function extend(jobs: Combination[], extensions: readonly Extension[], effort: Effort): Combination[] {
  if (extensions.length === 0) return jobs;
  const index = new JobIndex(jobs, effort);
  const steps: (Step | undefined)[] = jobs.map(() => undefined);
  for (const extension of extensions) {
    const next = new Map<Step | undefined, Step>();
    effort.spend(extension.when.parameters.length === 0 ? 10 * jobs.length : 0);
    for (const job of extension.when.parameters.length === 0 ? jobs.keys() : index.matching(extension.when)) {
      const before = steps[job];
      if (!next.has(before)) {
        effort.spend(500);
        next.set(before, { extension, before });
      }
      steps[job] = next.get(before);
    }
  }
  return jobs.map((job, i) => (steps[i] ? [...job, (steps[i].choice ??= readChoice(steps[i], effort))] : job));
}

function readChoice(last: Step, effort: Effort): Choice {
  const applied: Extension[] = [];
  for (let step: Step | undefined = last; step; step = step.before) applied.push(step.extension);
  const added = new Map<string, readonly Variable[]>(applied.reverse().flatMap(({ adds }) => [...adds]));
  const variables = [...added.values()].flat();
  effort.spend(200 * (applied.length + variables.length));
  const { path } = last.extension.when.location;
  const lines = applied.slice(0, 10).map(({ when }) => when.location.line);
  return { memberName: "", isAdded: true, source: `the include at ${path}:${lines.join(",")}`, variables };
}
