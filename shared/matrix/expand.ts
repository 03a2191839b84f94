import { formatLocation, InputError, type Warnings } from "../diagnostics/index.ts";
import { quote } from "../text/index.ts";
import { warnOfDeadExcludes, warnOfUntestedValues } from "./advice.ts";
import { Exclusion } from "./exclude.ts";
import { refuseTooManyJobs } from "./limits.ts";
import type { Combination, Config, Parameter, Selection, Variable } from "./model.ts";
import { join, selectAll, selectSparse } from "./select.ts";

export interface ExpandOptions {
  readonly selection: Selection;
  readonly isNonSparse: (parameter: Parameter) => boolean;
  readonly warnings: Warnings;
}

/** The steps that a config and each of its imports go through: select, import, exclude, include. */
export function expand(config: Config, options: ExpandOptions): Combination[] {
  const { selection, isNonSparse, warnings } = options;
  const own = selection === "all" ? selectAll(config.matrix) : selectSparse(config.matrix, isNonSparse);
  const selected = joinImported(own, config.imported ? expand(config.imported, options) : [], config);
  selected.forEach(refuseRepeatedVariable);

  const exclusions = config.exclude.map((block) => new Exclusion(block));
  const jobs = selected.filter((combination) => !exclusions.some((exclusion) => exclusion.matches(combination)));
  for (const block of config.include) {
    const included = selectAll(block);
    refuseTooManyJobs(jobs.length + included.length, 0, block.location);
    included.forEach(refuseRepeatedVariable);
    for (const combination of included) jobs.push(combination);
  }

  warnOfDeadExcludes(config, exclusions, selection === "all" ? selected : undefined, warnings);
  if (selection === "sparse") warnOfUntestedValues(selected, jobs, exclusions, warnings);
  return jobs;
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
