import { append } from "../../base/collections/index.ts";
import { type Links, type Package, type Use } from "../packages/index.ts";

/** How a change gets to a node. */
export interface Reach {
  readonly node: Package;
  /** Only the node's tests and tools see the change. */
  readonly isTestOnly: boolean;
  /** The change itself, such as "Cargo.lock: serde 1.0.1 to 1.0.2". */
  readonly cause: string;
  /** `changed`: the node holds the change. `uses`: it is built from it. Otherwise it comes along an edge from `via`. */
  readonly how: "changed" | "uses" | "needs" | "assumed";
  readonly via?: Reach;
  /** How many packages the change passed on its way here. */
  readonly distance: number;
}

/**
 * Follows changes along build edges to any distance, and along a test-only edge for one last step.
 * Each node gets a way with the fewest packages on it.
 */
export function spread(seeds: readonly Reach[], links: Links): Map<Package, Reach> {
  // A group of assumptions holds as soon as any node that it is about is reached.
  const assumers = new Map<readonly Package[], Use[]>();
  for (const { user, among } of links.assumptions) append(assumers, among, { user, isTestOnly: false });
  const groupsOf = new Map<Package, (readonly Package[])[]>();
  for (const among of assumers.keys()) for (const node of among) append(groupsOf, node, among);

  const reached = new Map<Package, Reach>();
  const [seenByBuild, seenByTests] = [new Set<Package>(), new Set<Package>()];
  const levels: Reach[][] = [];
  const add = (reach: Reach): void => void (levels[reach.distance] ??= []).push(reach);
  seeds.forEach(add);
  // Both loops also reach what they add.
  for (const level of levels as (Reach[] | undefined)[]) {
    for (const reach of level ?? []) {
      const { node, isTestOnly, cause } = reach;
      if (seenByBuild.has(node) || (isTestOnly && seenByTests.has(node))) continue;
      (isTestOnly ? seenByTests : seenByBuild).add(node);
      if (!reached.has(node)) reached.set(node, reach);
      if (isTestOnly && node.role === "package") continue;

      const distance = reach.distance + Number(node.role === "package");
      const follow = (uses: readonly Use[] | undefined, how: Reach["how"]): void =>
        uses?.forEach((use) =>
          add({ node: use.user, isTestOnly: isTestOnly || use.isTestOnly, cause, how, via: reach, distance }),
        );
      follow(links.usersOf.get(node), "needs");
      for (const among of isTestOnly ? [] : (groupsOf.get(node) ?? [])) {
        follow(assumers.get(among), "assumed");
        assumers.delete(among);
      }
    }
  }
  return reached;
}
