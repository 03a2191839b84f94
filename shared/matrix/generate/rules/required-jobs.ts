// Partial jobs that some job must hold.
import { InputError, type Warnings } from "../../../base/diagnostics/index.ts";
import { count, quote } from "../../../base/text/index.ts";
import { type Box, Constraints } from "../../covering/index.ts";
import { extend } from "./github-includes.ts";
import { allParameters, flatten } from "./flatten-imports.ts";
import { forbiddenBoxes, type Restrictions } from "./forbidden-regions.ts";
import { JobIndex } from "./job-index.ts";
import {
  type Block,
  importChain,
  type Combination,
  type Config,
  describeChoice,
  type Parameter,
  listRules,
} from "../model/types.ts";
import { toAxes, Regions } from "./regions.ts";
import { product, productSize } from "../model/combinations.ts";

const MOST_REQUIRED = 1000;

/** One block for each combination of `require`'s blocks. */
export function listRequirements({ require }: Config): Block[] {
  if (require.reduce((sum, { parameters }) => sum + productSize(parameters), 0) > MOST_REQUIRED)
    throw new InputError(
      `"require" stands for more than the limit of ${count(MOST_REQUIRED, "job")}.`,
      require[0]!.location,
    );
  return require.flatMap(({ parameters, location }) =>
    product(parameters)
      .filter((choices) => choices.some(({ variables }) => variables.length > 0))
      .map((choices) => ({ location, parameters: parameters.map((each, i) => ({ ...each, choices: [choices[i]!] })) })),
  );
}

export interface Requirement extends Block {
  /** What to say when the config rules it out. Absent, that is an error; empty, nothing. */
  readonly warning?: string;
}

/** An importer may exclude what its import requires, but not unawares. */
export function importedRequirements({ imported }: Config): Requirement[] {
  return importChain(imported)
    .flatMap(listRequirements)
    .map((block) => ({
      ...block,
      warning: `An importer rules out ${describeRequirement(block)}, which is required here.`,
    }));
}

/** A selection must not lose a GitHub include: not the jobs that it adds to, nor a value of it that a later one overwrites in some. */
export function extensionRequirements({ extensions }: Config): Requirement[] {
  const lastToAdd = new Map(
    extensions.flatMap((extension) => Array.from(extension.adds.keys(), (key) => [key, extension])),
  );
  return extensions.flatMap((extension) => {
    const { when, adds } = extension;
    const survivals = [...adds]
      .filter(([key, variables]) => lastToAdd.get(key) !== extension && variables.length > 0)
      .map(([name, variables]) => {
        const added = { name, choices: [{ memberName: name, source: "", variables }], location: when.location };
        return { ...when, parameters: [...when.parameters, added], warning: "" };
      });
    const own = { ...when, warning: "The constraints remove every job that this include adds to." };
    return when.parameters.length > 0 ? [...survivals, own] : survivals;
  });
}

export function describeRequirement({ parameters }: Block): string {
  return quote(parameters.map(({ choices }) => describeChoice(choices[0]!)).join(", "));
}

export function passing(jobs: readonly Combination[], { filters }: Pick<Restrictions, "filters">): Combination[] {
  return jobs.filter((job) => filters.every((filter) => filter.accepts(job)));
}

/** Makes jobs to order, from a config's parameters, or else from its own and its import's jobs, which include the import's includes. */
class JobMaker {
  readonly #ways: { regions: Regions; constraints: Constraints }[];

  constructor(
    config: Config,
    imported: readonly Combination[],
    parameters: readonly Parameter[],
    restrictions: Restrictions,
  ) {
    const { effort } = restrictions;
    const way = (regions: Regions, forbidden: readonly Box[]): { regions: Regions; constraints: Constraints } => ({
      regions,
      constraints: new Constraints(
        regions.axes.map(({ length }) => length),
        forbidden,
        effort,
      ),
    });
    const own = parameters.filter((parameter) => config.matrix.parameters.includes(parameter));
    const flatWay = (some: readonly Parameter[]): ReturnType<typeof way> => {
      const { regions, forbidden } = flatten(config, some, restrictions);
      return way(regions, forbidden);
    };
    const joinedWay = (): ReturnType<typeof way> => {
      const joined = new Regions([...toAxes(own), imported], effort);
      return way(
        joined,
        forbiddenBoxes(joined, { ...restrictions, rules: [...restrictions.rules, ...listRules(config)] }),
      );
    };
    this.#ways = [
      ...(parameters.length > own.length ? [flatWay(parameters)] : []),
      imported.length > 0 ? joinedWay() : flatWay(own),
    ];
  }

  /** A job that holds the first block, and as many of the others as fit beside it. */
  make(first: Block, others: readonly Block[] = []): Combination | undefined {
    for (const { regions, constraints } of this.#ways) {
      let box = regions.matching(first).find((each) => constraints.rowIn(each));
      if (!box) continue;
      for (const other of others)
        box = regions.within(box, regions.matching(other)).find((each) => constraints.rowIn(each)) ?? box;
      return Array.from(constraints.rowIn(box)!).flatMap((value, axis) => regions.axes[axis]![value]!);
    }
    return undefined;
  }
}

export interface Completion {
  readonly config: Config;
  readonly imported: readonly Combination[];
  readonly isNonSparse: (parameter: Parameter) => boolean;
  /** Those from outside the config. What only they rule out is not required, since filters often split a matrix into parts. */
  readonly restrictions: Restrictions;
  readonly warnings: Warnings;
}

/** The jobs to add so that each requirement is held. Throws for one that the config itself rules out. */
export function jobsForRequirements(
  jobs: readonly Combination[],
  wanted: readonly Requirement[],
  { config, imported, isNonSparse, restrictions, warnings }: Completion,
): Combination[] {
  if (wanted.length === 0) return [];
  const { effort } = restrictions;
  const [all, kept] = [new JobIndex(jobs, effort), new JobIndex(passing(jobs, restrictions), effort)];
  let missing = wanted.filter((block) => !kept.hasMatch(block));
  if (missing.length === 0) return [];
  const parameters = allParameters(config, isNonSparse);
  const maker = new JobMaker(config, imported, parameters, restrictions);
  let unfiltered: JobMaker | undefined;
  const added: Combination[] = [];
  while (missing.length > 0) {
    const [first, ...others] = missing as [Requirement, ...Requirement[]];
    const job = maker.make(first, others);
    if (job) added.push(...extend([job], config.extensions, effort));
    else if (first.warning !== "" && !all.hasMatch(first)) {
      unfiltered ??= new JobMaker(config, imported, parameters, { ...restrictions, rules: [], filters: [] });
      const isPossible = unfiltered.make(first) !== undefined;
      if (!isPossible && !first.warning) throw impossible(first);
      if (!isPossible) warnings.add(first.warning!, first.location);
    }
    const index = new JobIndex(added.slice(-1), effort);
    missing = others.filter((block) => !index.hasMatch(block));
  }
  return added;
}

function impossible(block: Block): InputError {
  return new InputError(
    `No job can have ${describeRequirement(block)}, which is required: the matrix lacks such a job, or an exclude or constraint removes it. To add one all the same, use "include".`,
    block.location,
  );
}
