// Reads a changelog's style and its versions from its parsed headings.
import { detectMarkup, type Heading, readHeadings, rstHeadings } from "../../base/markup/index.ts";
import type { Style } from "../settings/index.ts";
import { VERSION, type VersionNotes } from "./model.ts";

/** Captures a prefix of at most two words, such as "Version" or the package's name; the versions; and the rest. */
const TITLE = new RegExp(
  String.raw`^((?:\S+ ){0,2}?(?:\S+@|[A-Za-z]\S*[-/](?=v))?)\[?[vV]?(${VERSION}(?:/v?${VERSION})*)\]?(?=[\s:,(]|$)(.*)`,
);
const KEEP_A_CHANGELOG = new RegExp(String.raw`^#+\s+(\[(Unreleased|v?${VERSION})\](?!\()|${VERSION} - \d{4}-)`, "i");
const BARE_VERSION = new RegExp(String.raw`^(#+\s+)?${VERSION}(\s|$)`);
const AZURE_TITLE = new RegExp(String.raw`^(#+\s+)?${VERSION}\s+\(.+\)`);
const AZURE_HEADING = /^(\S+ \(Unreleased\)|Features Added|Bugs Fixed|Other Changes)$/i;
/** The sections of Keep a Changelog and of conventional commits, which also have one for breaking changes. */
const OTHER_STYLES_SECTION = /^(Added|Changed|Fixed|Features|Bug Fixes|BREAKING CHANGES)$/;
/** Some projects give the status on the first line below the heading. */
const STATUS_LINE = /^[*_(]*(?:(Unreleased|Not (?:yet )?released(?: yet)?)|Released:?(?: on)? ([\w ,/-]*\d))[.*_)]*$/i;

export type KnownStyle = Exclude<Style, "auto">;

/** A plain text file, such as NEWS, may have any markup, or only start a line with each version. */
export function readChangelogHeadings(text: string, path: string): Heading[] {
  const headings = readHeadings(text, detectMarkup(path));
  if (!/(^|\/)[^./]+$|\.txt$/i.test(path)) return headings;
  const hasVersions = (found: readonly Heading[]): boolean => found.some((heading) => TITLE.test(heading.text));
  return [headings, rstHeadings(text)].find(hasVersions) ?? readVersionLines(text);
}

function readVersionLines(text: string): Heading[] {
  const headings: Heading[] = [];
  for (const [index, line] of text.split("\n").entries()) {
    const start = line.slice(0, 200).trimEnd();
    const last = headings.at(-1);
    if (/^\w/.test(start) && TITLE.test(start))
      headings.push({ level: 2, text: start, line: index + 1, hasContent: false });
    else if (last && start !== "") last.hasContent = true;
  }
  return headings;
}

/** `lines` are needed because a heading's text has lost its brackets and links. */
export function detectStyle(headings: readonly Heading[], lines: readonly string[]): KnownStyle {
  const written = ({ line }: Heading): string => lines[line - 1]!.trim();
  if (hasAzureMarks(headings, written)) return "azure";
  return headings.some(({ line }) => KEEP_A_CHANGELOG.test(lines[line - 1]!)) ? "keep-a-changelog" : "plain";
}

function hasAzureMarks(headings: readonly Heading[], written: (heading: Heading) => string): boolean {
  let isUnderBareVersion = false;
  for (const heading of headings) {
    if (TITLE.test(heading.text)) isUnderBareVersion = BARE_VERSION.test(written(heading));
    if (isUnderBareVersion && AZURE_HEADING.test(heading.text)) return true;
  }
  // Other styles have this title and this section too, so they count only beside entries in Azure's form.
  const entries = headings.filter(({ text }) => TITLE.test(text));
  const inAzureForm = entries.filter((entry) => AZURE_TITLE.test(written(entry)));
  const hasSection = (name: RegExp): boolean => headings.some(({ text }) => name.test(text));
  if (/^Release History$/i.test(headings[0]?.text ?? ""))
    return inAzureForm.length > 0 || entries.length === 0 || hasSection(AZURE_HEADING);
  const isAllAzure = entries.length > 0 && inAzureForm.length === entries.length;
  return isAllAzure && hasSection(/^Breaking Changes$/i) && !hasSection(OTHER_STYLES_SECTION);
}

export function parseNotes(headings: readonly Heading[], lines: readonly string[], style: KnownStyle): VersionNotes[] {
  const versions: VersionNotes[] = [];
  const above: Heading[] = [];
  let versionLevel = Infinity;
  for (const [index, heading] of headings.entries()) {
    const { text, level, line } = heading;
    while ((above.at(-1)?.level ?? 0) >= level) above.pop();
    const [, prefix = "", joined, rest = ""] = TITLE.exec(text) ?? [];
    // The document's title is left out: it may be the name of one package among several.
    if (joined === undefined && index > 0) above.push(heading);
    // Below a version's heading, "Upgrade to 2.0" is a section, whereas a bare version is a patch release.
    if (joined === undefined || (prefix !== "" && level > versionLevel)) continue;
    versionLevel = level;
    const shared = {
      status: parseStatus(rest) || findStatusLine(lines, line),
      labels: [prefix.trim(), ...above.map((each) => each.text)],
      isJoint: joined.includes("/"),
      ...readBody(headings, index, style),
    };
    for (const version of joined.split(/\/v?/)) versions.push({ version, ...shared });
  }
  return versions;
}

function findStatusLine(lines: readonly string[], titleLine: number): string {
  // Blank lines and the title's underline have no letter or digit.
  const first = lines.slice(titleLine, titleLine + 4).find((line) => /[a-z\d]/i.test(line));
  const [, unreleased, date = ""] = STATUS_LINE.exec(first?.trim().slice(0, 80) ?? "") ?? [];
  return unreleased ? "Unreleased" : date;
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
