import validateOutput from "#validators/install-instruction-output";
import { nameOf } from "../../../base/files/index.ts";
import { forEachPackage } from "../packages/for-each-package.ts";
import { collectFacts, stagedName } from "../packages/package-state.ts";
import type { PackageFacts, PackageState } from "../run/run-state.ts";
import type { Context } from "../run/step-context.ts";
import { exchangeWithScript } from "../scripts/exchange.ts";
import { installInstructionInput } from "../scripts/script-inputs.ts";
import { exportChanges } from "./export-changes.ts";

/** Runs the install instruction script for each package. As the last step, it then exports what publishing needs. */
export async function installInstructions(context: Context): Promise<void> {
  await forEachPackage(context, {
    step: "install-instructions",
    files: context.config.installInstruction ? "writes" : "none",
    run: writeInstructions,
  });
  await exportChanges(context);
}

async function writeInstructions(context: Context, item: PackageState): Promise<PackageFacts> {
  const script = context.config.installInstruction;
  if (!script) return {};
  const { artifactPaths = [] } = collectFacts(item);
  const exchange = await exchangeWithScript(context, script, "installInstruction", {
    ...installInstructionInput(context, stagedName(item)),
    packageName: item.name,
    artifacts: artifactPaths.map(nameOf),
  });
  if (!exchange.succeeded) return {};
  const output = exchange.check(exchange.readOutput(), validateOutput) as { full: string; lite?: string | null };
  return { instructions: { full: output.full, lite: output.lite ?? undefined } };
}
