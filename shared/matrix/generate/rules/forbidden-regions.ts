import { withinRegexTimeLimit } from "../../../base/regex/index.ts";
import type { Box, Effort } from "../../covering/index.ts";
import type { Filter } from "../jobs/variable-filter.ts";
import { findVariable } from "../model/choices.ts";
import type { Combination, Rule } from "../model/types.ts";
import { type Axis, EVERYWHERE, type Region, type Regions } from "./regions.ts";

/** The rules and filters that can rule a job out. */
export interface Restrictions {
  readonly rules: readonly Rule[];
  readonly filters: readonly Filter[];
  /** Variables that an importer may yet add, so that a filter cannot fail a job for lacking one. */
  readonly openKeys: ReadonlySet<string>;
  readonly effort: Effort;
}

/** The excludes, constraints and filters, as boxes that no job may lie in. */
export function forbiddenBoxes(regions: Regions, restrictions: Restrictions): Box[] {
  const filtered = restrictions.filters.flatMap((filter) => regionFailing(filter, regions, restrictions));
  const excluded = restrictions.rules.flatMap((rule) => regionBreaking(rule, regions));
  return [...filtered, ...excluded].filter((box) => [...box.values()].every((values) => values.size > 0));
}

/** The jobs that break a rule. */
export function regionBreaking({ when, isNegated, unless = [], location }: Rule, regions: Regions): Region {
  const anyOf = (blocks: Rule["when"]): Region => blocks.flatMap((block) => regions.matching(block));
  const reach = isNegated ? regions.without(EVERYWHERE, anyOf(when), location) : anyOf(when);
  return regions.without(reach, anyOf(unless), location);
}

/** The jobs that a filter drops. */
function regionFailing(filter: Filter, regions: Regions, { openKeys, effort }: Restrictions): Region {
  const { axes } = regions;
  const added = regions.whereAdded(filter.key, (variable) => !filter.acceptsText(variable?.text ?? ""));
  if (added) return added;

  const where = (axis: Axis, test: (value: Combination) => boolean): Set<number> =>
    new Set(axis.flatMap((value, index) => (test(value) ? index : [])));
  const has = (value: Combination): boolean => findVariable(value, filter.key) !== undefined;
  const values = axes.flat();
  effort.spend(30_000 + 200 * values.length);
  // Run the regex on every value under the time limit. The filter caches its verdicts for the calls below.
  withinRegexTimeLimit(values, (value) => filter.accepts(value));
  const refused = axes.map((axis, a) => new Map([[a, where(axis, (value) => has(value) && !filter.accepts(value))]]));
  if (filter.acceptsText("") || openKeys.has(filter.key)) return refused;
  // The filter also drops the jobs that lack the variable on every axis.
  const lacking = axes.flatMap((axis, a) =>
    axis.some(has) ? [[a, where(axis, (value) => !has(value))] as const] : [],
  );
  return [...refused, new Map(lacking)];
}
