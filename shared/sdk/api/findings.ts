// Collects what the comparison finds. A change in a shared schema is found once, and given every operation above it.
import { byCodePoint } from "../../base/text/index.ts";
import type { Data } from "./data.ts";
import type { Description } from "./description.ts";
import { type ApiChange, type Direction, judge, LEVELS, type Level, type Rule } from "./rules.ts";

/** A pair of things that is compared: two operations, or two schemas in one direction. */
export interface Site {
  /** What messages call it. */
  readonly label: string;
  readonly direction: Direction;
  /** Set for an operation itself. */
  readonly operation?: string;
  readonly parents: Site[];
}

/** The object at fault: in the new description, or else in the old one. */
export type Where = { readonly new: Data | undefined } | { readonly old: Data | undefined };

interface Finding {
  level: Level;
  rule: Rule;
  message: string;
  readonly where: Where;
  readonly sites: Set<Site>;
}

export class Findings {
  /** By the object at fault, and then by what is said of it. */
  readonly #byPlace = new Map<object, Map<string, Finding>>();

  constructor(
    private readonly before: Description,
    private readonly after: Description,
  ) {}

  /** `subject` starts the message, and `change` completes it. */
  add(site: Site, rule: Rule, where: Where, change: string, subject = site.label): void {
    const { level, remark } = judge(rule, site.direction);
    const message = [`${subject}: ${change}.`, remark].filter(Boolean).join(" ");
    const place = ("new" in where ? where.new : where.old) ?? site;
    const atPlace = this.#byPlace.get(place) ?? new Map<string, Finding>();
    const finding = atPlace.get(change) ?? { level, rule, message, where, sites: new Set() };
    const isWorse = LEVELS.indexOf(level) < LEVELS.indexOf(finding.level);
    if (isWorse || (level === finding.level && remark)) Object.assign(finding, { level, rule, message });
    finding.sites.add(site);
    this.#byPlace.set(place, atPlace.set(change, finding));
  }

  /** Reports each key that differs, of those that no rule knows. */
  addUnjudged(site: Site, where: Where, before: ReadonlyMap<string, string>, after: ReadonlyMap<string, string>): void {
    for (const key of new Set([...before.keys(), ...after.keys()]))
      if (before.get(key) !== after.get(key))
        this.add(site, "not-judged", where, `${key} changed, and no rule judges that`);
  }

  list(): ApiChange[] {
    const findings = [...this.#byPlace.values()].flatMap((atPlace) => [...atPlace.values()]);
    const changes = findings.map(({ level, rule, message, where, sites }): ApiChange => {
      const place = "new" in where ? this.after.locate(where.new ?? {}) : this.before.locate(where.old ?? {});
      return {
        level,
        rule,
        message,
        operations: listOperationsAbove(sites),
        ...place,
        side: "new" in where ? "new" : "old",
      };
    });
    return changes.sort(
      (a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level) || byCodePoint(a.message, b.message),
    );
  }
}

function listOperationsAbove(sites: ReadonlySet<Site>): string[] {
  const above = new Set(sites);
  // The loop also visits the sites that it adds.
  for (const site of above) for (const parent of site.parents) above.add(parent);
  return [...new Set(Array.from(above, ({ operation }) => operation ?? []).flat())].sort(byCodePoint);
}
