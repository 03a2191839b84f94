import { isWithin, parentOf } from "../../base/files/index.ts";
import { listOf } from "../../base/text/index.ts";
import { SDK_FILE } from "../config/index.ts";

import { runsFromChange } from "./defined.ts";
import type { SpecPlan } from "./plan.ts";
import type { SpecConfig } from "./spec-config.ts";

const SPEC_FILE = /\.(json|ya?ml|tsp|proto|md)$/i;
const TOOL_OUTPUT = /(^|\/)(node_modules|tsp-output)\/|(^|\/)package(-lock)?\.json$/;

/**
 * If code generated from these configs would not be what the commit alone gives, says why.
 * `work` is the work folder's place in the checkout.
 */
export function whyUnpublishable(
  plan: SpecPlan,
  sdkName: string,
  configs: readonly SpecConfig[],
  work: string | undefined,
): string | undefined {
  const inputs = plan.inputs.get(sdkName);
  if (inputs && plan.isTrial) return `the ${SDK_FILE} used is not the default branch's`;
  const isInput = (path: string): boolean => {
    if (inputs) {
      const isUsedSetUp = runsFromChange(plan, sdkName) && (inputs.isTool(path) || inputs.isInOutput(path));
      return path !== SDK_FILE && !inputs.isGenerated(path) && (inputs.isInput(path) || isUsedSetUp);
    }
    if (configs.some((config) => isWithin(parentOf(config.path), path))) return true;
    // Specs refer to shared ones in other folders.
    return path.startsWith("specification/") && SPEC_FILE.test(path);
  };
  const isOutput = (path: string): boolean => TOOL_OUTPUT.test(path) || Boolean(work && isWithin(work, path));
  const edited = plan.uncommitted.filter((path) => isInput(path) && !isOutput(path));
  return edited.length > 0 ? `the spec has changes that are not committed, in ${listOf(edited, "and", 5)}` : undefined;
}
