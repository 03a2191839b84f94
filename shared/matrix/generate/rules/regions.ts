// Sets of jobs as unions of boxes, which the covering code can reason about without listing the jobs.
import { InputError, type Location } from "../../../base/diagnostics/index.ts";
import { count } from "../../../base/text/index.ts";
import type { Box, Effort } from "../../covering/index.ts";
import {
  addedBy,
  type Block,
  type Combination,
  type Extension,
  identifyVariable,
  type Parameter,
  termsHeld,
  termsWanted,
  type Variable,
} from "../model/types.ts";

const MOST_BOXES = 10_000;

/** The values of one axis: a parameter's choices, each alone, or an import's jobs. */
export type Axis = readonly Combination[];
export type Region = readonly Box[];

const EVERYWHERE: Region = [new Map()];

export function toAxes(parameters: readonly Parameter[]): Axis[] {
  return parameters.map(({ choices }) => choices.map((choice) => [choice]));
}

export class Regions {
  #byTerm: Map<string, Map<number, Set<number>>> | undefined;
  readonly #addedTerms: Map<string, Variable>;

  constructor(
    readonly axes: readonly Axis[],
    private readonly effort: Effort,
    private readonly extensions: readonly Extension[] = [],
  ) {
    this.#addedTerms = new Map(addedBy(extensions).map((variable) => [identifyVariable(variable), variable]));
  }

  /** The jobs that a block matches. */
  matching({ parameters, location }: Block): Region {
    const alternatives = parameters.map(({ choices }) =>
      choices.flatMap((choice) =>
        this.#allOf(
          termsWanted(choice).map((term) => this.#having(term)),
          location,
        ),
      ),
    );
    // A combination of members that have no variables matches nothing, unlike any other empty box.
    const isVacuous = parameters.every(({ choices }) => choices.some(({ variables, id }) => !id && !variables[0]));
    return this.#allOf(alternatives.map(mergeOnOneAxis), location).filter((box) => box.size > 0 || !isVacuous);
  }

  /** The jobs for which a test holds of the variable that extensions give them, or leave them without; undefined if none adds it. */
  whereAdded(key: string, test: (variable: Variable | undefined) => boolean): Region | undefined {
    const [owner] = this.extensions.flatMap(({ adds }) =>
      [...adds].filter(([, variables]) => variables.some((own) => own.key === key)).map(([name]) => name),
    );
    this.effort.spend(100 * this.extensions.length);
    if (owner === undefined) return undefined;
    let region = test(undefined) ? EVERYWHERE : [];
    for (const { when, adds } of this.extensions.filter((each) => each.adds.has(owner))) {
      const reach = when.parameters.length === 0 ? EVERYWHERE : this.matching(when);
      const passes = test(adds.get(owner)!.find((own) => own.key === key));
      region = passes ? [...region, ...reach] : this.without(region, reach, when.location);
    }
    return region;
  }

  within(box: Box, region: Region): Region {
    return region.flatMap((other) => this.#intersect(box, other) ?? []);
  }

  without(region: Region, hole: Region, location: Location): Region {
    return hole.reduce((rest, cut) => {
      const outside = Array.from(cut, ([axis, values]): Box => {
        this.effort.spend(30 * this.axes[axis]!.length);
        return new Map([[axis, new Set([...this.axes[axis]!.keys()].filter((value) => !values.has(value)))]]);
      });
      return refuseTooMany(
        rest.flatMap((box) =>
          this.#intersect(box, cut) ? outside.flatMap((side) => this.#intersect(box, side) ?? []) : box,
        ),
        location,
      );
    }, region);
  }

  #having(term: string): Region {
    this.effort.spend(1000);
    const added = this.#addedTerms.get(term);
    if (added)
      return this.whereAdded(added.key, (variable) => variable !== undefined && identifyVariable(variable) === term)!;
    return Array.from((this.#byTerm ??= this.#index()).get(term) ?? [], (entry) => new Map([entry]));
  }

  #index(): Map<string, Map<number, Set<number>>> {
    const byTerm = new Map<string, Map<number, Set<number>>>();
    for (const [axis, values] of this.axes.entries()) {
      for (const [value, choices] of values.entries()) {
        for (const term of choices.flatMap(termsHeld)) {
          this.effort.spend(400);
          const places = byTerm.get(term) ?? byTerm.set(term, new Map()).get(term)!;
          if (!places.get(axis)?.add(value)) places.set(axis, new Set([value]));
        }
      }
    }
    return byTerm;
  }

  /** Where one box of each list holds. */
  #allOf(lists: readonly Region[], location: Location): Region {
    return lists.reduce((boxes, list) => {
      const both: Box[] = [];
      for (const box of boxes) {
        for (const other of list) {
          const shared = this.#intersect(box, other);
          if (shared) both.push(shared);
        }
        refuseTooMany(both, location);
      }
      return both;
    }, EVERYWHERE);
  }

  #intersect(a: Box, b: Box): Box | undefined {
    this.effort.spend(400 + 60 * a.size);
    const both = new Map(a);
    for (const [axis, values] of b) {
      this.effort.spend(400 + 50 * values.size);
      const shared = new Set([...values].filter((value) => a.get(axis)?.has(value) ?? true));
      if (shared.size === 0) return undefined;
      both.set(axis, shared);
    }
    return both;
  }
}

function refuseTooMany(region: Region, location: Location): Region {
  if (region.length <= MOST_BOXES) return region;
  throw new InputError(`This rule stands for more than the limit of ${count(MOST_BOXES, "combination")}.`, location);
}

/** Alternatives on one axis are one box, which keeps a rule with long lists from being multiplied out. */
function mergeOnOneAxis(boxes: Region): Region {
  const byAxis = new Map<number, Set<number>>();
  for (const [axis, values] of boxes.filter(({ size }) => size === 1).flatMap((box) => [...box]))
    for (const value of values) if (!byAxis.get(axis)?.add(value)) byAxis.set(axis, new Set([value]));
  return [...Array.from(byAxis, (entry) => new Map([entry])), ...boxes.filter(({ size }) => size !== 1)];
}
