import { formatLocation, InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { quote } from "../../base/text/index.ts";
import { warnOfDeadExcludes, warnOfUntestedValues } from "./advice.ts";
import { Exclusion } from "./exclude.ts";
import type { DropList } from "./explain.ts";
import type { Filter } from "./filter.ts";
import { allParameters, jobsForLostTuples } from "./flatten.ts";
import type { Rules } from "./forbidden.ts";
import { refuseTooManyJobs } from "./limits.ts";
import {
  chainOf,
  type Combination,
  type Config,
  type Parameter,
  type Selection,
  STRENGTHS,
  type Variable,
  variablesOf,
} from "./model.ts";
import { join, productSize, selectAll, selectSparse } from "./select.ts";
import { type CoveringReport, selectCovering } from "./select-covering.ts";

export interface ExpandOptions {
  readonly selection: Selection;
  readonly isNonSparse: (parameter: Parameter) => boolean;
  /** Only a covering selection looks at these here. The caller applies them afterwards. */
  readonly filters: readonly Filter[];
  readonly warnings: Warnings;
  readonly dropped: DropList;
}

interface Expanded {
  readonly jobs: Combination[];
  readonly covering?: CoveringReport;
}

/** The steps that a config and each of its imports go through: select, import, exclude, include. */
export function expand(
  config: Config,
  options: ExpandOptions,
  inherited: Rules = { exclusions: [], filters: options.filters, openKeys: new Set() },
): Expanded {
  const { selection, warnings, dropped } = options;
  const exclusions = config.exclude.map((block) => new Exclusion(block));
  const { jobs: selected, covering } = select(config, options, {
    ...inherited,
    exclusions: [...exclusions, ...inherited.exclusions],
  });
  selected.forEach(refuseRepeatedVariable);

  const jobs = selected.filter((combination) => {
    const exclusion = exclusions.find((candidate) => candidate.matches(combination));
    return !exclusion || dropped.add(combination, `the exclude at ${formatLocation(exclusion.block.location)}`);
  });
  for (const block of config.include) {
    const included = selectAll(block);
    refuseTooManyJobs(jobs.length + included.length, 0, block.location);
    included.forEach(refuseRepeatedVariable);
    for (const combination of included) jobs.push(combination);
  }

  warnOfDeadExcludes(config, exclusions, selection === "all" ? selected : undefined, warnings);
  if (selection === "sparse") warnOfUntestedValues(selected, jobs, exclusions, warnings);
  return { jobs, covering };
}

function select(config: Config, options: ExpandOptions, rules: Rules): Expanded {
  const { matrix, imported } = config;
  const { selection, isNonSparse } = options;
  if (selection === "all" || selection === "sparse") {
    const own = selection === "all" ? selectAll(matrix) : selectSparse(matrix, isNonSparse);
    return { jobs: joinImported(own, imported ? expand(imported, options).jobs : [], config) };
  }

  const parameters = productSize(matrix.parameters) === 0 ? [] : matrix.parameters;
  // An import selects under our rules too, or they would afterwards take away jobs that its coverage depends on.
  const openKeys = new Set([...rules.openKeys, ...variablesOf([{ ...matrix, parameters }]).map(({ key }) => key)]);
  let theirs = imported && expand(imported, options, { ...rules, openKeys });
  // Our jobs stand alone only when the import has none of its own accord, not when our rules have emptied it.
  if (imported && theirs?.jobs.length === 0) theirs = expand(imported, { ...options, filters: [] });
  const importedNonSparse = new Set(
    chainOf(imported).flatMap((item) => item.matrix.parameters.filter(isNonSparse).flatMap(({ choices }) => choices)),
  );
  const selected = selectCovering(
    { ...matrix, parameters },
    { strength: STRENGTHS[selection], isNonSparse, rules, imported: theirs?.jobs ?? [], importedNonSparse },
  );
  const rescued = selected.restrictsImport
    ? jobsForLostTuples(config, allParameters(config, isNonSparse), rules, STRENGTHS[selection], selected.jobs)
    : [];
  const jobs = [...selected.jobs, ...rescued];
  return {
    jobs,
    covering:
      parameters.length === 0 && theirs?.covering ? theirs.covering : { ...selected.covering, jobCount: jobs.length },
  };
}

function joinImported(own: Combination[], imported: Combination[], config: Config): Combination[] {
  if (own.length === 0 || imported.length === 0) return own.length === 0 ? imported : own;
  refuseTooManyJobs(own.length * imported.length, own[0]!.length + imported[0]!.length, config.matrix.location);
  return join(own, imported);
}

function refuseRepeatedVariable(combination: Combination): void {
  const seen = new Map<string, Variable>();
  for (const { variables } of combination) {
    for (const variable of variables) {
      const first = seen.get(variable.key);
      if (first) {
        throw new InputError(
          `A job would get the variable ${quote(variable.name)} twice: here and at ${formatLocation(first.location)}. Rename or remove one; to change an imported value, use a replacement.`,
          variable.location,
        );
      }
      seen.set(variable.key, variable);
    }
  }
}
