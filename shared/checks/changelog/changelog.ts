// The one reader of changelogs, for both the docs scan and the release check.
import { type Heading, markdownHeadings, rstHeadings } from "../../base/markup/index.ts";
import { quote } from "../../base/text/index.ts";
import { parseAzureNotes, sectionLevel } from "./azure-notes.ts";
import { isImpossibleDate } from "./dates.ts";
import { detectStyle, type KnownStyle, parseNotes, readBody } from "./headings.ts";
import { type Problem, type Style, VERSION, type VersionNotes } from "./model.ts";

const SNAPSHOT_SUFFIX = /[-.](SNAPSHOT|dev\d*)$/i;

export class Changelog {
  readonly style: KnownStyle;
  /** From the top down. */
  readonly versions: readonly VersionNotes[];
  readonly #lines: readonly string[];
  readonly #headings: readonly Heading[];
  readonly #isRst: boolean;

  constructor(text: string, path: string, style: Style = "auto") {
    this.#isRst = /\.rst$/i.test(path);
    this.#lines = text.split("\n");
    this.#headings = this.#isRst ? rstHeadings(text) : markdownHeadings(text);
    this.style = style === "auto" ? detectStyle(this.#headings, this.#lines) : style;
    this.versions =
      this.style === "azure" && !this.#isRst ? parseAzureNotes(this.#lines) : parseNotes(this.#headings, this.style);
  }

  get sectionLevel(): number {
    return sectionLevel(this.#lines);
  }

  /** A snapshot that may lack notes of its own takes those of its release, or else those under `Unreleased`. */
  findNotes(version: string): VersionNotes | undefined {
    const [own] = this.#allNotesFor(version);
    if (own || !this.mayLack(version)) return own;
    const [release] = this.#allNotesFor(version.replace(SNAPSHOT_SUFFIX, ""));
    if (release) return release;
    const unreleased = this.#headings.find(({ text }) => /^\[?unreleased\b/i.test(text));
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
      (level === 2 || this.#isRst) && text.split(" ")[0] === version;
    const title = this.#headings.find((heading) => statusByLine.has(heading.line) || namesVersion(heading));
    return title && this.#notesUnder(title, version, statusByLine.get(title.line) ?? "");
  }

  /** Finds the mistakes that count in every style, and before a release too. */
  *findMistakes({ version, status, line }: VersionNotes): Generator<Problem> {
    const [first, second] = this.#allNotesFor(version);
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
    const mention = this.#headings.find(({ text }) =>
      text.split(/[\s[\]()]+/).some((word) => word.replace(/^v/i, "") === version),
    );
    const subject = packageName ? `${version} of ${quote(packageName)}` : version;
    return {
      rule: "changelog-entry-missing",
      line: mention?.line ?? 1,
      message: `There is no entry for version ${subject}. ${this.#suggestFix(version, mention !== undefined)}`,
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
    const example = quote(this.#isRst ? titles[this.style] : `## ${titles[this.style]}`);
    return isMentioned
      ? `The file is read in the style ${this.style}, so this heading must be like ${example}.`
      : `Add a heading such as ${example}.`;
  }

  #allNotesFor(version: string): VersionNotes[] {
    return this.versions.filter((notes) => notes.version.toLowerCase() === version.toLowerCase());
  }

  #notesUnder(title: Heading, version: string, status: string): VersionNotes {
    return { version, status, ...readBody(this.#headings, this.#headings.indexOf(title), this.style) };
  }
}
