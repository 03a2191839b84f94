import { append } from "../../../base/collections/index.ts";
import {
  AllowedRows,
  cover,
  type Covering,
  MOST_IMPOSSIBLE_LISTED,
  packAll,
  type Problem,
  sortRows,
  type Target,
} from "../../covering/index.ts";
import { describeChoice } from "../model/choices.ts";
import { product, productSize } from "../model/combinations.ts";
import { MAX_JOBS, refuseTooManyJobs } from "../model/size-limits.ts";
import type { Block, Choice, Combination, Extension, Parameter } from "../model/types.ts";
import { forbiddenBoxes, type Restrictions } from "../rules/forbidden-regions.ts";
import { JobIndex } from "../rules/job-index.ts";
import { type Axis, Regions, toAxes } from "../rules/regions.ts";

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

interface CoveredPart extends Part {
  readonly covering: Covering;
  /** The covering's rows, or those that replace them so as to hold the required jobs too. */
  readonly rows: readonly Int32Array[];
}

/** Covers the other axes once for each combination of the non-sparse parameters, the imports' included. */
export function selectCovering(
  matrix: Block,
  options: CoveringOptions,
): { jobs: Combination[]; covering: CoveringReport; restrictsImport: boolean } {
  const parts = splitIntoParts(matrix, options);
  const covered = coverParts(parts, matrix);
  const final = options.required.length > 0 ? packRequired(covered, options) : covered;
  const jobs = final.flatMap(toJobs);
  const lowerBound = covered.reduce((sum, { covering }) => sum + covering.lowerBound, 0);
  const { impossible, unlisted } = describeImpossible(covered);
  return {
    jobs,
    // The imported jobs are each part's last axis.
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

function coverParts(parts: readonly Part[], matrix: Block): CoveredPart[] {
  const sharedBy = new Set(parts.map(({ problem }) => problem)).size;
  const solved = new Map<Problem, Covering>();
  let jobCount = 0;
  return parts.map((part) => {
    const covering = solved.get(part.problem) ?? cover(part.problem, { mostRows: MAX_JOBS, sharedBy });
    solved.set(part.problem, covering);
    jobCount += covering.rows.length;
    refuseTooManyJobs(jobCount, matrix.parameters.length, matrix.location);
    return { ...part, covering, rows: covering.rows };
  });
}

function describeImpossible(parts: readonly CoveredPart[]): { impossible: string[][]; unlisted: number } {
  const impossible: string[][] = [];
  let unlisted = 0;
  for (const { fixed, axes, covering } of parts) {
    // When a part has no job at all, its fixed values are listed once, by themselves.
    const tuples = covering.rows.length === 0 && fixed.length > 0 ? [[]] : covering.impossible;
    const listed = tuples.slice(0, MOST_IMPOSSIBLE_LISTED - impossible.length);
    unlisted += covering.unlisted + tuples.length - listed.length;
    for (const tuple of listed) {
      const values = [fixed, ...tuple.map(([axis, value]) => axes[axis]![value]!)].filter(({ length }) => length > 0);
      if (values.length > 0) impossible.push(values.map((value) => value.map(describeChoice).join(" ")));
    }
  }
  return { impossible, unlisted };
}

function toJobs({ axes, rows }: CoveredPart): Combination[] {
  return rows.map((row) => axes.flatMap((values, axis) => values[row[axis]!]!));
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
  if (parameters.length + imported.length === 0) return [];
  return product(full).flatMap((fixed) =>
    importedAxes.map((theirs) => {
      // The fixed values are an axis with one value, so that the rules see them.
      const axes: Axis[] = [[fixed], ...ownAxes, theirs];
      effort.spend(1000 + 100 * extensions.length);
      const forbidden = forbiddenBoxes(new Regions(axes, effort, extensions), restrictions);
      const sizes = axes.map(({ length }) => length);
      const key = JSON.stringify([sizes, forbidden.map((box) => Array.from(box, ([axis, set]) => [axis, ...set]))]);
      effort.spend(key.length * (problems.has(key) ? 10 : 500));
      const problem = problems.get(key) ?? { sizes, strength, forbidden, effort };
      problems.set(key, problem);
      return { fixed, axes, problem };
    }),
  );
}

/** Changes the parts' rows, and adds to them where it must, until each required job is held. */
function packRequired(parts: readonly CoveredPart[], options: CoveringOptions): CoveredPart[] {
  const sources = new Map<Problem, AllowedRows>();
  const getSource = ({ problem }: Part): AllowedRows => {
    const source = sources.get(problem) ?? new AllowedRows(problem);
    sources.set(problem, source);
    return source;
  };
  const targetsByPart = assignRequired(parts, getSource, options);
  const isMet = parts.map(({ rows }, i) =>
    targetsByPart[i]!.every((target) => rows.some((row) => target.isHeldBy(row))),
  );
  const sharedBy = isMet.filter((met) => !met).length;
  return parts.map((part, i) => {
    if (isMet[i]) return part;
    const rows = packAll(getSource(part), part.rows, {
      targets: targetsByPart[i]!,
      fewest: part.rows.length,
      sharedBy,
    });
    return { ...part, rows: sortRows(rows) };
  });
}

/** Gives each requirement to a part that holds it already, or else to one that can, taking the parts in turn. */
function assignRequired(
  parts: readonly CoveredPart[],
  getSource: (part: Part) => AllowedRows,
  { required, extensions, restrictions: { effort } }: CoveringOptions,
): Target[][] {
  const partByJob = parts.flatMap(({ rows }, i) => rows.map(() => i));
  const index = new JobIndex(parts.flatMap(toJobs), effort);
  const targetsByPart = parts.map((): Target[] => []);
  for (const [turn, block] of required.entries()) {
    const [holder] = index.matching(block);
    const first = holder === undefined ? turn : partByJob[holder]!;
    for (let offset = 0; offset < parts.length; offset++) {
      const i = (first + offset) % parts.length;
      const part = parts[i]!;
      const region = new Regions(part.axes, effort, extensions).matching(block);
      const target = region.length > 0 ? getSource(part).target(region) : undefined;
      if (!target) continue;
      targetsByPart[i]!.push(target);
      break;
    }
  }
  return targetsByPart;
}

/**
 * Groups the imported jobs by their non-sparse choices, into one axis for each group. An included job has no such
 * choices, and joins the first group. With no import, the one axis has a single empty value.
 */
function splitImported(imported: readonly Combination[], nonSparse: ReadonlySet<Choice>): Axis[] {
  if (imported.length === 0) return [[[]]];
  const numbers = new Map(Array.from(nonSparse, (choice, index) => [choice, index]));
  const groups = new Map<string, Combination[]>();
  for (const job of imported) {
    const [firstKey = ""] = groups.keys();
    const key = job.flatMap((choice) => numbers.get(choice) ?? []).join();
    append(groups, key || firstKey, job);
  }
  return [...groups.values()];
}
