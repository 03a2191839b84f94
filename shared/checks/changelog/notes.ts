// Whether a pull request has written a release note for a package.
import { decodeText, isWithin, nameOf, parentOf, parseDocument } from "../../base/files/index.ts";
import { DELETED, type Difference, type Git } from "../../repository/git/index.ts";
import { tryReading } from "../../repository/packages/index.ts";

import { Changelog } from "./changelog.ts";
import { parseDate } from "./dates.ts";
import type { ChangedPackage, VersionNotes } from "./model.ts";

const CHANGESET = /(^|\/)\.changeset\/(?!README)[^/]+\.md$/i;
/** The change files of Rush and of Beachball. */
const CHANGE_FILE = /(^|\/)(common\/changes\/.+|change\/[^/]+)\.json$/;
/** The usual folders of towncrier, scriv, reno and changie. */
const FRAGMENT_FOLDER = /(^|\/)(newsfragments|changelog\.d|releasenotes\/notes|\.changes\/unreleased)$/;
/** These may hold anything, so a file in them must have towncrier's form of name: `123.bugfix.rst`. */
const POSSIBLE_FRAGMENT = /(^|\/)(news|changes|changelog)\/[\w+-]+\.[a-z]+(\.\d+)?\.(md|rst|txt)$/i;
const DAY_MS = 24 * 60 * 60 * 1000;

/** Whether a file is a release note that waits to be gathered into the changelog. */
export function isFragment(path: string, namedFolder?: string): boolean {
  if (/^(\.|_?template|readme)/i.test(nameOf(path))) return false;
  return parentOf(path) === namedFolder || FRAGMENT_FOLDER.test(parentOf(path)) || POSSIBLE_FRAGMENT.test(path);
}

/** The files of a pull request that may hold notes, before and after. */
export class WrittenNotes {
  private constructor(
    private readonly texts: ReadonlyMap<string, { before: string; after: string }>,
    private readonly packageFolders: readonly string[],
  ) {}

  static async read(
    git: Git,
    changes: readonly Difference[],
    packages: readonly ChangedPackage[],
    packageFolders: readonly string[],
  ): Promise<WrittenNotes> {
    const mayHoldNotes = (path: string): boolean =>
      CHANGESET.test(path) ||
      CHANGE_FILE.test(path) ||
      packages.some(({ changelog, fragmentFolder }) => path === changelog || isFragment(path, fragmentFolder));
    const files = changes.filter(({ path, mode }) => mode !== DELETED && mayHoldNotes(path));
    const objects = await git.readObjects(files.flatMap(({ formerBlob, blob }) => [formerBlob, blob]));
    const texts = objects.map((object) => (object ? decodeText(object.content) : ""));
    const byPath = files.map(({ path }, i) => [path, { before: texts[2 * i]!, after: texts[2 * i + 1]! }] as const);
    return new WrittenNotes(new Map(byPath), packageFolders);
  }

  isChanged(path: string): boolean {
    return this.texts.has(path);
  }

  /** Whether a changeset, a change file or a fragment was written for the package. */
  hasFragment(item: ChangedPackage): boolean {
    return [...this.texts].some(([path, { after }]) => {
      if (CHANGESET.test(path)) return listChangesetPackages(after, path).includes(item.name);
      if (CHANGE_FILE.test(path)) return listChangeFilePackages(after).includes(item.name);
      return isFragment(path, item.fragmentFolder) && /\S/.test(after) && this.#serves(path, item);
    });
  }

  /** Whether a line was added to the changelog, other than under a version that had been released. */
  hasNewLine({ changelog: path, name, version }: ChangedPackage, allNames: ReadonlySet<string>): boolean {
    const texts = this.texts.get(path);
    if (!texts) return false;
    const before = Changelog.parse(texts.before, path).ofPackage(name, allNames);
    const after = Changelog.parse(texts.after, path).ofPackage(name, allNames);
    const isOpen = (notes: VersionNotes): boolean => {
      const earlier = before.versions.find((each) => each.version === notes.version);
      return !earlier || isStillOpen(earlier, notes.version === version || earlier === before.versions[0]);
    };
    return listAddedLines(before, after).some((line) => {
      const entryLine = after.file.allVersions.findLast((notes) => notes.line <= line)?.line;
      if (entryLine === undefined) return isNoteAboveEntries(after, line);
      return after.versions.some((notes) => notes.line === entryLine && isOpen(notes));
    });
  }

  /** A fragment serves the package whose folder holds it, and those that share a changelog from there. */
  #serves(path: string, { folder, changelog, fragmentFolder }: ChangedPackage): boolean {
    if (parentOf(path) === fragmentFolder) return true;
    const isInOtherPackage = this.packageFolders.some(
      (other) => other !== folder && other !== parentOf(changelog) && isWithin(other, path) && !isWithin(other, folder),
    );
    return !isInOtherPackage && (isWithin(folder, path) || isWithin(parentOf(changelog), path));
  }
}

function listChangesetPackages(text: string, path: string): string[] {
  const [, frontMatter = "", summary = ""] = /^\s*---[ \t]*\n([^]*?\n)?---([^]*)/.exec(text) ?? [];
  const root = tryReading(() => parseDocument(frontMatter, `${path}.yml`).root).value;
  return root?.kind === "map" && /\S/.test(summary) ? [...root.entries.keys()] : [];
}

function listChangeFilePackages(text: string): string[] {
  return Array.from(text.matchAll(/"packageName"\s*:\s*"([^"]+)"/g), (match) => match[1]!);
}

/** A release is prepared by dating its entry, so one whose date has not passed still takes notes. */
function isStillOpen({ status }: VersionNotes, isCurrent: boolean): boolean {
  const date = parseDate(status);
  return date === undefined ? isCurrent || /unreleased/i.test(status) : date + DAY_MS > Date.now();
}

/** The numbers of the lines with words in them that the earlier text lacks. Headings and link definitions are no notes. */
function listAddedLines(before: Changelog, after: Changelog): number[] {
  const tidy = (line: string): string => line.replace(/\s+/g, " ").trim();
  const copiesLeft = new Map<string, number>();
  for (const line of before.file.lines.map(tidy)) copiesLeft.set(line, (copiesLeft.get(line) ?? 0) + 1);
  const headingLines = new Set(after.file.headings.map(({ line }) => line));
  const earlierVersions = new Set(before.file.allVersions.map(({ version }) => version));
  // Naming a release is a note about what lies under its heading.
  for (const { version, line, isBlank } of after.versions)
    if (!earlierVersions.has(version) && !isBlank) headingLines.delete(line);

  const added: number[] = [];
  // From the bottom up, so that of two equal lines the upper one is the new one.
  for (const [index, line] of [...after.file.lines.map(tidy).entries()].reverse()) {
    const copies = copiesLeft.get(line) ?? 0;
    copiesLeft.set(line, copies - 1);
    const hasWords = /[\p{L}\d]/u.test(line) && !/^(\[[^\]]+\]: |<!--)/.test(line);
    if (copies <= 0 && hasWords && !headingLines.has(index + 1)) added.push(index + 1);
  }
  return added;
}

/** Above the first version, a note is an item of a list, or lies under a heading such as "Unreleased". */
function isNoteAboveEntries({ file: { headings, lines } }: Changelog, line: number): boolean {
  const heading = headings.findLast((each) => each.line < line);
  const isUnderTitle = heading === undefined || (heading === headings[0] && !/unreleased/i.test(heading.text));
  return !isUnderTitle || /^\s*[-*+] /.test(lines[line - 1]!);
}
