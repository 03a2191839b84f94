import { readFileSync } from "node:fs";
import { InputError } from "../../base/diagnostics/index.ts";
import { decodeText, displayPath, encodeLike, withoutItems, writeAtomically } from "../../base/files/index.ts";
import { count } from "../../base/text/index.ts";
import { checkoutAround, Git } from "../../repository/git/index.ts";
import { type DocsCheckOptions, surveyAndCheck } from "./check.ts";
import { resolveScope } from "./scope.ts";
import { settingsPathOf, Survey } from "./survey.ts";

/** Removes the known issues that excuse nothing, and leaves the rest of the file as it is. Gives a sentence that says so. */
export async function removeStaleIssues(options: DocsCheckOptions): Promise<string> {
  const scope = resolveScope(options);
  const path = settingsPathOf(options, scope);
  const shownAs = displayPath(options.cwd ?? process.cwd(), path);
  if (
    checkoutAround(scope.root) &&
    (await new Git(scope.root, options.env ?? process.env).filesNotCheckedOut()).length > 0
  )
    throw new InputError(
      "In a sparse checkout, known issues that are still needed would look stale. Check out everything.",
      { path: shownAs },
    );
  const { stale } = await surveyAndCheck(scope, (onReadme) => Survey.of(options, scope, onReadme), {
    target: options.target ?? "all",
  });
  if (stale.length === 0) return `Every known issue in ${shownAs} still excuses something.`;
  const bytes = readFileSync(path);
  writeAtomically(path, encodeLike(bytes, withoutItems(decodeText(bytes), new Set(stale.map(({ offset }) => offset)))));
  return `Removed ${count(stale.length, "stale known issue")} from ${shownAs}.`;
}
