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
    /**
     * Whether some changed file is not a package's source. A package that names such a file is a direct one, so being
     * selected by an edge does not end the search of its files.
     */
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
