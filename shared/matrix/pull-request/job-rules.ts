// filters and replace for jobs that have no matrix. They apply to the variables that hold the batch.
import type { Warnings } from "../../base/diagnostics/index.ts";
import { withinRegexTimeLimit } from "../../base/regex/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { Filter, Replacement } from "../generate/index.ts";
import type { PlannedJob } from "./batch-jobs.ts";
import type { GroupOptions } from "./groups.ts";

const hasMatrix = ({ group }: PlannedJob): boolean => group.matrix.path !== undefined;

export function applyRulesWithoutMatrix(
  jobs: readonly PlannedJob[],
  options: GroupOptions,
  warnings: Warnings,
): readonly PlannedJob[] {
  const [first] = jobs.filter((job) => !hasMatrix(job));
  if (!first) return jobs;
  const names = [...first.variables.keys()];
  const filters = (options.filters ?? []).map((source) => new Filter(source));
  const indirectFilters = (options.indirectFilters ?? []).map((source) => new Filter(source));
  const replacements = (options.replace ?? []).map((source) => new Replacement(source));
  const findName = (filter: Filter): string | undefined => names.find((name) => name.toLowerCase() === filter.key);

  const idle = [
    ...[...filters, ...indirectFilters]
      .filter((filter) => !findName(filter))
      .map(({ source }) => `The filter ${quote(source)}`),
    ...replacements
      .filter((rule) => !names.some((name) => rule.matchesKey(name)))
      .map(({ source }) => `The replacement ${quote(source)}`),
    ...(options.displayNameFilter ? ["displayNameFilter"] : []),
  ];
  // Where a ci.yml gives other packages a matrix, the rule may be meant for that.
  for (const rule of jobs.some(hasMatrix) ? [] : idle)
    warnings.add(`${rule} has no effect: without matrixConfigs, a job has only ${listOf(names)}.`);

  const isAccepted = (job: PlannedJob): boolean =>
    [...filters, ...(job.group.isDirect ? [] : indirectFilters)].every((filter) => {
      const name = findName(filter);
      return name === undefined || filter.acceptsText(job.variables.get(name) as string);
    });
  const rewrite = ([name, value]: [string, unknown]): [string, string] => {
    const text = value as string;
    const variable = { name, key: name.toLowerCase(), value: text, text, location: { path: "." } };
    return [name, replacements.map((rule) => rule.apply(variable)).find(Boolean)?.text ?? text];
  };
  const apply = (job: PlannedJob): PlannedJob | undefined => {
    if (hasMatrix(job)) return job;
    return isAccepted(job) ? { ...job, variables: new Map(Array.from(job.variables, rewrite)) } : undefined;
  };
  if (filters.length + indirectFilters.length + replacements.length === 0) return jobs;
  const results = withinRegexTimeLimit(jobs, apply);
  const dropped = jobs.filter((_, i) => !results[i]).flatMap(({ packages }) => packages.map(({ key }) => key));
  if (dropped.length > 0) warnings.add(`After any filters, there is no job for ${listOf(dropped, "and", 10)}.`);
  return results.filter((job) => job !== undefined);
}
