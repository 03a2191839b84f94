import validateOutput from "#validators/install-instruction-output";
import { nameOf } from "../../../base/files/index.ts";
import { stagedName } from "../build/build-step.ts";
import type { Context } from "../run/step-context.ts";
import { factsOf, forEachPackage } from "../packages/for-each-package.ts";
import { exportChanges } from "./export-changes.ts";
import { exchangeWithScript } from "../scripts/run-script.ts";
import { installInstructionInput } from "../scripts/script-inputs.ts";

/** Runs the install instruction script for each package. As the last step, it then exports what publishing needs. */
export async function installInstructions(context: Context): Promise<void> {
  const script = context.config.installInstruction;
  await forEachPackage(context, {
    step: "install-instructions",
    files: script ? "writes" : "none",
    async run(own, item) {
      if (!script) return {};
      const artifacts = (factsOf(item).artifactPaths ?? []).map(nameOf);
      const exchange = await exchangeWithScript(own, script, "installInstruction", {
        ...installInstructionInput(own, stagedName(item)),
        packageName: item.name,
        artifacts,
      });
      if (!exchange.succeeded) return {};
      const { full, lite } = exchange.check(exchange.document()!, validateOutput) as {
        full: string;
        lite?: string | null;
      };
      return { instructions: { full, lite: lite ?? undefined } };
    },
  });
  await exportChanges(context);
}
