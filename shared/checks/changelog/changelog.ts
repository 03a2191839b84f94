// The one reader of changelogs, for both the docs scan and the release check.
import { detectMarkup, type Heading, type Markup } from "../../base/markup/index.ts";
import { quote } from "../../base/text/index.ts";
import type { Style } from "../settings/index.ts";
import { parseAzureNotes, sectionLevel } from "./azure-notes.ts";
import { isImpossibleDate } from "./dates.ts";
import { detectStyle, type KnownStyle, parseNotes, readBody, readChangelogHeadings } from "./headings.ts";
import { type Problem, VERSION, type VersionNotes } from "./model.ts";
import { selectOwnNotes } from "./owners.ts";

const SNAPSHOT_SUFFIX = /[-.+](SNAPSHOT|dev\d*)$/i;
const HEADING_MARKS = { markdown: "## ", asciidoc: "== ", rst: "" };

interface ParsedFile {
  readonly lines: readonly string[];
  readonly headings: readonly Heading[];
  readonly markup: Markup;
  /** The entries of every package. */
  readonly allVersions: readonly VersionNotes[];
}

export class Changelog {
  private constructor(
    readonly style: KnownStyle,
    /** From the top down. */
    readonly versions: readonly VersionNotes[],
    readonly file: ParsedFile,
  ) {}

  static parse(text: string, path: string, givenStyle: Style = "auto"): Changelog {
    const markup = detectMarkup(path);
    const lines = text.split("\n");
    const headings = readChangelogHeadings(text, path);
    const style = givenStyle === "auto" ? detectStyle(headings, lines) : givenStyle;
    const goesByLines =
      style === "azure" && markup === "markdown" && headings.some(({ line }) => lines[line - 1]!.startsWith("#"));
    const allVersions = goesByLines ? parseAzureNotes(lines) : parseNotes(headings, lines, style);
    return new Changelog(style, allVersions, { lines, headings, markup, allVersions });
  }

  /** The same changelog without the entries of the repository's other packages. */
  ofPackage(name: string, allNames: ReadonlySet<string>): Changelog {
    return new Changelog(this.style, selectOwnNotes(this.file.allVersions, name, allNames), this.file);
  }

  get sectionLevel(): number {
    return sectionLevel(this.file.lines);
  }

  /** A snapshot that may lack notes of its own takes those of its release, or else those under `Unreleased`. */
  findNotes(version: string): VersionNotes | undefined {
    const [own] = this.#allNotesFor(version);
    if (own || !this.mayLack(version)) return own;
    const [release] = this.#allNotesFor(version.replace(SNAPSHOT_SUFFIX, ""));
    if (release) return release;
    const unreleased = this.file.headings.find(({ text }) => /^\[?unreleased\b/i.test(text));
    return unreleased && this.#notesUnder(unreleased, version, "Unreleased");
  }

  /** Outside Azure's style, many projects write a snapshot's notes only when they release it. */
  mayLack(version: string): boolean {
    return this.style !== "azure" && SNAPSHOT_SUFFIX.test(version);
  }

  /**
   * Finds notes for the docs scan, which reads Azure's style differently from `findNotes`: a heading in a code block
   * does not count, notes that hold only headings are blank, and the status is optional.
   */
  findNotesForScan(version: string): VersionNotes | undefined {
    if (this.style !== "azure") return this.findNotes(version);
    const statusByLine = new Map(this.#allNotesFor(version).map(({ line, status }) => [line, status]));
    const namesVersion = ({ level, text }: Heading): boolean =>
      (level === 2 || this.file.markup === "rst") && text.split(" ")[0] === version;
    const title = this.file.headings.find((heading) => statusByLine.has(heading.line) || namesVersion(heading));
    return title && this.#notesUnder(title, version, statusByLine.get(title.line) ?? "");
  }

  /** Finds the mistakes that count in every style, and before a release too. */
  *findMistakes({ version, status, line }: VersionNotes): Generator<Problem> {
    // In a heading with the versions of several modules, one number may come again for another module.
    const [first, second] = this.#allNotesFor(version).filter(({ isJoint }) => !isJoint);
    if (first && second) {
      const message = `There is already an entry for ${version}, on line ${first.line}. Merge the two.`;
      yield { rule: "changelog-entry-repeated", line: second.line, message };
    }
    if (isImpossibleDate(status)) {
      const message = `The status of ${version} is ${quote(status)}, and there is no such date.`;
      yield { rule: "changelog-date", line, message };
    }
  }

  /** Describes a version that has no notes, pointing at a heading that mentions the version if there is one. */
  describeMissing(version: string, packageName?: string): Problem {
    const mention = this.file.headings.find(({ text }) =>
      text.split(/[\s[\]()]+/).some((word) => word.replace(/^v/i, "") === version),
    );
    const others = this.file.allVersions.find((notes) => notes.version === version && !this.versions.includes(notes));
    const subject = packageName ? `${version} of ${quote(packageName)}` : version;
    const fix = others ? "This one belongs to another package." : this.#suggestFix(version, mention !== undefined);
    return {
      rule: "changelog-entry-missing",
      line: (others ?? mention)?.line ?? 1,
      message: `There is no entry for version ${subject}. ${fix}`,
    };
  }

  #suggestFix(version: string, isMentioned: boolean): string {
    if (!new RegExp(`^${VERSION}$`).test(version))
      return "This check reads only SemVer, PEP 440 and four-part versions.";
    const titles = {
      azure: `${version} (Unreleased)`,
      "keep-a-changelog": `[${version}] - yyyy-MM-dd`,
      plain: version,
    };
    const example = quote(HEADING_MARKS[this.file.markup] + titles[this.style]);
    return isMentioned
      ? `The file is read in the style ${this.style}, so this heading must be like ${example}.`
      : `Add a heading such as ${example}.`;
  }

  #allNotesFor(version: string): VersionNotes[] {
    return this.versions.filter((notes) => notes.version.toLowerCase() === version.toLowerCase());
  }

  #notesUnder(title: Heading, version: string, status: string): VersionNotes {
    return { version, status, ...readBody(this.file.headings, this.file.headings.indexOf(title), this.style) };
  }
}
