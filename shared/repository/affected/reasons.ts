import { nameOfPackage } from "../packages/index.ts";
import type { Reach } from "./spread.ts";

const MOST_STEPS_TOLD = 6;

/** The way from the change to a node, the node itself first. It stops after `most` steps. */
export function wayTo(reach: Reach, most = Infinity): Reach[] {
  const steps = [reach];
  while (steps.at(-1)!.via && steps.length < most) steps.push(steps.at(-1)!.via!);
  return steps;
}

function wordsFor({ node, how, isTestOnly, via }: Reach): string {
  const name = node.role === "auxiliary" ? node.manifest : nameOfPackage(node);
  if (how === "changed") return "";
  if (how === "assumed") return `, which ${name} may need`;
  if (via?.node.role === "tests" && node.role === "package") return `, which tests ${name}`;
  if (via?.node.role === "auxiliary" && !via.node.workspace && via.isTestOnly) return `, whose tools serve ${name}`;
  return `, ${how === "uses" ? "used" : "needed"} by ${isTestOnly && node.role === "package" ? "the tests of " : ""}${name}`;
}

/** Such as "Cargo.lock: serde 1.0.1 to 1.0.2, used by a, needed by b". Of a long way only the end is told. */
export function reasonFor(reach: Reach): string {
  const steps = wayTo(reach, MOST_STEPS_TOLD).reverse();
  const [{ via, how, node }] = steps as [Reach];
  const place =
    how === "changed" && steps.length > 1 && reach.cause.endsWith(" changed") && node.role !== "auxiliary"
      ? ` in ${nameOfPackage(node)}`
      : "";
  return `${reach.cause}${via ? ", ..." : place}${steps.map(wordsFor).join("")}`;
}
