import type { Effort } from "../../covering/index.ts";
import type { Choice, Combination, Extension, Variable } from "../model/types.ts";
import { JobIndex } from "./job-index.ts";

const MOST_LINES_NAMED = 10;

/** The extensions that apply to a job, as a list from the last one back. Jobs with the same ones share a list. */
interface ExtensionList {
  readonly extension: Extension;
  readonly earlier: ExtensionList | undefined;
  /** What they add together, once that has been worked out. */
  choice?: Choice;
}

/** Gives each job of the product what GitHub's includes add to it. */
export function applyExtensions(jobs: Combination[], extensions: readonly Extension[], effort: Effort): Combination[] {
  if (extensions.length === 0) return jobs;
  const index = new JobIndex(jobs, effort);
  const lists: (ExtensionList | undefined)[] = jobs.map(() => undefined);
  for (const extension of extensions) {
    const appliesToAll = extension.when.parameters.length === 0;
    if (appliesToAll) effort.spend(10 * jobs.length);
    const longerLists = new Map<ExtensionList | undefined, ExtensionList>();
    for (const job of appliesToAll ? jobs.keys() : index.matching(extension.when)) {
      const earlier = lists[job];
      if (!longerLists.has(earlier)) {
        effort.spend(500);
        longerLists.set(earlier, { extension, earlier });
      }
      lists[job] = longerLists.get(earlier);
    }
  }
  return jobs.map((job, i) => {
    const list = lists[i];
    if (!list) return job;
    list.choice ??= mergeExtensions(list, effort);
    return [...job, list.choice];
  });
}

function mergeExtensions(last: ExtensionList, effort: Effort): Choice {
  const applied: Extension[] = [];
  for (let list: ExtensionList | undefined = last; list; list = list.earlier) applied.push(list.extension);
  applied.reverse();
  const added = new Map<string, readonly Variable[]>(applied.flatMap(({ adds }) => [...adds]));
  const variables = [...added.values()].flat();
  effort.spend(200 * (applied.length + variables.length));
  const { path } = last.extension.when.location;
  const lines = applied.slice(0, MOST_LINES_NAMED).map(({ when }) => when.location.line);
  return { memberName: "", isAdded: true, source: `the include at ${path}:${lines.join(",")}`, variables };
}
