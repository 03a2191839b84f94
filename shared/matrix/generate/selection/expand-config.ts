import { formatLocation, InputError, type Warnings } from "../../../base/diagnostics/index.ts";
import { quote } from "../../../base/text/index.ts";
import { type Effort, packAll } from "../../covering/index.ts";
import { warnOfUntestedValues } from "../diagnostics/config-warnings.ts";
import { checkDeadRules } from "../diagnostics/dead-rules.ts";
import type { DropList } from "../diagnostics/explain.ts";
import type { Filter } from "../jobs/variable-filter.ts";
import { join, productSize, selectAll, selectSparse } from "../model/combinations.ts";
import { importChain, listChoices, listRules, listVariables } from "../model/config-parts.ts";
import { refuseTooManyJobs } from "../model/size-limits.ts";
import {
  type Block,
  type Combination,
  type Config,
  type Parameter,
  type Rule,
  type Selection,
  STRENGTHS,
  type Variable,
} from "../model/types.ts";
import { allParameters, jobsForLostTuples } from "../rules/flatten-imports.ts";
import type { Restrictions } from "../rules/forbidden-regions.ts";
import { applyExtensions } from "../rules/github-includes.ts";
import { JobIndex } from "../rules/job-index.ts";
import {
  extensionRequirements,
  importedRequirements,
  jobsForRequirements,
  listRequirements,
  passingFilters,
} from "../rules/required-jobs.ts";
import { type CoveringReport, selectCovering } from "./covering-selection.ts";
import { JobTable } from "./listed-jobs-table.ts";

/** A member with more variables than this is charged more for each, since its look-ups miss the processor's cache. */
const WIDE_MEMBER = 500;

