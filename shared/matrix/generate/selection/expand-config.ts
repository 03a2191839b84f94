import { formatLocation, InputError, type Warnings } from "../../../base/diagnostics/index.ts";
import { quote } from "../../../base/text/index.ts";
import { packAll, type Effort } from "../../covering/index.ts";
import { warnOfDeadRules, warnOfUntestedValues } from "../diagnostics/config-warnings.ts";
import type { DropList } from "../diagnostics/explain.ts";
import { extend } from "../rules/github-includes.ts";
import type { Filter } from "../jobs/variable-filter.ts";
import { allParameters, jobsForLostTuples } from "../rules/flatten-imports.ts";
import type { Restrictions } from "../rules/forbidden-regions.ts";
import { JobIndex } from "../rules/job-index.ts";
import { JobTable } from "./listed-jobs-table.ts";
import { refuseTooManyJobs } from "../model/size-limits.ts";
import {
  type Block,
  importChain,
  type Combination,
  type Config,
  type Parameter,
  listRules,
  type Selection,
  STRENGTHS,
  type Variable,
  listVariables,
} from "../model/types.ts";
import {
  extensionRequirements,
  importedRequirements,
  jobsForRequirements,
  passing,
  listRequirements,
} from "../rules/required-jobs.ts";
import { join, productSize, selectAll, selectSparse } from "../model/combinations.ts";
import { type CoveringReport, selectCovering } from "./covering-selection.ts";

/** Past this many variables, looking each up misses the processor's cache. */
const WIDE_MEMBER = 500;

export interface ExpandOptions {
  readonly selection: Selection;
  readonly isNonSparse: (parameter: Parameter) => boolean;
  /** Here they only steer what is selected. The caller applies them afterwards. */
  readonly filters: readonly Filter[];
  readonly warnings: Warnings;
  readonly dropped: DropList;
  readonly effort: Effort;
}

export interface Expanded {
  readonly jobs: Combination[];
  readonly covering?: CoveringReport;
  /** The named legs that a covering selection chose among. */
  readonly legs?: readonly Combination[];
}

/** The steps that a config and each of its imports go through: select, import, exclude, include, require. */
export function expand(
  config: Config,
  options: ExpandOptions,
  inherited: Restrictions = { rules: [], filters: options.filters, openKeys: new Set(), effort: options.effort },
): Expanded {
  const { selection, isNonSparse, warnings, dropped, effort } = options;
  const rules = listRules(config);
  const included = includedJobs(config);
  const wanted = [...listRequirements(config), ...importedRequirements(config), ...extensionRequirements(config)];
  const byIncludes = new JobIndex(wanted.length > 0 ? passing(included, inherited) : [], effort);
  const required = wanted.filter((block) => !byIncludes.hasMatch(block));

  const { jobs: plain, covering, imported } = select(config, options, inherited, required);
  const selected = extend(plain, config.extensions, effort);
  const index = new JobIndex(selected, effort);
  refuseRepeatedVariables([...selected, ...included], config, effort);
  const brokenRules = index.brokenRules(rules);
  const kept = selected.filter((job, i) => {
    const rule = brokenRules[i];
    return (
      !rule ||
      dropped.add(job, () => `the ${rule.unless ? "constraint" : "exclude"} at ${formatLocation(rule.location)}`)
    );
  });
  refuseTooManyJobs(kept.length + included.length, 0, (config.include.at(-1) ?? config.matrix).location);
  const jobs = [...kept, ...included];
  const completion = { config, imported, isNonSparse, restrictions: inherited, warnings };
  const appended = jobsForRequirements(jobs, required, completion);
  refuseRepeatedVariables(appended, config, effort);
  jobs.push(...appended);

  warnOfDeadRules(config, selection === "all" ? index : undefined, warnings);
  if (selection === "sparse") warnOfUntestedValues(plain, jobs, brokenRules, rules, effort, warnings);
  if (config.syntax === "azure-pipelines" && selection !== "all" && selection !== "sparse")
    return selectLegs(passing(jobs, inherited), STRENGTHS[selection], required, options);
  return { jobs, covering: covering && { ...covering, jobCount: covering.jobCount + appended.length } };
}

function includedJobs({ include }: Config): Combination[] {
  let [jobs, values] = [0, 0];
  return include.flatMap((block) => {
    jobs += productSize(block.parameters);
    values += productSize(block.parameters) * block.parameters.length;
    refuseTooManyJobs(jobs, Math.floor(values / jobs), block.location);
    return selectAll(block);
  });
}

