import { cover, type Covering } from "../covering/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { type Axis, forbiddenBoxes, type Rules } from "./forbidden.ts";
import { MAX_JOBS, refuseTooManyJobs } from "./limits.ts";
import { type Block, type Choice, type Combination, describeChoice, type Parameter } from "./model.ts";
import { product, productSize } from "./select.ts";

export interface CoveringReport {
  readonly strength: number;
  readonly jobCount: number;
  /** No selection can do with fewer jobs. */
  readonly lowerBound: number;
  /** The tuples that the excludes and filters allow in no job. */
  readonly impossible: readonly (readonly string[])[];
}

interface CoveringOptions {
  readonly strength: number;
  readonly isNonSparse: (parameter: Parameter) => boolean;
  readonly rules: Rules;
  readonly imported: readonly Combination[];
  /** The choices of the imports' non-sparse parameters. */
  readonly importedNonSparse: ReadonlySet<Choice>;
}

/** Covers the other axes once for each combination of the non-sparse parameters, the imports' included. */
export function selectCovering(
  { parameters, location }: Block,
  options: CoveringOptions,
): { jobs: Combination[]; covering: CoveringReport; restrictsImport: boolean } {
  const { strength, isNonSparse, rules, imported } = options;
  const full = parameters.filter(isNonSparse);
  const ownAxes = parameters
    .filter((parameter) => !isNonSparse(parameter))
    .map(({ choices }) => choices.map((choice) => [choice]));
  const parts = splitImported(imported, options.importedNonSparse);
  refuseTooManyJobs(productSize(full) * parts.length, parameters.length, location);

  // What is fixed is an axis with one value, so that the rules see it.
  const problems = (parameters.length + imported.length === 0 ? [] : product(full)).flatMap((fixed) =>
    parts.map((part) => {
      const axes: Axis[] = [[fixed], ...ownAxes, part];
      const forbidden = forbiddenBoxes(axes, rules);
      const sizes = axes.map(({ length }) => length);
      return {
        fixed,
        axes,
        problem: { sizes, strength, forbidden },
        key: JSON.stringify([sizes, forbidden.map((box) => Array.from(box, ([axis, values]) => [axis, ...values]))]),
      };
    }),
  );
  const solved = new Map<string, Covering>();
  const sharedBy = new Set(problems.map(({ key }) => key)).size;
  const jobs: Combination[] = [];
  const impossible: string[][] = [];
  let lowerBound = 0;
  for (const { fixed, axes, problem, key } of problems) {
    try {
      if (!solved.has(key)) solved.set(key, cover(problem, { mostRows: MAX_JOBS, sharedBy }));
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, location) : error;
    }
    const covering = solved.get(key)!;
    refuseTooManyJobs(jobs.length + covering.rows.length, parameters.length, location);
    lowerBound += covering.lowerBound;
    for (const row of covering.rows) jobs.push(row.flatMap((value, axis) => axes[axis]![value]!));
    for (const tuple of covering.rows.length === 0 && fixed.length > 0 ? [[]] : covering.impossible) {
      const values = [fixed, ...tuple.map(([axis, value]) => axes[axis]![value]!)].filter(({ length }) => length > 0);
      if (values.length > 0) impossible.push(values.map((value) => value.map(describeChoice).join(" ")));
    }
  }
  const restrictsImport = problems.some(({ axes, problem }) =>
    problem.forbidden.some((box) => box.has(axes.length - 1)),
  );
  return { jobs, restrictsImport, covering: { strength, jobCount: jobs.length, lowerBound, impossible } };
}

/** The imported jobs by their non-sparse choices. An include has none, and goes with the first. With no import, one empty value. */
function splitImported(imported: readonly Combination[], nonSparse: ReadonlySet<Choice>): Axis[] {
  const numbers = new Map(Array.from(nonSparse, (choice, index) => [choice, index]));
  const parts = new Map<string, Combination[]>();
  for (const job of imported) {
    const key = job.flatMap((choice) => numbers.get(choice) ?? []).join() || ([...parts.keys()][0] ?? "");
    if (!parts.get(key)?.push(job)) parts.set(key, [job]);
  }
  return imported.length === 0 ? [[[]]] : [...parts.values()];
}
