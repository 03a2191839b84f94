// How known issues are written into the settings.
import { byCodePoint, defuseJson } from "../../base/text/index.ts";
import type { Mistake } from "../settings/index.ts";

export const KNOWN_ISSUES_COMMENT =
  "These do not fail the checks. `engsys docs init --update` removes those that are mended.";

/** JSON is valid YAML, and quotes any text safely. */
export const toYamlText = (text: string): string => defuseJson(JSON.stringify(text));

/** One item of `known_issues` for each distinct mistake, in the order of their paths. */
export function formatKnownIssues(mistakes: readonly (Mistake & { readonly reason?: string })[]): string[] {
  const items = mistakes.map(({ path, rule, subject, reason }) => {
    const fields = [`path: ${toYamlText(path || ".")}`, `rule: ${rule}`];
    if (subject !== undefined) fields.push(`subject: ${toYamlText(subject)}`);
    if (reason) fields.push(`reason: ${toYamlText(reason)}`);
    return `{ ${fields.join(", ")} }`;
  });
  return [...new Set(items)].sort(byCodePoint);
}
