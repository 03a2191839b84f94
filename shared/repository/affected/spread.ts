import { append } from "../../base/collections/index.ts";
import type { Links, Package, Use } from "../packages/index.ts";

/** How a change gets to a node. */
export interface Reach {
  readonly node: Package;
  /** Only the node's tests and tools see the change. */
  readonly isTestOnly: boolean;
  /** The change itself, such as "Cargo.lock: serde 1.0.1 to 1.0.2". */
  readonly cause: string;
  /** The changed file that the cause is in, if it is in one. */
  readonly file?: string;
  /**
   * `changed`: the node holds the change. `uses`: it is built from it. `surrounds`: the change is a loose file in its
   * folder. Otherwise it comes along an edge from `via`.
   */
  readonly how: "changed" | "uses" | "surrounds" | "needs" | "assumed";
  readonly via?: Reach;
  /** Where the edge from `via` is written, when a reference makes it. */
  readonly reference?: string;
  /** How many packages the change passed on its way here. */
  readonly distance: number;
}

export interface Spread {
  /** For each node that the change gets to, a way with the fewest packages on it. */
  readonly reached: ReadonlyMap<Package, Reach>;
  /** The nodes whose build sees the change, and not only their tests. */
  readonly rebuilt: ReadonlySet<Package>;
}

/** Follows changes along build edges to any distance, and along a test-only edge for one last step. */
export function spread(seeds: readonly Reach[], links: Links): Spread {
  const takeAssumers = assumerFinder(links);
  const reached = new Map<Package, Reach>();
  const rebuilt = new Set<Package>();
  const byDistance: Reach[][] = [[], []];
  for (const seed of seeds) byDistance[seed.distance]!.push(seed);

  function passOn(reach: Reach): void {
    const { node, cause, file } = reach;
    const isPackage = node.role === "package" && links.isNode(node);
    const endsInTests = isPackage && reach.isTestOnly;
    const distance = reach.distance + Number(isPackage);
    const follow = ({ user, isTestOnly, reference }: Use, how: Reach["how"]): void => {
      const next = { node: user, cause, file, how, via: reach, reference, distance };
      byDistance[distance] ??= [];
      byDistance[distance].push({ ...next, isTestOnly: isTestOnly || (reach.isTestOnly && !isPackage) });
    };
    for (const use of links.usersOf.get(node) ?? []) if (!endsInTests || use.usesTests) follow(use, "needs");
    if (!reach.isTestOnly) for (const use of takeAssumers(node)) follow(use, "assumed");
  }

  // Both loops also reach what they add.
  for (const level of byDistance) {
    for (const reach of level) {
      const { node, isTestOnly } = reach;
      if (isTestOnly ? reached.has(node) : rebuilt.has(node)) continue;
      if (!isTestOnly) rebuilt.add(node);
      if (!reached.has(node)) reached.set(node, reach);
      passOn(reach);
    }
  }
  return { reached, rebuilt };
}

/** Returns a function that lists a node's assumed users. Each shared list of candidates yields its users only once. */
function assumerFinder({ assumptions }: Links): (node: Package) => Use[] {
  const usersByList = new Map<readonly Package[], Use[]>();
  for (const { user, among } of assumptions) append(usersByList, among, { user, isTestOnly: false });
  const listsByNode = new Map<Package, (readonly Package[])[]>();
  for (const among of usersByList.keys()) for (const node of among) append(listsByNode, node, among);
  return (node) =>
    (listsByNode.get(node) ?? []).flatMap((among) => {
      const users = usersByList.get(among) ?? [];
      usersByList.delete(among);
      return users;
    });
}
