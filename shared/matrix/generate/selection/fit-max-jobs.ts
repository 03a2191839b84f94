// maxJobs with a covering selection: the jobs that cover most.
import { InputError } from "../../../base/diagnostics/index.ts";
import { count } from "../../../base/text/index.ts";
import {
  AllowedRows,
  inOrder,
  type Need,
  packMost,
  type RowSource,
  type Share,
  type Work,
} from "../../covering/index.ts";
import type { ExpandOptions } from "./expand-config.ts";
import { extend } from "../rules/github-includes.ts";
import { allParameters, flatten, rowsOf } from "../rules/flatten-imports.ts";
import { JobIndex } from "../rules/job-index.ts";
import { JobTable } from "./listed-jobs-table.ts";
import {
  type Block,
  chainOf,
  type Choice,
  choicesIn,
  type Combination,
  type Config,
  labelOf,
  termsHeld,
} from "../model/types.ts";
import { describeRequirement, extendedJobs, requirementsOf } from "../rules/required-jobs.ts";

export interface BudgetReport {
  readonly maxJobs: number;
  /** The number of jobs that the whole selection has. */
  readonly needed: number;
  /** What the jobs cover of the values, then of the pairs, and so on up to the selection's strength. */
  readonly shares: readonly Share[];
}

/** What there is to choose from. */
interface Field {
  readonly source: RowSource;
  readonly start: readonly Int32Array[];
  /** The jobs that must stay, as rows. */
  readonly given: readonly Int32Array[];
  need(block: Block): Need | undefined;
  jobsOf(rows: readonly Int32Array[]): Combination[];
}

/** `jobs` are the whole selection after the filters, and more than `maxJobs`. */
export function fitBudget(
  config: Config,
  { jobs, legs }: { jobs: readonly Combination[]; legs?: readonly Combination[] },
  { maxJobs, strength }: { maxJobs: number; strength: number },
  options: ExpandOptions,
): { jobs: Combination[]; budget: BudgetReport } {
  const { work } = options;
  const requirements = chainOf(config).flatMap(requirementsOf);
  const { included, plain } = separateIncludes(config, jobs, requirements, work);
  if (included.length > maxJobs)
    throw new InputError(
      `The includes alone make ${count(included.length, "job")}, and maxJobs is ${maxJobs}. Raise it, or remove some.`,
      chainOf(config).flatMap(({ include }) => include)[0]?.location,
    );
  const field =
    legs || plain.length === 0
      ? listed(legs ?? jobs, included, strength, options)
      : combined(config, plain, included, strength, options);

  const byIncludes = new JobIndex(included, work);
  const byAll = new JobIndex(jobs, work);
  const open = (blocks: readonly Block[]): Block[] =>
    blocks.filter((block) => byAll.hasMatch(block) && !byIncludes.hasMatch(block));
  const needsOf = (blocks: readonly Block[]): Need[] => blocks.flatMap((block) => field.need(block) ?? []);
  const required = open(requirements);
  const wished = open(extendedJobs(config));
  const rows = packMost(field.source, field.start, {
    most: maxJobs - included.length,
    given: field.given,
    needs: needsOf(required),
    wishes: needsOf(wished),
  });

  const chosen = [...new Set([...field.jobsOf(rows), ...included])];
  const byChosen = new JobIndex(chosen, work);
  const lost = required.find((block) => !byChosen.hasMatch(block));
  if (lost)
    throw new InputError(
      `No way was found to fit all that is required into ${count(maxJobs, "job")}: ${describeRequirement(lost)} is left out. Raise maxJobs.`,
      lost.location,
    );
  for (const { location } of wished.filter((block) => !byChosen.hasMatch(block)))
    options.warnings.add("maxJobs leaves room for none of the jobs that this include adds to.", location);
  const shares = field.source.levels.map((space) => space.shareOf([...rows, ...field.given]));
  return { jobs: chosen, budget: { maxJobs, needed: jobs.length, shares } };
}

/** An import's include is joined with many of its importer's jobs. Those that a requirement needs are kept, or else one. */
function separateIncludes(
  config: Config,
  jobs: readonly Combination[],
  requirements: readonly Block[],
  work: Work,
): Record<"included" | "plain", Combination[]> {
  const choices = chainOf(config)
    .flatMap(({ include }) => include)
    .flatMap(({ parameters }) => parameters.flatMap((each) => each.choices));
  // By content, since an include that is written twice makes one job.
  const contents = new Map<Choice, string>(
    choices.map((each) => [each, JSON.stringify([labelOf(each), termsHeld(each)])]),
  );
  const keyOf = (job: Combination): string => job.flatMap((choice) => contents.get(choice) ?? []).join();
  const [plain, others]: [Combination[], Combination[]] = [[], []];
  for (const job of jobs) (keyOf(job) === "" ? plain : others).push(job);
  const [byPlain, byOthers] = [new JobIndex(plain, work), new JobIndex(others, work)];
  const kept = new Set<Combination>();
  for (const block of requirements.filter((each) => !byPlain.hasMatch(each))) {
    const holders = byOthers.matching(block).map((job) => others[job]!);
    if (holders[0] && !holders.some((job) => kept.has(job))) kept.add(holders[0]);
  }
  const seen = new Set(Array.from(kept, keyOf));
  return { plain, included: others.filter((job) => kept.has(job) || seen.size < seen.add(keyOf(job)).size) };
}

function combined(
  config: Config,
  plain: readonly Combination[],
  included: readonly Combination[],
  strength: number,
  { filters, isNonSparse, work }: ExpandOptions,
): Field {
  // An import that has no jobs has no part in ours.
  const used = new Set(choicesIn(plain));
  const parameters = allParameters(config, isNonSparse).filter(({ choices }) => choices.some((each) => used.has(each)));
  const flat = flatten(config, parameters, { rules: [], filters, openKeys: new Set(), work });
  const source = new AllowedRows({ ...flat, strength });
  const rows = (jobs: readonly Combination[]): Int32Array[] =>
    Array.from(rowsOf(parameters, jobs), (row) => row.slice());
  return {
    source,
    start: rows(plain),
    given: rows(included),
    need: (block) => source.need(flat.regions.of(block)),
    jobsOf: (chosen) => extend(inOrder(chosen).map(flat.jobOf), config.extensions, work),
  };
}

function listed(
  jobs: readonly Combination[],
  included: readonly Combination[],
  strength: number,
  { work }: ExpandOptions,
): Field {
  const table = new JobTable(jobs, strength, work);
  const kept = new Set(included);
  return {
    source: table.source,
    start: table.rows,
    given: table.rows.filter((_, i) => kept.has(jobs[i]!)),
    need: (block) => table.need(block),
    jobsOf: (rows) => table.jobsOf(rows),
  };
}
