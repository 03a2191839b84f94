// The one reader of changelogs, for both the scan and the release check.
import { type Heading, markdownHeadings, rstHeadings } from "../../base/markup/index.ts";
import { quote } from "../../base/text/index.ts";
import { azureEntries, sectionLevel } from "./azure-entries.ts";
import { dateOf, looksLikeDate } from "./dates.ts";
import { type Entry, type Problem, type Style, VERSION } from "./entry.ts";

/** A version, after at most two words such as "Version" or the package's name; then its status. */
const TITLE = new RegExp(String.raw`^((?:\S+ ){0,2}?(?:\S+@)?)\[?[vV]?(${VERSION})\]?(?=[\s:,(]|$)(.*)`);
const KEEP_A_CHANGELOG = new RegExp(String.raw`^#+\s+(\[(Unreleased|v?${VERSION})\](?!\()|${VERSION} - \d{4}-)`, "i");
const BARE_VERSION = new RegExp(String.raw`^(#+\s+)?${VERSION}(\s|$)`);
const DEVELOPMENT = /[-.](SNAPSHOT|dev\d*)$/i;

export class Changelog {
  readonly style: Exclude<Style, "auto">;
  /** From the top down. */
  readonly entries: readonly Entry[];
  readonly #lines: readonly string[];
  readonly #headings: readonly Heading[];
  readonly #isRst: boolean;

  constructor(text: string, path: string, style: Style = "auto") {
    this.#isRst = /\.rst$/i.test(path);
    this.#lines = text.split("\n");
    this.#headings = this.#isRst ? rstHeadings(text) : markdownHeadings(text);
    this.style = style === "auto" ? this.#detectStyle() : style;
    this.entries = this.style === "azure" && !this.#isRst ? azureEntries(this.#lines) : this.#entriesByHeading();
  }

  get sectionLevel(): number {
    return sectionLevel(this.#lines);
  }

  /** The entry for a version. Outside Azure's style, a snapshot may go by its release's entry or by `Unreleased`. */
  entryFor(version: string): Entry | undefined {
    const [own] = this.#entriesFor(version);
    if (own || this.style === "azure" || !DEVELOPMENT.test(version)) return own;
    const unreleased = this.#headings.find(({ text }) => /^\[?unreleased\b/i.test(text));
    return (
      this.#entriesFor(version.replace(DEVELOPMENT, ""))[0] ??
      (unreleased && this.#entryAt(unreleased, version, "Unreleased"))
    );
  }

  /** Many projects write a snapshot's entry only when they release it. */
  mayLack(version: string): boolean {
    return this.style !== "azure" && DEVELOPMENT.test(version);
  }

  /** As the scan sees it: only real headings count, notes are more than headings, and in Azure's style the status is optional. */
  entryForScan(version: string): Entry | undefined {
    if (this.style !== "azure") return this.entryFor(version);
    const titled = new Map(this.#entriesFor(version).map((entry) => [entry.line, entry]));
    const heading = this.#headings.find(
      ({ level, text, line }) => titled.has(line) || ((level === 2 || this.#isRst) && text.split(" ")[0] === version),
    );
    return heading && this.#entryAt(heading, version, titled.get(heading.line)?.status ?? "");
  }

  /** What is wrong with an entry in every style, at any stage. */
  *mistakesIn({ version, status, line }: Entry): Generator<Problem> {
    const [first, second] = this.#entriesFor(version);
    if (second)
      yield [
        "changelog-entry-repeated",
        second.line,
        `There is already an entry for ${version}, on line ${first!.line}. Merge the two.`,
      ];
    if (dateOf(status) === undefined && looksLikeDate(status))
      yield ["changelog-date", line, `The status of ${version} is ${quote(status)}, and there is no such date.`];
  }

  missingEntry(version: string, owner = ""): Problem {
    const near = this.#headings.find(({ text }) =>
      text.split(/[\s[\]()]+/).some((word) => word.replace(/^v/i, "") === version),
    );
    const title = { azure: `${version} (Unreleased)`, "keep-a-changelog": `[${version}] - yyyy-MM-dd`, plain: version }[
      this.style
    ];
    const example = quote(this.#isRst ? title : `## ${title}`);
    const fix = !new RegExp(`^${VERSION}$`).test(version)
      ? "This check reads only SemVer, PEP 440 and four-part versions."
      : near
        ? `The file is read in the style ${this.style}, so this heading must be like ${example}.`
        : `Add a heading such as ${example}.`;
    return [
      "changelog-entry-missing",
      near?.line ?? 1,
      `There is no entry for version ${version}${owner && ` of ${quote(owner)}`}. ${fix}`,
    ];
  }

  #entriesFor(version: string): Entry[] {
    return this.entries.filter((entry) => entry.version.toLowerCase() === version.toLowerCase());
  }

  #detectStyle(): Changelog["style"] {
    let isUnderBareVersion = false;
    for (const [index, { text, line }] of this.#headings.entries()) {
      if (TITLE.test(text)) isUnderBareVersion = BARE_VERSION.test(this.#lines[line - 1]!.trim());
      const isAzure =
        (index === 0 && /^Release History$/i.test(text)) ||
        (isUnderBareVersion && /^(\S+ \(Unreleased\)|Features Added|Bugs Fixed|Other Changes)$/i.test(text));
      if (isAzure) return "azure";
    }
    return this.#headings.some(({ line }) => KEEP_A_CHANGELOG.test(this.#lines[line - 1]!))
      ? "keep-a-changelog"
      : "plain";
  }

  #entriesByHeading(): Entry[] {
    let level = Infinity;
    return this.#headings.flatMap((heading, index) => {
      const [, lead, version, rest = ""] = TITLE.exec(heading.text) ?? [];
      // Inside an entry, "Upgrade to 2.0" is a section, and a bare version is a patch release's entry.
      if (version === undefined || (lead !== "" && heading.level > level)) return [];
      level = heading.level;
      const status =
        /\(([^()]*)\)/.exec(rest)?.[1] ?? rest.replace(/\[YANKED\]/i, "").replace(/^[\s:,/\u2013\u2014-]+/, "");
      return this.#entryAt(heading, version, status.trim(), index);
    });
  }

  /** It runs to the next heading of its level or above, or the next version. */
  #entryAt(title: Heading, version: string, status: string, index = this.#headings.indexOf(title)): Entry {
    const below: Heading[] = [];
    for (
      let next = this.#headings[index + 1];
      next && next.level > title.level;
      next = this.#headings[index + 1 + below.length]
    ) {
      if (this.style !== "azure" && TITLE.exec(next.text)?.[1] === "") break;
      below.push(next);
    }
    const sections = below.map(({ text, line, hasContent, level }, i) => ({
      name: text,
      line,
      isBlank: !hasContent && (below[i + 1]?.level ?? 0) <= level,
    }));
    return {
      version,
      status,
      line: title.line,
      sections,
      isBlank: ![title, ...below].some(({ hasContent }) => hasContent),
    };
  }
}
