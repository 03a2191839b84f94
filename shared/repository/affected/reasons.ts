import { nameOfPackage, type Package } from "../packages/index.ts";
import type { Reach } from "./spread.ts";

const MOST_HOPS_TOLD = 6;

/** The way from the change to a node, the node itself first. It stops after `most` nodes. */
export function wayTo(reach: Reach, most = Infinity): Reach[] {
  const way: Reach[] = [];
  for (let hop: Reach | undefined = reach; hop && way.length < most; hop = hop.via) way.push(hop);
  return way;
}

export const labelNode = (node: Package): string => (node.role === "auxiliary" ? node.manifest : nameOfPackage(node));

function describeHop({ node, how, isTestOnly, via, reference }: Reach): string {
  const name = labelNode(node);
  if (reference) return `, which ${reference}`;
  if (how === "changed" || node.isPath) return "";
  if (how === "surrounds") return `, a loose file that ${name} may read`;
  if (how === "assumed") return `, which ${name} may need`;
  if (via?.node.role === "tests" && node.role === "package") return `, which tests ${name}`;
  if (via?.node.role === "auxiliary" && !via.node.workspace && via.isTestOnly) return `, whose tools serve ${name}`;
  const part = isTestOnly && node.role === "package" ? "the tests of " : "";
  return `, ${how === "uses" ? "used" : "needed"} by ${part}${name}`;
}

/** Such as "Cargo.lock: serde 1.0.1 to 1.0.2, used by a, needed by b". Of a long way only the end is told. */
export function reasonFor(reach: Reach): string {
  const way = wayTo(reach, MOST_HOPS_TOLD).reverse();
  const { via, how, node } = way[0]!;
  const hops = way.map(describeHop).join("");
  if (via) return `${reach.cause}, ...${hops}`;
  const isInAnother =
    how === "changed" && way.length > 1 && reach.cause.endsWith(" changed") && node.role !== "auxiliary";
  return isInAnother ? `${reach.cause} in ${nameOfPackage(node)}${hops}` : `${reach.cause}${hops}`;
}
