import { append } from "../../../base/collections/index.ts";
import {
  AllowedRows,
  cover,
  type Covering,
  sortRows,
  MOST_IMPOSSIBLE_LISTED,
  type Target,
  packAll,
  type Problem,
} from "../../covering/index.ts";
import { forbiddenBoxes, type Restrictions } from "../rules/forbidden-regions.ts";
import { JobIndex } from "../rules/job-index.ts";
import { MAX_JOBS, refuseTooManyJobs } from "../model/size-limits.ts";
import {
  type Block,
  type Choice,
  type Combination,
  describeChoice,
  type Extension,
  type Parameter,
} from "../model/types.ts";
import { toAxes, type Axis, Regions } from "../rules/regions.ts";
import { product, productSize } from "../model/combinations.ts";

export interface CoveringReport {
  readonly strength: number;
  readonly jobCount: number;
  /** No selection can do with fewer jobs. */
  readonly lowerBound: number;
  /** The tuples that the excludes, constraints and filters allow in no job. */
  readonly impossible: readonly (readonly string[])[];
  /** Present when there are more of them than the 10,000 that are listed. */
  readonly unlisted?: number;
}

interface CoveringOptions {
  readonly strength: number;
  readonly isNonSparse: (parameter: Parameter) => boolean;
  readonly restrictions: Restrictions;
  readonly extensions: readonly Extension[];
  readonly required: readonly Block[];
  readonly imported: readonly Combination[];
  /** The choices of the imports' non-sparse parameters. */
  readonly importedNonSparse: ReadonlySet<Choice>;
}

/** What is to be covered for one combination of the non-sparse parameters. */
interface Part {
  readonly fixed: Combination;
  readonly axes: readonly Axis[];
  readonly problem: Problem;
}

/** Covers the other axes once for each combination of the non-sparse parameters, the imports' included. */
export function selectCovering(
  matrix: Block,
  options: CoveringOptions,
): { jobs: Combination[]; covering: CoveringReport; restrictsImport: boolean } {
  const parts = splitIntoParts(matrix, options);
  const sharedBy = new Set(parts.map(({ problem }) => problem)).size;
  const solved = new Map<Problem, Covering>();
  const impossible: string[][] = [];
  let [jobCount, lowerBound, unlisted] = [0, 0, 0];
  for (const { fixed, axes, problem } of parts) {
    if (!solved.has(problem)) solved.set(problem, cover(problem, { mostRows: MAX_JOBS, sharedBy }));
    const covering = solved.get(problem)!;
    refuseTooManyJobs((jobCount += covering.rows.length), matrix.parameters.length, matrix.location);
    lowerBound += covering.lowerBound;
    const tuples = covering.rows.length === 0 && fixed.length > 0 ? [[]] : covering.impossible;
    const listed = tuples.slice(0, MOST_IMPOSSIBLE_LISTED - impossible.length);
    unlisted += covering.unlisted + tuples.length - listed.length;
    for (const tuple of listed) {
      const values = [fixed, ...tuple.map(([axis, value]) => axes[axis]![value]!)].filter(({ length }) => length > 0);
      if (values.length > 0) impossible.push(values.map((value) => value.map(describeChoice).join(" ")));
    }
  }
  const rows = parts.map(({ problem }) => solved.get(problem)!.rows);
  const jobs = toJobs(parts, options.required.length > 0 ? packRequired(parts, rows, options) : rows);
  return {
    jobs,
    restrictsImport: parts.some(({ axes, problem }) => problem.forbidden.some((box) => box.has(axes.length - 1))),
    covering: {
      strength: options.strength,
      jobCount: jobs.length,
      lowerBound,
      impossible,
      ...(unlisted > 0 && { unlisted }),
    },
  };
}

type Rows = readonly (readonly Int32Array[])[];

function toJobs(parts: readonly Part[], rows: Rows): Combination[] {
  return parts.flatMap(({ axes }, i) => rows[i]!.map((row) => axes.flatMap((values, axis) => values[row[axis]!]!)));
}

/** Parts that are alike share one problem. */
function splitIntoParts({ parameters, location }: Block, options: CoveringOptions): Part[] {
  const { strength, isNonSparse, restrictions, imported, extensions } = options;
  const { effort } = restrictions;
  const full = parameters.filter(isNonSparse);
  const ownAxes = toAxes(parameters.filter((parameter) => !isNonSparse(parameter)));
  const importedAxes = splitImported(imported, options.importedNonSparse);
  refuseTooManyJobs(productSize(full) * importedAxes.length, parameters.length, location);

  const problems = new Map<string, Problem>();
  // What is fixed is an axis with one value, so that the rules see it.
  return (parameters.length + imported.length === 0 ? [] : product(full)).flatMap((fixed) =>
    importedAxes.map((theirs) => {
      const axes: Axis[] = [[fixed], ...ownAxes, theirs];
      effort.spend(1000 + 100 * extensions.length);
      const forbidden = forbiddenBoxes(new Regions(axes, effort, extensions), restrictions);
      const sizes = axes.map(({ length }) => length);
      const key = JSON.stringify([sizes, forbidden.map((box) => Array.from(box, ([axis, set]) => [axis, ...set]))]);
      effort.spend(key.length * (problems.has(key) ? 10 : 500));
      if (!problems.has(key)) problems.set(key, { sizes, strength, forbidden, effort });
      return { fixed, axes, problem: problems.get(key)! };
    }),
  );
}

/** Each requirement goes to a part that holds it already, or else to one that can, taking them in turn. */
function packRequired(
  parts: readonly Part[],
  rows: Rows,
  { required, extensions, restrictions }: CoveringOptions,
): Rows {
  const { effort } = restrictions;
  const partOfJob = rows.flatMap((own, i) => own.map(() => i));
  const index = new JobIndex(toJobs(parts, rows), effort);
  const sources = new Map<Problem, AllowedRows>();
  const sourceOf = ({ problem }: Part): AllowedRows =>
    sources.get(problem) ?? sources.set(problem, new AllowedRows(problem)).get(problem)!;
  const needs = parts.map((): Target[] => []);
  for (const [turn, block] of required.entries()) {
    const first = partOfJob[index.matching(block)[0] ?? -1] ?? turn;
    for (let step = 0; step < parts.length; step++) {
      const i = (first + step) % parts.length;
      const region = new Regions(parts[i]!.axes, effort, extensions).matching(block);
      const need = region.length > 0 && sourceOf(parts[i]!).target(region);
      if (need && needs[i]!.push(need)) break;
    }
  }
  const isUnmet = (i: number): boolean => needs[i]!.some((need) => !rows[i]!.some((row) => need.isHeldBy(row)));
  const unmet = new Set([...parts.keys()].filter(isUnmet));
  return rows.map((own, i) =>
    unmet.has(i)
      ? sortRows(packAll(sourceOf(parts[i]!), own, { needs: needs[i]!, fewest: own.length, sharedBy: unmet.size }))
      : own,
  );
}

/** The imported jobs by their non-sparse choices. An include has none, and goes with the first. With no import, one empty value. */
function splitImported(imported: readonly Combination[], nonSparse: ReadonlySet<Choice>): Axis[] {
  const numbers = new Map(Array.from(nonSparse, (choice, index) => [choice, index]));
  const parts = new Map<string, Combination[]>();
  for (const job of imported) {
    const key = job.flatMap((choice) => numbers.get(choice) ?? []).join() || (parts.keys().next().value ?? "");
    append(parts, key, job);
  }
  return imported.length === 0 ? [[[]]] : [...parts.values()];
}
