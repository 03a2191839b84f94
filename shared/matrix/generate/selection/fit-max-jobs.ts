// maxJobs with a covering selection: the jobs that cover most.
import { InputError } from "../../../base/diagnostics/index.ts";
import { count } from "../../../base/text/index.ts";
import {
  AllowedRows,
  sortRows,
  type Target,
  packMost,
  type RowSource,
  type Share,
  type Effort,
} from "../../covering/index.ts";
import type { ExpandOptions } from "./expand-config.ts";
import { extend } from "../rules/github-includes.ts";
import { allParameters, flatten, toRows } from "../rules/flatten-imports.ts";
import { JobIndex } from "../rules/job-index.ts";
import { JobTable } from "./listed-jobs-table.ts";
import {
  type Block,
  importChain,
  type Choice,
  choicesIn,
  type Combination,
  type Config,
  choiceLabel,
  termsHeld,
} from "../model/types.ts";
import { describeRequirement, extensionRequirements, listRequirements } from "../rules/required-jobs.ts";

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
  target(block: Block): Target | undefined;
  toJobs(rows: readonly Int32Array[]): Combination[];
}

/** `jobs` are the whole selection after the filters, and more than `maxJobs`. */
export function fitMaxJobs(
  config: Config,
  { jobs, legs }: { jobs: readonly Combination[]; legs?: readonly Combination[] },
  { maxJobs, strength }: { maxJobs: number; strength: number },
  options: ExpandOptions,
): { jobs: Combination[]; budget: BudgetReport } {
  const { effort } = options;
  const requirements = importChain(config).flatMap(listRequirements);
  const { included, plain } = separateIncludes(config, jobs, requirements, effort);
  if (included.length > maxJobs)
    throw new InputError(
      `The includes alone make ${count(included.length, "job")}, and maxJobs is ${maxJobs}. Raise it, or remove some.`,
      importChain(config).flatMap(({ include }) => include)[0]?.location,
    );
  const field =
    legs || plain.length === 0
      ? listed(legs ?? jobs, included, strength, options)
      : combined(config, plain, included, strength, options);

  const byIncludes = new JobIndex(included, effort);
  const byAll = new JobIndex(jobs, effort);
  const open = (blocks: readonly Block[]): Block[] =>
    blocks.filter((block) => byAll.hasMatch(block) && !byIncludes.hasMatch(block));
  const needsOf = (blocks: readonly Block[]): Target[] => blocks.flatMap((block) => field.target(block) ?? []);
  const required = open(requirements);
  const wished = open(extensionRequirements(config));
  const rows = packMost(field.source, field.start, {
    most: maxJobs - included.length,
    given: field.given,
    needs: needsOf(required),
    wishes: needsOf(wished),
  });

  const chosen = [...new Set([...field.toJobs(rows), ...included])];
  const byChosen = new JobIndex(chosen, effort);
  const lost = required.find((block) => !byChosen.hasMatch(block));
  if (lost)
    throw new InputError(
      `No way was found to fit all that is required into ${count(maxJobs, "job")}: ${describeRequirement(lost)} is left out. Raise maxJobs.`,
      lost.location,
    );
  for (const { location } of wished.filter((block) => !byChosen.hasMatch(block)))
    options.warnings.add("maxJobs leaves room for none of the jobs that this include adds to.", location);
  const shares = field.source.levels.map((space) => space.measureShare([...rows, ...field.given]));
  return { jobs: chosen, budget: { maxJobs, needed: jobs.length, shares } };
}

/** An import's include is joined with many of its importer's jobs. Those that a requirement needs are kept, or else one. */
function separateIncludes(
  config: Config,
  jobs: readonly Combination[],
  requirements: readonly Block[],
  effort: Effort,
): Record<"included" | "plain", Combination[]> {
  const choices = importChain(config)
    .flatMap(({ include }) => include)
    .flatMap(({ parameters }) => parameters.flatMap((each) => each.choices));
  // By content, since an include that is written twice makes one job.
  const contents = new Map<Choice, string>(
    choices.map((each) => [each, JSON.stringify([choiceLabel(each), termsHeld(each)])]),
  );
  const keyOf = (job: Combination): string => job.flatMap((choice) => contents.get(choice) ?? []).join();
  const [plain, others]: [Combination[], Combination[]] = [[], []];
  for (const job of jobs) (keyOf(job) === "" ? plain : others).push(job);
  const [byPlain, byOthers] = [new JobIndex(plain, effort), new JobIndex(others, effort)];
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
  { filters, isNonSparse, effort }: ExpandOptions,
): Field {
  // An import that has no jobs has no part in ours.
  const used = new Set(choicesIn(plain));
  const parameters = allParameters(config, isNonSparse).filter(({ choices }) => choices.some((each) => used.has(each)));
  const flat = flatten(config, parameters, { rules: [], filters, openKeys: new Set(), effort });
  const source = new AllowedRows({ ...flat, strength });
  const rows = (jobs: readonly Combination[]): Int32Array[] =>
    Array.from(toRows(parameters, jobs), (row) => row.slice());
  return {
    source,
    start: rows(plain),
    given: rows(included),
    target: (block) => source.target(flat.regions.matching(block)),
    toJobs: (chosen) => extend(sortRows(chosen).map(flat.toJob), config.extensions, effort),
  };
}

function listed(
  jobs: readonly Combination[],
  included: readonly Combination[],
  strength: number,
  { effort }: ExpandOptions,
): Field {
  const table = new JobTable(jobs, strength, effort);
  const kept = new Set(included);
  return {
    source: table.source,
    start: table.rows,
    given: table.rows.filter((_, i) => kept.has(jobs[i]!)),
    target: (block) => table.target(block),
    toJobs: (rows) => table.toJobs(rows),
  };
}