function select(
  config: Config,
  options: ExpandOptions,
  inherited: Restrictions,
  required: readonly Block[],
): Expanded & { imported: Combination[] } {
  const { matrix, imported, extensions } = config;
  const { selection, isNonSparse } = options;
  if (selection === "all" || selection === "sparse" || config.syntax === "azure-pipelines") {
    const own = selection === "sparse" ? selectSparse(matrix, isNonSparse) : selectAll(matrix);
    const theirs = imported ? expand(imported, options, restrictImport(config, inherited, [])).jobs : [];
    return { jobs: joinImported(own, theirs, config), imported: theirs };
  }

  const parameters = productSize(matrix.parameters) === 0 ? [] : matrix.parameters;
  const restrictions = { ...inherited, rules: [...listRules(config), ...inherited.rules] };
  let theirs = imported && expand(imported, options, restrictImport(config, inherited, restrictions.rules));
  const report = theirs?.jobs.length ? theirs.covering : undefined;
  // Our jobs stand alone only when the import has none of its own accord, not when our rules have emptied it.
  if (imported && theirs?.jobs.length === 0) theirs = expand(imported, { ...options, filters: [] });
  const importedNonSparse = new Set(
    importChain(imported).flatMap((item) =>
      item.matrix.parameters.filter(isNonSparse).flatMap(({ choices }) => choices),
    ),
  );
  const strength = STRENGTHS[selection];
  const selected = selectCovering(
    { ...matrix, parameters },
    { strength, isNonSparse, restrictions, extensions, required, imported: theirs?.jobs ?? [], importedNonSparse },
  );
  const rescued = selected.restrictsImport
    ? jobsForLostTuples(config, allParameters(config, isNonSparse), restrictions, strength, selected.jobs)
    : [];
  const jobs = [...selected.jobs, ...rescued];
  const own = {
    ...selected.covering,
    jobCount: jobs.length,
    impossible: [...selected.covering.impossible, ...(report?.impossible ?? [])],
  };
  return { jobs, imported: theirs?.jobs ?? [], covering: (parameters.length === 0 && report) || own };
}

/** An import selects under our rules too, or they would afterwards take away jobs that its coverage depends on. */
function restrictImport({ matrix }: Config, inherited: Restrictions, rules: Restrictions["rules"]): Restrictions {
  const own = productSize(matrix.parameters) === 0 ? [] : listVariables([matrix]);
  const openKeys = new Set([...inherited.openKeys, ...own.map(({ key }) => key)]);
  // A constraint that our own variables may meet rules nothing out yet.
  const isSettled = ({ unless = [] }: Restrictions["rules"][number]): boolean =>
    listVariables(unless).every(({ key }) => !openKeys.has(key));
  return { ...inherited, openKeys, rules: rules.filter(isSettled) };
}

/** Named legs have no parameters to combine, so this keeps few of them that still hold every tuple that any has. */
function selectLegs(
  legs: Combination[],
  strength: number,
  required: readonly Block[],
  { effort, dropped, selection }: ExpandOptions,
): Expanded {
  if (legs.length === 0) return { jobs: [] };
  const table = new JobTable(legs, strength, effort);
  const lowerBound = table.source.levels.at(-1)!.mostRequiredOfOneSet();
  const needs = required.flatMap((block) => table.target(block) ?? []);
  const jobs = table.toJobs(packAll(table.source, table.rows.slice(0, 1), { needs, fewest: lowerBound }));
  const chosen = new Set(jobs);
  for (const leg of legs) if (!chosen.has(leg)) dropped.add(leg, () => `the ${selection} selection`);
  return { jobs, legs, covering: { strength, jobCount: jobs.length, lowerBound, impossible: [] } };
}

function joinImported(own: Combination[], imported: Combination[], config: Config): Combination[] {
  if (own.length === 0 || imported.length === 0) return own.length === 0 ? imported : own;
  refuseTooManyJobs(own.length * imported.length, own[0]!.length + imported[0]!.length, config.matrix.location);
  return join(own, imported);
}

function refuseRepeatedVariables(jobs: readonly Combination[], { syntaxHint }: Config, effort: Effort): void {
  const seen = new Map<string, { job: Combination; variable: Variable }>();
  for (const job of jobs) {
    for (const { variables } of job) {
      effort.spend(variables.length * (variables.length > WIDE_MEMBER ? 150 : 20));
      for (const variable of variables) {
        const first = seen.get(variable.key);
        if (first?.job === job) {
          throw new InputError(
            `A job would get the variable ${quote(variable.name)} twice: here and at ${formatLocation(first.variable.location)}. ${syntaxHint?.message ?? "Rename or remove one; to change an imported value, use a replacement."}`,
            variable.location,
          );
        }
        seen.set(variable.key, { job, variable });
      }
    }
  }
}
