import { readFileSync } from "node:fs";
import type { Environment } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { decodeText, encodeLike, withItems, withoutItems, writeAtomically } from "../../base/files/index.ts";
import { count, listOf } from "../../base/text/index.ts";
import { checkoutAround, Git } from "../../repository/git/index.ts";
import { locateSettings, resolveScope } from "../settings/index.ts";
import { formatKnownIssues } from "./baseline.ts";
import { type DocsCheckOptions, surveyAndCheck } from "./check.ts";
import { Survey } from "./survey.ts";

/**
 * Removes the known issues that excuse nothing, and replaces each that excuses a whole file by the mistakes that it has
 * today. With `accept`, today's failures are added. The rest of the file stays as it is. Gives a sentence that says so.
 */
export async function updateKnownIssues(options: DocsCheckOptions & { readonly accept?: boolean }): Promise<string> {
  const scope = resolveScope(options);
  const { path, shownAs } = locateSettings(options, scope);
  if (await isSparseCheckout(scope.root, options.env))
    throw new InputError(
      "In a sparse checkout, known issues that are still needed would look stale. Check out everything.",
      { path: shownAs },
    );
  const { survey } = await surveyAndCheck(scope, (onReadme) => Survey.load(options, scope, onReadme), {
    target: options.target ?? "all",
    env: options.env,
  });
  const { judgements } = survey.known;
  const stale = survey.known.findStale(scope.starts);
  const wide = new Set(
    judgements.flatMap(({ excusedBy }) => excusedBy).filter((issue) => issue.wide?.list === "content"),
  );
  const narrowed = judgements
    .filter(({ excusedBy }) => excusedBy.length > 0 && excusedBy.every((issue) => wide.has(issue)))
    .map(({ mistake, excusedBy }) => ({ ...mistake, reason: excusedBy[0]!.reason }));
  const failures = options.accept ? judgements.filter(({ excusedBy }) => excusedBy.length === 0) : [];
  const accepted = formatKnownIssues(failures.map(({ mistake }) => mistake));

  const done = [
    stale.length > 0 && `removed ${count(stale.length, "stale known issue")}`,
    wide.size > 0 && `narrowed ${count(wide.size, "known issue")} to today's mistakes`,
    accepted.length > 0 && `added ${count(accepted.length, "known issue")}`,
  ].filter((part) => part !== false);
  if (done.length === 0) return `Every known issue in ${shownAs} still excuses something.`;
  const bytes = readFileSync(path);
  const kept = withoutItems(decodeText(bytes), new Set([...stale, ...wide].map(({ offset }) => offset)));
  writeAtomically(
    path,
    encodeLike(bytes, withItems(kept, "known_issues", [...formatKnownIssues(narrowed), ...accepted])),
  );
  return `Updated ${shownAs}: ${listOf(done)}.`;
}

async function isSparseCheckout(root: string, env: Environment = process.env): Promise<boolean> {
  if (!checkoutAround(root)) return false;
  const missing = await new Git(root, env).filesNotCheckedOut();
  return missing.length > 0;
}
