const PROSE_OR_IMAGE = /\.(md|markdown|mdx|rst|adoc|asciidoc|png|jpe?g|gif|svg|webp|ico|pdf)$/i;
const PROSE_FILE_NAME =
  /(^|\/)((LICEN[CS]E|COPYING|COPYRIGHT|NOTICE|THIRD[-_]?PARTY[-_]?NOTICES?|README|AUTHORS|CONTRIBUTORS|MAINTAINERS|CHANGELOG|CHANGES|PATENTS)([-_][\w-]+)?(\.txt)?|CODEOWNERS|OWNERS|CITATION\.cff|\.mailmap|\.git-blame-ignore-revs)$/i;
const FORGE_OR_EDITOR_SETTINGS =
  /^\.(github|gitlab|azuredevops)\/((ISSUE|PULL_REQUEST|DISCUSSION)_TEMPLATES?\b|(FUNDING|dependabot|labeler)\.ya?ml$|renovate\.json5?$)|^(\.vscode|\.idea|\.run)\/|^renovate\.json5?$/i;

/** Such as license-check, where LICENSE-MIT is prose. */
const SCRIPT_NAME = /(^|\/)[a-z]+[-_][a-z_-]+$/;
/** The change files of Changesets, Rush, Beachball, Yarn, towncrier and their like. */
const RELEASE_NOTE =
  /(^|\/)(\.changeset\/|\.changes\/|common\/changes\/|\.yarn\/versions\/|newsfragments\/|changelog\.d\/|releasenotes\/notes\/)|^change\/[^/]+\.json$|(^|\/)(changes|changelog|news)\/[\d+][\w+-]*\.(feature|bugfix|doc|removal|misc)\b/;

export function isProse(path: string): boolean {
  return PROSE_OR_IMAGE.test(path) || (PROSE_FILE_NAME.test(path) && !SCRIPT_NAME.test(path));
}

/** Prose, images, licences, release notes and the settings of forges and editors: what no build reads unless it is named. */
export function isHousekeeping(path: string): boolean {
  return isProse(path) || FORGE_OR_EDITOR_SETTINGS.test(path) || RELEASE_NOTE.test(path);
}
