import type { Finding } from "../findings/index.ts";
import type { Style } from "../settings/index.ts";
import type { Changelog } from "./changelog.ts";
import { looksLikeDate, parseDate } from "./dates.ts";
import type { Problem } from "./model.ts";
import { checkIsNewest, findReleaseProblems } from "./release-rules.ts";

export interface RuleOptions {
  /** Apply the release rules even when the entry has no date. No known issue excuses a release's entry. */
  readonly forRelease?: boolean;
  /** How entries are written. Default: that of the settings, or else `auto`, which goes by the file. */
  readonly style?: Style;
  /** Default: the nearest .docsettings.yml, if there is one. */
  readonly settingsPath?: string;
}

/** Checks one version's notes. A date as their status makes them a release. */
export function findVersionProblems(
  changelog: Changelog,
  version: string,
  { forRelease = false }: RuleOptions,
): { problems: Problem[]; isRelease: boolean } {
  const notes = changelog.findNotes(version);
  if (!notes) {
    const isExcused = changelog.mayLack(version) && !forRelease;
    return { problems: isExcused ? [] : [changelog.describeMissing(version)], isRelease: forRelease };
  }
  const isRelease = forRelease || parseDate(notes.status) !== undefined || looksLikeDate(notes.status);
  const problems = [
    ...changelog.findMistakes(notes),
    ...(isRelease ? findReleaseProblems(notes, changelog) : []),
    ...(forRelease ? checkIsNewest(notes, changelog) : []),
  ];
  return { problems, isRelease };
}

export function toError(path: string, { rule, line, message }: Problem): Finding {
  return { rule, severity: "error", path, line, column: 1, message };
}

export function missingChangelog(path: string): Finding {
  return { rule: "changelog-missing", severity: "error", path, message: "There is no changelog here." };
}
