// Which files are worth searching for references: those that could still change the selection.
import type { Package, PathTest } from "../packages/index.ts";
import type { Scope } from "../references/index.ts";
import type { Spread } from "./spread.ts";

export class SearchScope implements Scope {
  readonly #reached: Set<Package>;
  readonly #rebuilt: Set<Package>;

  constructor(
    { reached, rebuilt }: Spread,
    readonly isIgnored: PathTest,
    /** A later file of a selected package may then name a changed file, which would make the package a direct one. */
    private readonly mayBeNamedDirectly: boolean,
  ) {
    this.#reached = new Set(reached.keys());
    this.#rebuilt = new Set(rebuilt);
  }

  needsSearch(node: Package, isTest: boolean): boolean {
    return !(isTest ? this.#reached : this.#rebuilt).has(node);
  }

  noteEdge(user: Package, dependency: Package, isTestOnly: boolean): void {
    if (this.mayBeNamedDirectly || !this.#rebuilt.has(dependency)) return;
    this.#reached.add(user);
    if (!isTestOnly) this.#rebuilt.add(user);
  }
}
