// maxJobs with a covering selection: the jobs that cover most.
import { InputError } from "../../../base/diagnostics/index.ts";
import { count } from "../../../base/text/index.ts";
import {
  AllowedRows,
  type Effort,
  packMost,
  type RowSource,
  type Share,
  sortRows,
  type Target,
} from "../../covering/index.ts";
import { choiceLabel, choicesIn, termsHeld } from "../model/choices.ts";
import { importChain } from "../model/config-parts.ts";
import type { Block, Choice, Combination, Config } from "../model/types.ts";
import { allParameters, flatten, toRows } from "../rules/flatten-imports.ts";
import { applyExtensions } from "../rules/github-includes.ts";
import { JobIndex } from "../rules/job-index.ts";
import { describeRequirement, extensionRequirements, listRequirements } from "../rules/required-jobs.ts";
import type { ExpandOptions } from "./expand-config.ts";
import { JobTable } from "./listed-jobs-table.ts";

export interface BudgetReport {
  readonly maxJobs: number;
  /** The number of jobs that the whole selection has. */
  readonly needed: number;
  /** What the jobs cover of the values, then of the pairs, and so on up to the selection's strength. */
  readonly shares: readonly Share[];
}

/** The jobs that there are to choose from, as rows for the covering code. */
interface Candidates {
  readonly source: RowSource;
  /** The whole selection, which the search starts from. */
  readonly start: readonly Int32Array[];
  /** The jobs that must stay, as rows. */
  readonly given: readonly Int32Array[];
  target(block: Block): Target | undefined;
  toJobs(rows: readonly Int32Array[]): Combination[];
}

/** Chooses the `maxJobs` jobs that cover most. `jobs` are the whole selection after the filters, and too many. */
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
  const candidates =
    legs || plain.length === 0
      ? listedCandidates(legs ?? jobs, included, strength, options)
      : combinedCandidates(config, plain, included, strength, options);

  const byIncludes = new JobIndex(included, effort);
  const byAll = new JobIndex(jobs, effort);
  const notMetByIncludes = (blocks: readonly Block[]): Block[] =>
    blocks.filter((block) => byAll.hasMatch(block) && !byIncludes.hasMatch(block));
  const toTargets = (blocks: readonly Block[]): Target[] => blocks.flatMap((block) => candidates.target(block) ?? []);
  const required = notMetByIncludes(requirements);
  const preferred = notMetByIncludes(extensionRequirements(config));
  const rows = packMost(candidates.source, candidates.start, {
    mostRows: maxJobs - included.length,
    given: candidates.given,
    required: toTargets(required),
    preferred: toTargets(preferred),
  });

  const chosen = [...new Set([...candidates.toJobs(rows), ...included])];
  const byChosen = new JobIndex(chosen, effort);
  const lost = required.find((block) => !byChosen.hasMatch(block));
  if (lost)
    throw new InputError(
      `No way was found to fit all that is required into ${count(maxJobs, "job")}: ${describeRequirement(lost)} is left out. Raise maxJobs.`,
      lost.location,
    );
  for (const { location } of preferred.filter((block) => !byChosen.hasMatch(block)))
    options.warnings.add("maxJobs leaves room for none of the jobs that this include adds to.", location);
  const shares = candidates.source.levels.map((space) => space.measureShare([...rows, ...candidates.given]));
  return { jobs: chosen, budget: { maxJobs, needed: jobs.length, shares } };
}

/**
 * Separates the jobs that come from an include, which must stay, from the plain ones.
 * An import's include is joined with many of its importer's jobs, and only some of those joins need stay.
 */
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
  const toIncludeKey = (job: Combination): string => job.flatMap((choice) => contents.get(choice) ?? []).join();
  const plain = jobs.filter((job) => toIncludeKey(job) === "");
  const fromIncludes = jobs.filter((job) => toIncludeKey(job) !== "");

  const plainIndex = new JobIndex(plain, effort);
  const includeIndex = new JobIndex(fromIncludes, effort);
  const required = new Set<Combination>();
  for (const block of requirements.filter((each) => !plainIndex.hasMatch(each))) {
    const holders = includeIndex.matching(block).map((job) => fromIncludes[job]!);
    if (holders[0] && !holders.some((job) => required.has(job))) required.add(holders[0]);
  }

  // Keep every job that a requirement needs, and the first job of each include that has none yet.
  const representedIncludes = new Set(Array.from(required, toIncludeKey));
  const included: Combination[] = [];
  for (const job of fromIncludes) {
    const includeKey = toIncludeKey(job);
    if (required.has(job) || !representedIncludes.has(includeKey)) included.push(job);
    representedIncludes.add(includeKey);
  }
  return { plain, included };
}

/** Any allowed combination of the parameters, the imports' included, may be chosen. */
function combinedCandidates(
  config: Config,
  plain: readonly Combination[],
  included: readonly Combination[],
  strength: number,
  { filters, isNonSparse, effort }: ExpandOptions,
): Candidates {
  // An import that has no jobs gives no parameters.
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
    toJobs: (chosen) => applyExtensions(sortRows(chosen).map(flat.toJob), config.extensions, effort),
  };
}

/** Only these jobs may be chosen. */
function listedCandidates(
  jobs: readonly Combination[],
  included: readonly Combination[],
  strength: number,
  { effort }: ExpandOptions,
): Candidates {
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
