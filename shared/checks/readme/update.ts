import { readFileSync } from "node:fs";
import type { Environment } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { decodeText, encodeLike, withoutItems, writeAtomically } from "../../base/files/index.ts";
import { count } from "../../base/text/index.ts";
import { checkoutAround, Git } from "../../repository/git/index.ts";
import { type DocsCheckOptions, surveyAndCheck } from "./check.ts";
import { locateSettings, resolveScope } from "./scope.ts";
import { Survey } from "./survey.ts";

/** Removes the known issues that excuse nothing, and leaves the rest of the file as it is. Gives a sentence that says so. */
export async function removeStaleIssues(options: DocsCheckOptions): Promise<string> {
  const scope = resolveScope(options);
  const { path, shownAs } = locateSettings(options, scope);
  if (await isSparseCheckout(scope.root, options.env))
    throw new InputError(
      "In a sparse checkout, known issues that are still needed would look stale. Check out everything.",
      { path: shownAs },
    );
  const { stale } = await surveyAndCheck(scope, (onReadme) => Survey.load(options, scope, onReadme), {
    target: options.target ?? "all",
  });
  if (stale.length === 0) return `Every known issue in ${shownAs} still excuses something.`;
  const bytes = readFileSync(path);
  const text = withoutItems(decodeText(bytes), new Set(stale.map(({ offset }) => offset)));
  writeAtomically(path, encodeLike(bytes, text));
  return `Removed ${count(stale.length, "stale known issue")} from ${shownAs}.`;
}

async function isSparseCheckout(root: string, env: Environment = process.env): Promise<boolean> {
  if (!checkoutAround(root)) return false;
  const missing = await new Git(root, env).filesNotCheckedOut();
  return missing.length > 0;
}
