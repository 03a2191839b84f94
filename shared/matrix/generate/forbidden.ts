import type { Box } from "../covering/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { withinRegexTimeLimit } from "../../base/regex/index.ts";
import { count } from "../../base/text/index.ts";
import { type Exclusion, identityOf } from "./exclude.ts";
import type { Filter } from "./filter.ts";
import { type Combination, findVariable, type Variable } from "./model.ts";

const MOST_BOXES = 10_000;

/** The values of one axis: a parameter's choices, each alone, or an import's jobs. */
export type Axis = readonly Combination[];

export interface Rules {
  readonly exclusions: readonly Exclusion[];
  readonly filters: readonly Filter[];
  /** Variables that an importer may yet add, so that a filter cannot fail a job for lacking one. */
  readonly openKeys: ReadonlySet<string>;
}

/** The excludes and filters, as regions of the axes that no job may lie in. */
export function forbiddenBoxes(axes: readonly Axis[], { exclusions, filters, openKeys }: Rules): Box[] {
  const where = (axis: Axis, test: (value: Combination) => boolean): Set<number> =>
    new Set(axis.flatMap((value, index) => (test(value) ? index : [])));
  const onAnyAxis = (test: (value: Combination) => boolean): Box[] =>
    axes.map((axis, a) => new Map([[a, where(axis, test)]])).filter((box, a) => box.get(a)!.size > 0);

  const filtered = filters.flatMap((filter) => {
    const has = (value: Combination): Variable | undefined => findVariable(value, filter.key);
    withinRegexTimeLimit(axes.flat(), (value) => filter.accepts(value));
    const failing = onAnyAxis((value) => has(value) !== undefined && !filter.accepts(value));
    if (filter.acceptsText("") || openKeys.has(filter.key)) return failing;
    const lacking = axes.flatMap((axis, a) =>
      axis.some(has) ? [[a, where(axis, (value) => !has(value))] as const] : [],
    );
    return [...failing, new Map(lacking)];
  });

  const excluded = exclusions.flatMap(({ block }) => {
    const having = (variable: Variable): Box[] =>
      onAnyAxis((value) =>
        value.some(({ variables }) =>
          variables.some((own) => own.key === variable.key && identityOf(own) === identityOf(variable)),
        ),
      );
    const parameters = block.parameters.map(({ choices }) =>
      choices.map(({ variables }) => allOf(variables.map(having))).flat(),
    );
    // A combination of members that have no variables matches nothing, unlike any other empty box.
    const boxes = allOf(parameters.map((alternatives) => mergeOnOneAxis(alternatives))).filter((box) => box.size > 0);
    if (boxes.length > MOST_BOXES)
      throw new InputError(
        `This exclude stands for more than the limit of ${count(MOST_BOXES, "combination")}.`,
        block.location,
      );
    return boxes;
  });
  return [...filtered, ...excluded].filter((box) => [...box.values()].every((values) => values.size > 0));
}

/** Where one box of each list holds. */
function allOf(lists: readonly (readonly Box[])[]): Box[] {
  return lists.reduce<Box[]>(
    (boxes, list) =>
      boxes.slice(0, MOST_BOXES + 1).flatMap((box) => list.flatMap((other) => intersect(box, other) ?? [])),
    [new Map()],
  );
}

function intersect(a: Box, b: Box): Box | undefined {
  const both = new Map(a);
  for (const [axis, values] of b) {
    const shared = new Set([...values].filter((value) => a.get(axis)?.has(value) ?? true));
    if (shared.size === 0) return undefined;
    both.set(axis, shared);
  }
  return both;
}

/** Alternatives on one axis are one box, which keeps an exclude with long lists from being multiplied out. */
function mergeOnOneAxis(boxes: readonly Box[]): Box[] {
  const byAxis = new Map<number, Set<number>>();
  for (const [axis, values] of boxes.filter(({ size }) => size === 1).flatMap((box) => [...box]))
    byAxis.set(axis, new Set([...(byAxis.get(axis) ?? []), ...values]));
  return [...Array.from(byAxis, (entry) => new Map([entry])), ...boxes.filter(({ size }) => size !== 1)];
}
