// Most of a description is written as it was. Finding those parts is far quicker than bringing them to the normal form.
import { tryReading } from "../../repository/packages/index.ts";
import type { Data } from "./data.ts";
import type { Description } from "./description.ts";

/** An old and a new object, with the pairs that hold them or refer to them. */
interface Pair {
  readonly before: object;
  readonly after: object;
  readonly parents: Pair[];
  isChanged: boolean;
}

/** Code samples are often many files, which nothing else needs to read. */
const SAMPLES = /^x-code-?samples$/i;

export class Unchanged {
  readonly #pairs = new Map<object, Pair>();

  /** `standsForMore` picks the old objects whose meaning can change though nothing that they reach does. */
  constructor(
    private readonly before: Description,
    private readonly after: Description,
    private readonly standsForMore: (data: Data) => boolean,
  ) {}

  /** Whether two values, and all that they refer to, are written alike. False says only that they must be compared. */
  test(before: unknown, after: unknown): boolean {
    const root: Pair = { before: [before], after: [after], parents: [], isChanged: false };
    const pending = [root];
    for (const pair of pending) if (!this.#visit(pair, pending)) markChanged(pair);
    return !root.isChanged;
  }

  /** Compares what a pair holds itself, and queues the objects in it. */
  #visit(pair: Pair, pending: Pair[]): boolean {
    const before = pair.before as Data;
    const after = pair.after as Data;
    const keys = Object.keys(before);
    if (keys.length !== Object.keys(after).length || Array.isArray(before) !== Array.isArray(after)) return false;
    if (this.standsForMore(before)) return false;
    for (const key of keys) {
      if (key.startsWith("x-") && SAMPLES.test(key) && Array.isArray(before[key])) continue;
      if (!this.#link(pair, before[key], after[key], pending)) return false;
    }
    if (typeof before.$ref !== "string") return true;
    const { value: target, problem } = tryReading(() => this.after.follow(after));
    return !problem && this.#link(pair, this.before.follow(before), target, pending);
  }

  #link(parent: Pair, before: unknown, after: unknown, pending: Pair[]): boolean {
    if (typeof before !== "object" || typeof after !== "object" || !before || !after) return before === after;
    const known = this.#pairs.get(before);
    if (known) {
      known.parents.push(parent);
      return known.after === after && !known.isChanged;
    }
    const pair = { before, after, parents: [parent], isChanged: false };
    this.#pairs.set(before, pair);
    pending.push(pair);
    return true;
  }
}

function markChanged(start: Pair): void {
  const pending = [start];
  for (const pair of pending) {
    if (pair.isChanged) continue;
    pair.isChanged = true;
    for (const parent of pair.parents) pending.push(parent);
  }
}
