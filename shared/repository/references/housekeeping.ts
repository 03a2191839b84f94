const PROSE_OR_IMAGE = /\.(md|markdown|mdx|rst|adoc|asciidoc|png|jpe?g|gif|svg|webp|ico|pdf)$/i;
const NAMED =
  /(^|\/)((LICEN[CS]E|COPYING|COPYRIGHT|NOTICE|THIRD[-_]?PARTY[-_]?NOTICES?|README|AUTHORS|CONTRIBUTORS|MAINTAINERS|CHANGELOG|CHANGES|PATENTS)([-_][\w-]+)?(\.txt)?|CODEOWNERS|OWNERS|CITATION\.cff|\.mailmap|\.git-blame-ignore-revs)$/i;
const OF_THE_FORGE =
  /^\.(github|gitlab|azuredevops)\/((ISSUE|PULL_REQUEST|DISCUSSION)_TEMPLATES?\b|(FUNDING|dependabot|labeler)\.ya?ml$|renovate\.json5?$)|^(\.vscode|\.idea|\.run)\/|^renovate\.json5?$/i;

/** The change files of Changesets, Rush, Beachball, Yarn, towncrier and their like. */
const RELEASE_NOTE =
  /(^|\/)(\.changeset\/|\.changes\/|common\/changes\/|\.yarn\/versions\/|newsfragments\/|changelog\.d\/|releasenotes\/notes\/)|^change\/[^/]+\.json$|(^|\/)(changes|changelog|news)\/[\w+-]+\.(feature|bugfix|doc|removal|misc)\b/;

export function isProse(path: string): boolean {
  return PROSE_OR_IMAGE.test(path) || NAMED.test(path);
}

/** Prose, images, licences, release notes and the settings of forges and editors: what no build reads unless it is named. */
export function isHousekeeping(path: string): boolean {
  return isProse(path) || OF_THE_FORGE.test(path) || RELEASE_NOTE.test(path);
}
