import type { SpecConfig } from "../../plan/index.ts";
import { changeCheckout, checkOutTree } from "../packages/pass-trees.ts";
import type { Context } from "../run/step-context.ts";
import { type Exchange, exchangeWithScript } from "../scripts/exchange.ts";
import { type ListedPackage, readListedPackages } from "../scripts/generate-output.ts";
import { generateInput } from "../scripts/script-inputs.ts";
import { describeOutputPackage, withEmptyOutput } from "./output-folder.ts";

export interface GenerateCall {
  /** Undefined when the script left no usable output. */
  readonly listed?: ListedPackage[];
  /** The files that the script left. */
  readonly tree: string;
  readonly succeeded: boolean;
}

/** Calls the generate script on the files that init left. */
export async function callGenerateScript(
  context: Context,
  configs: readonly SpecConfig[],
  { isDryRun } = { isDryRun: false },
): Promise<GenerateCall> {
  const { recorder } = context;
  await checkOutTree(context, context.baseline);
  const { result: exchange, tree } = await changeCheckout(context, () =>
    recorder.recordFailure(() => runGenerateScript(context, configs, isDryRun)),
  );
  if (!exchange) return { tree, succeeded: false };
  const listed = await recorder.recordFailure(() => listPackages(context, exchange, isDryRun));
  return { listed, tree, succeeded: exchange.succeeded };
}

function runGenerateScript(context: Context, configs: readonly SpecConfig[], isDryRun: boolean): Promise<Exchange> {
  const { generate, definition } = context.config;
  const run = (): Promise<Exchange> =>
    exchangeWithScript(context, generate, "generate", generateInput(context, configs, isDryRun));
  return definition ? withEmptyOutput(context, definition, run) : run();
}

async function listPackages(
  context: Context,
  exchange: Exchange,
  isDryRun: boolean,
): Promise<ListedPackage[] | undefined> {
  const { parseGenerateOutput, definition } = context.config;
  if (parseGenerateOutput || isDryRun) {
    // A script that failed has already said why, so its missing output is not reported as a second error.
    const output = exchange.succeeded ? exchange.readOutput() : exchange.readOutputIfAny();
    return output && readListedPackages(exchange, output);
  }
  if (!exchange.succeeded) return undefined;
  // With neither an output nor a definition, the file search finds all the packages.
  return definition ? [await describeOutputPackage(context, definition)] : [];
}
