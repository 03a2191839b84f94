// From changed files to the nodes that they touch first.
import { append, groupBy } from "../../base/collections/index.ts";
import type { Warnings } from "../../base/diagnostics/index.ts";
import { ancestorsOf, isWithin } from "../../base/files/index.ts";
import { count } from "../../base/text/index.ts";
import {
  tryReading,
  compareResolutions,
  type Links,
  nameOfPackage,
  type Package,
  type PackageGraph,
  type Repository,
} from "../packages/index.ts";
import type { Reach } from "./spread.ts";

/** The repository and its graph, on one side of the change. */
export interface Side {
  readonly repository: Repository;
  readonly graph: PackageGraph;
}

const identityOf = ({ manifest, role, name, workspace }: Package): string =>
  JSON.stringify([manifest, role, name, workspace]);

/** Gives the nodes that a file belongs to: those of the nearest folder above it that has any. */
function ownerFinder(nodes: readonly Package[]): (file: string) => readonly Package[] {
  const byFolder = groupBy(
    nodes.filter(({ role }) => role !== "auxiliary"),
    ({ folder }) => folder,
  );
  return (file) => [file, ...ancestorsOf(file)].map((folder) => byFolder.get(folder)).find(Boolean) ?? [];
}

export class Attribution {
  /** The changed files in each node's folder. */
  readonly ownFiles = new Map<Package, string[]>();
  readonly #inputs = new Map<Package, Reach[]>();
  readonly #fromRemoved: Reach[] = [];
  readonly #ownersOf: (file: string) => readonly Package[];
  readonly #byManifest: Map<string, Package[]>;
  readonly #sharedFiles: Map<string, Links["sharedFiles"]>;
  readonly #leadsToPackage = new Map<Package, boolean>();
  #formerOwnersOf: (file: string) => readonly Package[] = () => [];

  constructor(
    private readonly now: Side,
    private readonly links: Links,
    private readonly before: Repository,
    private readonly warnings: Warnings,
  ) {
    this.#ownersOf = ownerFinder(now.graph.nodes);
    this.#byManifest = groupBy(now.graph.nodes, ({ manifest }) => manifest);
    this.#sharedFiles = groupBy(links.sharedFiles, ({ path }) => path);
  }

  /** Records whom a file touches. Tells whether that explains it, even if the answer is nobody. */
  add(file: string, isSubmodule: boolean): boolean {
    const { links, now } = this;
    const inside = isSubmodule ? now.graph.nodes.filter(({ manifest }) => isWithin(file, manifest)) : [];
    const owners = new Set([...this.#ownersOf(file), ...(this.#byManifest.get(file) ?? []), ...inside]);
    for (const owner of owners) append(this.ownFiles, owner, file);

    const key = file.toLowerCase();
    const paths = [
      key,
      ...ancestorsOf(key),
      ...(isSubmodule ? [...links.inputs.keys()].filter((path) => isWithin(key, path)) : []),
    ];
    const uses = paths
      .flatMap((path) => links.inputs.get(path) ?? [])
      .filter(({ matches }) => isSubmodule || (matches?.(file) ?? true));
    for (const { user, isTestOnly } of uses) this.#use(user, `${file} changed`, isTestOnly);

    const shared = this.#sharedFiles.get(file) ?? [];
    for (const sharedFile of shared) {
      const { value: differenceFor, problem } = tryReading(() =>
        compareResolutions(sharedFile.resolve(this.before), sharedFile.resolve(now.repository)),
      );
      if (problem && this.before.has(file) && now.repository.has(file))
        this.warnings.add(`${problem.message} So every package that uses the file is selected.`, problem.location);
      for (const user of sharedFile.users) {
        const difference = differenceFor?.(user);
        if (problem || difference)
          this.#use(
            user,
            difference ? `${file}: ${difference.what}` : `${file} changed`,
            difference?.isTestOnly ?? false,
          );
      }
    }
    return (
      shared.length > 0 ||
      [...owners, ...uses.map(({ user }) => user)].some((node) => this.#isUsed(node)) ||
      this.#formerOwnersOf(file).length > 0
    );
  }

  /** Notes the packages that came, and what depended on those that went or were renamed. */
  compareWith(former: PackageGraph): void {
    const { nodes } = this.now.graph;
    const [current, earlier] = [new Set(nodes.map(identityOf)), new Set(former.nodes.map(identityOf))];
    for (const node of nodes.filter((each) => !earlier.has(identityOf(each))))
      this.#use(node, `${node.workspace ?? node.manifest} adds ${nameOfPackage(node)}`, false);
    const removed = former.nodes.filter((node) => !current.has(identityOf(node)));
    if (removed.length === 0) return;
    this.#formerOwnersOf = ownerFinder(removed.filter(({ folder }) => folder !== ""));
    const { usersOf } = former.link();
    for (const node of removed) {
      const cause = `${nameOfPackage(node)} was removed or renamed`;
      const via: Reach = { node, cause, how: "changed", isTestOnly: false, distance: 0 };
      for (const { user, isTestOnly } of usersOf.get(node) ?? []) {
        for (const same of this.#byManifest.get(user.manifest) ?? [])
          this.#fromRemoved.push({ node: same, cause, how: "needs", isTestOnly, via, distance: 1 });
      }
    }
  }

  seeds(): Reach[] {
    const own = Array.from(this.ownFiles, ([node, [first, ...others]]): Reach => {
      const cause = `${first!}${others.length > 0 ? ` and ${count(others.length, "other file")}` : ""} changed`;
      return { node, cause, how: "changed", isTestOnly: false, distance: 0 };
    });
    return [...own, ...[...this.#inputs.values()].flat(), ...this.#fromRemoved];
  }

  #use(node: Package, cause: string, isTestOnly: boolean): void {
    if (!this.#inputs.get(node)?.some((reach) => reach.isTestOnly === isTestOnly))
      append(this.#inputs, node, { node, cause, how: "uses", isTestOnly, distance: 0 });
  }

  /** A change to a conduit that no package uses is not explained by that. */
  #isUsed(node: Package): boolean {
    if (node.role === "package") return true;
    if (!this.#leadsToPackage.has(node)) {
      this.#leadsToPackage.set(node, false);
      this.#leadsToPackage.set(node, this.links.usersOf.get(node)?.some(({ user }) => this.#isUsed(user)) ?? false);
    }
    return this.#leadsToPackage.get(node)!;
  }
}
