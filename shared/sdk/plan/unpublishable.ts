import { isWithin, parentOf } from "../../base/files/index.ts";
import { listOf } from "../../base/text/index.ts";
import { SDK_FILE } from "../config/index.ts";
import { isInputOf } from "./defined.ts";
import type { SpecPlan } from "./plan.ts";
import type { SpecConfig } from "./spec-config.ts";

const SPEC_FILE = /\.(json|ya?ml|tsp|proto|md)$/i;
const TOOL_OUTPUT = /(^|\/)(node_modules|tsp-output)\/|(^|\/)package(-lock)?\.json$/;

/** Why what is generated from these configs would not be the commit's own code, if it would not. `work` is the work folder's place in the checkout. */
export function whyUnpublishable(
  { uncommitted, isTrial, repoConfig }: SpecPlan,
  sdkName: string,
  configs: readonly SpecConfig[],
  work: string | undefined,
): string | undefined {
  const definition = repoConfig.definitions.get(sdkName);
  if (definition && isTrial) return `the ${SDK_FILE} used is not the default branch's`;
  // Specs refer to shared ones in other folders.
  const isInput = (path: string): boolean =>
    definition
      ? path !== SDK_FILE && isInputOf(definition, path)
      : configs.some((config) => isWithin(parentOf(config.path), path)) ||
        (path.startsWith("specification/") && SPEC_FILE.test(path));
  const edited = uncommitted.filter(
    (path) => isInput(path) && !TOOL_OUTPUT.test(path) && !(work && isWithin(work, path)),
  );
  return edited.length > 0 ? `the spec has changes that are not committed, in ${listOf(edited, "and", 5)}` : undefined;
}