export interface ExpandOptions {
  readonly selection: Selection;
  readonly isNonSparse: (parameter: Parameter) => boolean;
  /** Here the filters only steer what is selected. The caller applies them afterwards. */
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

/** Takes a config, and each of its imports, through its stages: select, import, exclude, include, require. */
export function expand(
  config: Config,
  options: ExpandOptions,
  inherited: Restrictions = { rules: [], filters: options.filters, openKeys: new Set(), effort: options.effort },
): Expanded {
  const { selection, isNonSparse, warnings, dropped, effort } = options;
  const rules = listRules(config);
  const included = includedJobs(config);
  const wanted = [...listRequirements(config), ...importedRequirements(config), ...extensionRequirements(config)];
  const byIncludes = new JobIndex(wanted.length > 0 ? passingFilters(included, inherited) : [], effort);
  const required = wanted.filter((block) => !byIncludes.hasMatch(block));

  const { jobs: plain, covering, imported } = select(config, options, inherited, required);
  const selected = applyExtensions(plain, config.extensions, effort);
  const index = new JobIndex(selected, effort);
  refuseRepeatedVariables([...selected, ...included], config, effort);
  const brokenRules = index.brokenRules(rules);
  const kept = dropRuleBreakers(selected, brokenRules, dropped);
  refuseTooManyJobs(kept.length + included.length, 0, (config.include.at(-1) ?? config.matrix).location);
  const jobs = [...kept, ...included];
  const context = { config, imported, isNonSparse, restrictions: inherited, warnings };
  const appended = jobsForRequirements(jobs, required, context);
  refuseRepeatedVariables(appended, config, effort);
  jobs.push(...appended);

  checkDeadRules(config, selection === "all" ? index : undefined, warnings);
  if (selection === "sparse") warnOfUntestedValues(plain, jobs, brokenRules, rules, effort, warnings);
  if (config.syntax === "azure-pipelines" && selection !== "all" && selection !== "sparse")
    return selectLegs(passingFilters(jobs, inherited), STRENGTHS[selection], required, options);
  return { jobs, covering: covering && { ...covering, jobCount: covering.jobCount + appended.length } };
}

/** `brokenRules` has, for each job, the rule that it breaks, if any. */
function dropRuleBreakers(
  jobs: readonly Combination[],
  brokenRules: readonly (Rule | undefined)[],
  dropped: DropList,
): Combination[] {
  const kept: Combination[] = [];
  for (const [i, job] of jobs.entries()) {
    const rule = brokenRules[i];
    if (rule)
      dropped.add(job, () => `the ${rule.unless ? "constraint" : "exclude"} at ${formatLocation(rule.location)}`);
    else kept.push(job);
  }
  return kept;
}

function includedJobs({ include }: Config): Combination[] {
  let jobs = 0;
  let values = 0;
  return include.flatMap((block) => {
    jobs += productSize(block.parameters);
    values += productSize(block.parameters) * block.parameters.length;
    refuseTooManyJobs(jobs, Math.floor(values / jobs), block.location);
    return selectAll(block);
  });
}

interface Selected extends Expanded {
  /** The jobs of the import, which `jobs` were joined with. */
  readonly imported: Combination[];
}

/** Selects from the config's own matrix, joined with the jobs of its import. */
function select(config: Config, options: ExpandOptions, inherited: Restrictions, required: readonly Block[]): Selected {
  const { selection, isNonSparse } = options;
  // Named legs are all taken here, and `selectLegs` chooses among them later.
  if (selection !== "all" && selection !== "sparse" && config.syntax !== "azure-pipelines")
    return selectByCovering(config, STRENGTHS[selection], options, inherited, required);

  const own = selection === "sparse" ? selectSparse(config.matrix, isNonSparse) : selectAll(config.matrix);
  const imported = config.imported ? expand(config.imported, options, restrictImport(config, inherited, [])).jobs : [];
  return { jobs: joinImported(own, imported, config), imported };
}

function selectByCovering(
  config: Config,
  strength: number,
  options: ExpandOptions,
  inherited: Restrictions,
  required: readonly Block[],
): Selected {
  const { matrix, extensions } = config;
  const { isNonSparse } = options;
  const parameters = productSize(matrix.parameters) === 0 ? [] : matrix.parameters;
  const restrictions = { ...inherited, rules: [...listRules(config), ...inherited.rules] };
  const { jobs: imported, covering: importReport } = expandImport(config, options, restrictions);
  const importedNonSparse = new Set(
    importChain(config.imported)
      .flatMap((each) => each.matrix.parameters.filter(isNonSparse))
      .flatMap(({ choices }) => choices),
  );
  const selected = selectCovering(
    { ...matrix, parameters },
    { strength, isNonSparse, restrictions, extensions, required, imported, importedNonSparse },
  );
  const forLostTuples = selected.restrictsImport
    ? jobsForLostTuples(config, allParameters(config, isNonSparse), restrictions, strength, selected.jobs)
    : [];
  const jobs = [...selected.jobs, ...forLostTuples];

  // A config with no parameters of its own covers just what its import does.
  if (parameters.length === 0 && importReport) return { jobs, imported, covering: importReport };
  const impossible = [...selected.covering.impossible, ...(importReport?.impossible ?? [])];
  return { jobs, imported, covering: { ...selected.covering, jobCount: jobs.length, impossible } };
}

/** Selects the import's jobs for a covering selection. Without an import there are none. */
function expandImport(config: Config, options: ExpandOptions, restrictions: Restrictions): Expanded {
  if (!config.imported) return { jobs: [] };
  const restricted = expand(config.imported, options, restrictImport(config, restrictions, restrictions.rules));
  if (restricted.jobs.length > 0) return restricted;
  // With no imported jobs, the importer's would stand alone. That is right only if the import has none by itself,
  // so select it again without the importer's rules and filters, which then rule out the joined jobs.
  return { jobs: expand(config.imported, { ...options, filters: [] }).jobs };
}

/** An import selects under its importer's rules too, or those would later take away jobs that its coverage depends on. */
function restrictImport({ matrix }: Config, inherited: Restrictions, rules: readonly Rule[]): Restrictions {
  const own = productSize(matrix.parameters) === 0 ? [] : listVariables([matrix]);
  const openKeys = new Set([...inherited.openKeys, ...own.map(({ key }) => key)]);
  // A constraint that the importer's variables may still meet, or escape, rules nothing out yet.
  const isSettled = ({ when, isNegated, unless = [] }: Rule): boolean => {
    const sparing = listVariables(isNegated ? [...when, ...unless] : unless).map(({ key }) => key);
    const lacked = listChoices(when).flatMap(({ lacks = [] }) => lacks);
    return [...sparing, ...lacked].every((key) => !openKeys.has(key));
  };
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
  const targets = required.flatMap((block) => table.target(block) ?? []);
  const jobs = table.toJobs(packAll(table.source, table.rows.slice(0, 1), { targets, fewest: lowerBound }));
  const chosen = new Set(jobs);
  for (const leg of legs) if (!chosen.has(leg)) dropped.add(leg, () => `the ${selection} selection`);
  return { jobs, legs, covering: { strength, jobCount: jobs.length, lowerBound, impossible: [] } };
}

function joinImported(own: Combination[], imported: Combination[], config: Config): Combination[] {
  if (own.length === 0) return imported;
  if (imported.length === 0) return own;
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
