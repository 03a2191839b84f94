import { type Box, Constraints, type Effort } from "../../covering/index.ts";
import { listRules } from "../model/config-parts.ts";
import type { Block, Combination, Config, Parameter } from "../model/types.ts";
import { flatten } from "./flatten-imports.ts";
import { forbiddenBoxes, type Restrictions } from "./forbidden-regions.ts";
import { type Region, Regions, toAxes } from "./regions.ts";

/** The jobs that some axes make, less those that the rules forbid. */
interface AllowedJobs {
  readonly regions: Regions;
  readonly constraints: Constraints;
}

/**
 * Makes an allowed job that matches a block. It first combines the parameters of the config and of its imports freely.
 * Failing that, it joins the config's own parameters with the imported jobs, since only those have the imports' includes.
 */
export class JobMaker {
  readonly #sources: AllowedJobs[] = [];

  constructor(
    config: Config,
    imported: readonly Combination[],
    parameters: readonly Parameter[],
    restrictions: Restrictions,
  ) {
    const own = parameters.filter((parameter) => config.matrix.parameters.includes(parameter));
    if (parameters.length > own.length) this.#sources.push(combineFreely(config, parameters, restrictions));
    this.#sources.push(
      imported.length > 0
        ? joinWithImported(config, own, imported, restrictions)
        : combineFreely(config, own, restrictions),
    );
  }

  /** Returns a job that matches the first block, and as many of the others as fit beside it. */
  make(first: Block, others: readonly Block[] = []): Combination | undefined {
    for (const { regions, constraints } of this.#sources) {
      const findAllowedBox = (region: Region): Box | undefined => region.find((box) => constraints.rowIn(box));
      let box = findAllowedBox(regions.matching(first));
      if (!box) continue;
      for (const other of others) box = findAllowedBox(regions.within(box, regions.matching(other))) ?? box;
      const row = constraints.rowIn(box);
      if (row) return Array.from(row).flatMap((value, axis) => regions.axes[axis]![value]!);
    }
    return undefined;
  }
}

function combineFreely(config: Config, parameters: readonly Parameter[], restrictions: Restrictions): AllowedJobs {
  const { regions, forbidden } = flatten(config, parameters, restrictions);
  return allowedJobs(regions, forbidden, restrictions.effort);
}

function joinWithImported(
  config: Config,
  own: readonly Parameter[],
  imported: readonly Combination[],
  restrictions: Restrictions,
): AllowedJobs {
  const regions = new Regions([...toAxes(own), imported], restrictions.effort);
  const rules = [...restrictions.rules, ...listRules(config)];
  return allowedJobs(regions, forbiddenBoxes(regions, { ...restrictions, rules }), restrictions.effort);
}

function allowedJobs(regions: Regions, forbidden: readonly Box[], effort: Effort): AllowedJobs {
  const sizes = regions.axes.map(({ length }) => length);
  return { regions, constraints: new Constraints(sizes, forbidden, effort) };
}
