// Reads a changelog's style and its versions from its parsed headings.
import type { Heading } from "../../base/markup/index.ts";
import { type Style, VERSION, type VersionNotes } from "./model.ts";

/** Captures a prefix of at most two words, such as "Version" or the package's name; the version; and the rest. */
const TITLE = new RegExp(String.raw`^((?:\S+ ){0,2}?(?:\S+@)?)\[?[vV]?(${VERSION})\]?(?=[\s:,(]|$)(.*)`);
const KEEP_A_CHANGELOG = new RegExp(String.raw`^#+\s+(\[(Unreleased|v?${VERSION})\](?!\()|${VERSION} - \d{4}-)`, "i");
const BARE_VERSION = new RegExp(String.raw`^(#+\s+)?${VERSION}(\s|$)`);
const AZURE_HEADING = /^(\S+ \(Unreleased\)|Features Added|Bugs Fixed|Other Changes)$/i;

export type KnownStyle = Exclude<Style, "auto">;

/** `lines` are needed because a heading's text has lost its brackets and links. */
export function detectStyle(headings: readonly Heading[], lines: readonly string[]): KnownStyle {
  if (/^Release History$/i.test(headings[0]?.text ?? "")) return "azure";
  let isUnderBareVersion = false;
  for (const { text, line } of headings) {
    if (TITLE.test(text)) isUnderBareVersion = BARE_VERSION.test(lines[line - 1]!.trim());
    if (isUnderBareVersion && AZURE_HEADING.test(text)) return "azure";
  }
  return headings.some(({ line }) => KEEP_A_CHANGELOG.test(lines[line - 1]!)) ? "keep-a-changelog" : "plain";
}

export function parseNotes(headings: readonly Heading[], style: KnownStyle): VersionNotes[] {
  const versions: VersionNotes[] = [];
  let versionLevel = Infinity;
  for (const [index, { text, level }] of headings.entries()) {
    const [, prefix, version, rest = ""] = TITLE.exec(text) ?? [];
    if (version === undefined) continue;
    // Below a version's heading, "Upgrade to 2.0" is a section, whereas a bare version is a patch release.
    if (prefix !== "" && level > versionLevel) continue;
    versionLevel = level;
    versions.push({ version, status: parseStatus(rest), ...readBody(headings, index, style) });
  }
  return versions;
}

/** The status is the text in parentheses, or else all that follows the version and its separator. */
function parseStatus(afterVersion: string): string {
  const inParentheses = /\(([^()]*)\)/.exec(afterVersion)?.[1];
  return (inParentheses ?? afterVersion.replace(/\[YANKED\]/i, "").replace(/^[\s:,/\u2013\u2014-]+/, "")).trim();
}

/** Reads what lies under the heading at `index`, up to the next heading of its level or above, or the next version. */
export function readBody(
  headings: readonly Heading[],
  index: number,
  style: KnownStyle,
): Pick<VersionNotes, "line" | "sections" | "isBlank"> {
  const title = headings[index]!;
  const endsBody = ({ level, text }: Heading): boolean =>
    level <= title.level || (style !== "azure" && startsWithVersion(text));
  let end = index + 1;
  while (end < headings.length && !endsBody(headings[end]!)) end++;

  const below = headings.slice(index + 1, end);
  const sections = below.map(({ text, line, hasContent, level }, i) => {
    const hasSubsection = (below[i + 1]?.level ?? 0) > level;
    return { name: text, line, isBlank: !hasContent && !hasSubsection };
  });
  return { line: title.line, sections, isBlank: ![title, ...below].some(({ hasContent }) => hasContent) };
}

function startsWithVersion(text: string): boolean {
  const prefix = TITLE.exec(text)?.[1];
  return prefix === "";
}
