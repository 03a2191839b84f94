// Partial jobs that some job must hold.
import { groupBy } from "../../../base/collections/index.ts";
import { InputError, type Warnings } from "../../../base/diagnostics/index.ts";
import { count, quote } from "../../../base/text/index.ts";
import { describeChoice, termsWanted } from "../model/choices.ts";
import { product, productSize } from "../model/combinations.ts";
import { importChain } from "../model/config-parts.ts";
import type { Block, Choice, Combination, Config, Parameter } from "../model/types.ts";
import { allParameters } from "./flatten-imports.ts";
import type { Restrictions } from "./forbidden-regions.ts";
import { applyExtensions } from "./github-includes.ts";
import { JobIndex } from "./job-index.ts";
import { JobMaker } from "./job-maker.ts";

const MOST_REQUIRED = 1000;

/** The choices of a test are one alternative, for which the first of them stands. */
function withOneChoicePerTest(parameter: Parameter): Parameter {
  const alternatives = groupBy(parameter.choices, (choice) => choice.test ?? choice);
  return { ...parameter, choices: Array.from(alternatives.values(), (choices) => choices[0]!) };
}

function narrowTo(parameter: Parameter, choice: Choice): Parameter {
  const choices = choice.test ? parameter.choices.filter(({ test }) => test === choice.test) : [choice];
  return { ...parameter, choices };
}

/** One block for each combination of `require`'s blocks. */
export function listRequirements({ require }: Config): Block[] {
  const alternatives = require.map(({ parameters }) => parameters.map(withOneChoicePerTest));
  if (alternatives.reduce((sum, parameters) => sum + productSize(parameters), 0) > MOST_REQUIRED)
    throw new InputError(
      `"require" stands for more than the limit of ${count(MOST_REQUIRED, "job")}.`,
      require[0]!.location,
    );
  return require.flatMap(({ parameters, location }, block) =>
    product(alternatives[block]!)
      .filter((choices) => choices.some((choice) => termsWanted(choice).length > 0))
      .map((choices) => ({ location, parameters: parameters.map((each, i) => narrowTo(each, choices[i]!)) })),
  );
}

export interface Requirement extends Block {
  /** What happens when the config rules it out. Default: an error. */
  readonly ifImpossible?: "ignore" | { readonly warning: string };
}

/** The requirements of a config's imports. The config may rule them out, but gets a warning. */
export function importedRequirements({ imported }: Config): Requirement[] {
  return importChain(imported)
    .flatMap(listRequirements)
    .map((block) => ({
      ...block,
      ifImpossible: { warning: `An importer rules out ${describeRequirement(block)}, which is required here.` },
    }));
}

/**
 * The requirements that keep a selection from losing a GitHub include. Some job must be one that the include adds to.
 * Where a later include overwrites one of its values in some jobs, some job must also still have that value.
 */
export function extensionRequirements({ extensions }: Config): Requirement[] {
  const lastToAdd = new Map(
    extensions.flatMap((extension) => Array.from(extension.adds.keys(), (key) => [key, extension])),
  );
  return extensions.flatMap((extension) => {
    const { when, adds } = extension;
    const overwrittenValues = [...adds]
      .filter(([key, variables]) => lastToAdd.get(key) !== extension && variables.length > 0)
      .map(([name, variables]): Requirement => {
        const added = { name, choices: [{ memberName: name, source: "", variables }], location: when.location };
        return { ...when, parameters: [...when.parameters, added], ifImpossible: "ignore" };
      });
    if (when.parameters.length === 0) return overwrittenValues;
    const warning = "The constraints remove every job that this include adds to.";
    return [...overwrittenValues, { ...when, ifImpossible: { warning } }];
  });
}

export function describeRequirement({ parameters }: Block): string {
  return quote(parameters.map(({ choices }) => describeChoice(choices[0]!)).join(", "));
}

export function passingFilters(
  jobs: readonly Combination[],
  { filters }: Pick<Restrictions, "filters">,
): Combination[] {
  return jobs.filter((job) => filters.every((filter) => filter.accepts(job)));
}

export interface RequirementContext {
  readonly config: Config;
  readonly imported: readonly Combination[];
  readonly isNonSparse: (parameter: Parameter) => boolean;
  /** Those from outside the config. A requirement that only they rule out is waived: filters often split a matrix. */
  readonly restrictions: Restrictions;
  readonly warnings: Warnings;
}

/** The jobs to add so that each requirement is held. Throws for one that the config itself rules out. */
export function jobsForRequirements(
  jobs: readonly Combination[],
  wanted: readonly Requirement[],
  { config, imported, isNonSparse, restrictions, warnings }: RequirementContext,
): Combination[] {
  if (wanted.length === 0) return [];
  const { effort } = restrictions;
  const filteredJobs = new JobIndex(passingFilters(jobs, restrictions), effort);
  let missing = wanted.filter((block) => !filteredJobs.hasMatch(block));
  if (missing.length === 0) return [];

  const parameters = allParameters(config, isNonSparse);
  const maker = new JobMaker(config, imported, parameters, restrictions);
  const allJobs = new JobIndex(jobs, effort);
  let unrestrictedMaker: JobMaker | undefined;
  const isRuledOutByConfig = (block: Block): boolean => {
    if (allJobs.hasMatch(block)) return false;
    unrestrictedMaker ??= new JobMaker(config, imported, parameters, { ...restrictions, rules: [], filters: [] });
    return unrestrictedMaker.make(block) === undefined;
  };

  const added: Combination[] = [];
  while (missing.length > 0) {
    const first = missing[0]!;
    const others = missing.slice(1);
    const job = maker.make(first, others);
    if (job) {
      added.push(...applyExtensions([job], config.extensions, effort));
    } else if (first.ifImpossible !== "ignore" && isRuledOutByConfig(first)) {
      if (!first.ifImpossible) throw impossibleRequirement(first);
      warnings.add(first.ifImpossible.warning, first.location);
    }
    const lastAdded = new JobIndex(added.slice(-1), effort);
    missing = others.filter((block) => !lastAdded.hasMatch(block));
  }
  return added;
}

function impossibleRequirement(block: Block): InputError {
  return new InputError(
    `No job can have ${describeRequirement(block)}, which is required: the matrix lacks such a job, or an exclude or constraint removes it. To add one all the same, use "include".`,
    block.location,
  );
}
