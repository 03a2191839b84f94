// Sets of jobs as unions of boxes, which the covering code can reason about without listing the jobs.
import type { Location } from "../../../base/diagnostics/index.ts";
import type { Box, Effort } from "../../covering/index.ts";
import { findVariable, identifyVariable, keyLacked, termsHeld, termsWanted } from "../model/choices.ts";
import { addedBy } from "../model/config-parts.ts";
import { refuseTooLargeARule } from "../model/size-limits.ts";
import type { Block, Combination, Extension, Parameter, Variable } from "../model/types.ts";

/** The values of one axis: a parameter's choices, each alone, or an import's jobs. */
export type Axis = readonly Combination[];
export type Region = readonly Box[];

export const EVERYWHERE: Region = [new Map()];

export function toAxes(parameters: readonly Parameter[]): Axis[] {
  return parameters.map(({ choices }) => choices.map((choice) => [choice]));
}

/** Turns blocks into regions of some axes, and combines regions. */
export class Regions {
  /** For each term, the values that hold it, by axis. Built on first use. */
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
    // An empty box holds every job, but a combination of members that have no variables must match none.
    const isVacuous = parameters.every(({ choices }) => choices.some((choice) => termsWanted(choice).length === 0));
    return this.#allOf(alternatives.map(mergeOnOneAxis), location).filter((box) => box.size > 0 || !isVacuous);
  }

  /**
   * The jobs in which a variable that extensions add passes a test. The test gets undefined for a job that lacks it.
   * Returns undefined when no extension adds the variable.
   */
  whereAdded(key: string, test: (variable: Variable | undefined) => boolean): Region | undefined {
    // The key that the variable is written under: for `tools.npm`, that is `tools`.
    const [writtenKey] = this.extensions.flatMap(({ adds }) =>
      [...adds].filter(([, variables]) => variables.some((own) => own.key === key)).map(([name]) => name),
    );
    this.effort.spend(100 * this.extensions.length);
    if (writtenKey === undefined) return undefined;
    let region = test(undefined) ? EVERYWHERE : [];
    for (const { when, adds } of this.extensions) {
      const variables = adds.get(writtenKey);
      if (!variables) continue;
      const reach = when.parameters.length === 0 ? EVERYWHERE : this.matching(when);
      const passes = test(variables.find((own) => own.key === key));
      region = passes ? [...region, ...reach] : this.without(region, reach, when.location);
    }
    return region;
  }

  /** The part of a region that lies in a box. */
  within(box: Box, region: Region): Region {
    return region.flatMap((other) => this.#intersect(box, other) ?? []);
  }

  /** The part of a region that lies outside another. */
  without(region: Region, hole: Region, location: Location): Region {
    return hole.reduce(
      (rest, cut) =>
        refuseTooMany(
          rest.flatMap((box) => this.#subtract(box, cut)),
          location,
        ),
      region,
    );
  }

  /** The pieces do not overlap, or many cuts would multiply them. */
  #subtract(box: Box, cut: Box): Region {
    if (!this.#intersect(box, cut)) return [box];
    const pieces: Box[] = [];
    const inside = new Map(box);
    for (const [axis, values] of cut) {
      this.effort.spend(400 + 30 * this.axes[axis]!.length);
      const own = [...(box.get(axis) ?? this.axes[axis]!.keys())];
      const outside = own.filter((value) => !values.has(value));
      if (outside.length > 0) pieces.push(new Map(inside).set(axis, new Set(outside)));
      inside.set(axis, new Set(own.filter((value) => values.has(value))));
    }
    return pieces;
  }

  /** The jobs that have no variable of this key. */
  #lacking(key: string): Region {
    const box = new Map<number, Set<number>>();
    for (const [axis, values] of this.axes.entries()) {
      this.effort.spend(100 * values.length);
      const lacking = [...values.keys()].filter((value) => !findVariable(values[value]!, key));
      if (lacking.length === 0) return [];
      if (lacking.length < values.length) box.set(axis, new Set(lacking));
    }
    return this.whereAdded(key, (variable) => variable === undefined) ?? [box];
  }

  #having(term: string): Region {
    this.effort.spend(1000);
    const key = keyLacked(term);
    if (key !== undefined) return this.#lacking(key);
    const added = this.#addedTerms.get(term);
    const whereAdded =
      added && this.whereAdded(added.key, (variable) => variable !== undefined && identifyVariable(variable) === term);
    if (whereAdded) return whereAdded;
    this.#byTerm ??= this.#index();
    return toOneAxisBoxes(this.#byTerm.get(term) ?? []);
  }

  #index(): Map<string, Map<number, Set<number>>> {
    const byTerm = new Map<string, Map<number, Set<number>>>();
    for (const [axis, values] of this.axes.entries()) {
      for (const [value, choices] of values.entries()) {
        for (const term of choices.flatMap(termsHeld)) {
          this.effort.spend(400);
          const valuesByAxis = byTerm.get(term) ?? new Map<number, Set<number>>();
          byTerm.set(term, valuesByAxis);
          addValue(valuesByAxis, axis, value);
        }
      }
    }
    return byTerm;
  }

  /** The intersection of some regions. */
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

function addValue(valuesByAxis: Map<number, Set<number>>, axis: number, value: number): void {
  const values = valuesByAxis.get(axis);
  if (values) values.add(value);
  else valuesByAxis.set(axis, new Set([value]));
}

function toOneAxisBoxes(valuesByAxis: Iterable<[number, Set<number>]>): Box[] {
  return Array.from(valuesByAxis, ([axis, values]) => new Map([[axis, values]]));
}

function refuseTooMany(region: Region, location: Location): Region {
  refuseTooLargeARule(region.length, location);
  return region;
}

/** Alternatives on one axis are one box, which keeps a rule with long lists from being multiplied out. */
function mergeOnOneAxis(boxes: Region): Region {
  const byAxis = new Map<number, Set<number>>();
  for (const [axis, values] of boxes.filter(({ size }) => size === 1).flatMap((box) => [...box]))
    for (const value of values) addValue(byAxis, axis, value);
  return [...toOneAxisBoxes(byAxis), ...boxes.filter(({ size }) => size !== 1)];
}
