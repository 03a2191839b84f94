import validate from "#validators/docsettings";
import { type Diagnostic, didYouMean, InputError, type Location } from "../../base/diagnostics/index.ts";
import { type Document, type Node, textOf } from "../../base/files/index.ts";
import { UserRegex } from "../../base/regex/index.ts";
import { type Language, LANGUAGES, parseLanguage } from "../../repository/packages/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import type { Style } from "../changelog/index.ts";

export interface Section {
  readonly pattern: UserRegex;
  readonly children: readonly Section[];
}

export interface KnownIssue {
  readonly path: string;
  readonly location: Location;
  /** Where it starts in the file's text. */
  readonly offset: number;
}

export interface Settings {
  readonly languages: readonly Language[];
  readonly maxHeadingLevel: number;
  readonly omittedPaths: readonly string[];
  readonly sections: readonly Section[];
  readonly knownPresenceIssues: readonly KnownIssue[];
  readonly knownContentIssues: readonly KnownIssue[];
  readonly rootCheckEnabled: boolean;
  readonly excludedPackages: ReadonlySet<string>;
  readonly traversalStops: ReadonlySet<string>;
  readonly publishedOnly: boolean;
  readonly staleKnownIssues: "note" | "warning" | "error";
  /** The changelog of the packages that have none of their own. */
  readonly sharedChangelog?: string;
  readonly changelogStyle: Style;
  readonly omissionsLocation: Location;
  readonly verbose: boolean;
  readonly warnings: readonly Diagnostic[];
}

/** A path from the settings as we compare it; "" is the root. */
export function tidyPath(path: string): string {
  return path.replaceAll("\\", "/").replace(/^(\.(\/|$))+|\/+$/g, "");
}

/** What follows a known issue's path is for people. */
export function isReason([key, , index]: readonly (string | number)[]): boolean {
  return /^known_\w+_issues$/.test(String(key)) && typeof index === "number" && index > 0;
}

/** `languages`, when it has any, overrides the file's. */
export function readSettings(document: Document, languages: readonly Language[]): Settings {
  document.check(validate);
  const entries = document.root?.kind === "map" ? document.root.entries : undefined;
  const keysRead: string[] = [];
  const itemsOf = (node: Node | undefined): Node[] =>
    node?.kind === "list" ? node.items : node && textOf(node) !== "" ? [node] : [];
  const items = (key: string): Node[] => {
    keysRead.push(key);
    return itemsOf(entries?.get(key)?.value);
  };
  const texts = (key: string): string[] => items(key).map(textOf);

  // doc-warden reads YAML 1.1, in which yes, no, on and off are booleans too.
  const isOn = (key: string, fallback: boolean): boolean => {
    const [text] = texts(key);
    if (text === undefined || /^(true|yes|on|false|no|off)$/i.test(text))
      return text === undefined ? fallback : /^(true|yes|on)$/i.test(text);
    throw new InputError(`${quote(key)} must be true or false, but is ${quote(text)}.`, document.locateKeys(key));
  };
  const knownIssue = (node: Node): KnownIssue => {
    const path = textOf(itemsOf(node)[0] ?? node);
    if (path === "")
      throw new InputError("A known issue must start with a path, as in [path, reason].", document.locate(node));
    return { path: tidyPath(path), location: document.locate(node), offset: node.offset };
  };
  const pattern = (source: string, place: { offset: number }): UserRegex =>
    new UserRegex(source, { dialect: "python", within: "required_readme_sections", location: document.locate(place) });
  const sections = (node: Node): Section[] =>
    node.kind === "map"
      ? Array.from(node.entries.values(), (entry) => ({
          pattern: pattern(entry.key, entry),
          children: itemsOf(entry.value).flatMap(sections),
        }))
      : [{ pattern: pattern(textOf(node), node), children: [] }];

  const ownLanguages = items("language");
  if (languages.length + ownLanguages.length === 0) {
    throw new InputError(
      `No language is set. Add "language:" with ${listOf(LANGUAGES, "or")}, or pass one.`,
      document.locateKeys("language"),
    );
  }
  const settings = {
    languages: [
      ...new Set(
        languages.length > 0
          ? languages
          : ownLanguages.map((node) => parseLanguage(textOf(node), document.locate(node))),
      ),
    ],
    maxHeadingLevel: Number(texts("max_heading_level")[0] ?? 4),
    omittedPaths: texts("omitted_paths"),
    sections: items("required_readme_sections").flatMap(sections),
    knownPresenceIssues: items("known_presence_issues").map(knownIssue),
    knownContentIssues: items("known_content_issues").map(knownIssue),
    rootCheckEnabled: isOn("root_check_enabled", true),
    excludedPackages: new Set(texts("package_indexing_exclusion_list")),
    traversalStops: new Set(texts("package_indexing_traversal_stops").map(tidyPath)),
    publishedOnly: isOn("published_only", false),
    staleKnownIssues: (texts("stale_known_issues")[0] ?? "warning") as Settings["staleKnownIssues"],
    sharedChangelog: texts("shared_changelog").map(tidyPath)[0],
    changelogStyle: (texts("changelog_style")[0] ?? "auto") as Style,
    omissionsLocation: document.locateKeys("omitted_paths"),
    verbose: isOn("verbose_output", false),
  };
  const misspelt = [...(entries?.values() ?? [])].flatMap((entry) => {
    const hint = keysRead.includes(entry.key) ? "" : didYouMean(entry.key, keysRead);
    return hint
      ? {
          message: `The key ${quote(entry.key)} is not known, and is ignored.${hint}`,
          location: document.locate(entry),
        }
      : [];
  });
  const inner = (node: Node): Node[] => (node.kind === "list" ? node.items.slice(0, 1) : [node]);
  const oddSpaces = ["omitted_paths", "required_readme_sections", "known_presence_issues", "known_content_issues"]
    .flatMap((key) => items(key).flatMap(inner))
    .filter((node) => textOf(node).includes("\u00a0"))
    .map((node) => ({
      message: `${quote(textOf(node))} has a no-break space (U+00A0), so it matches only text that has one too.`,
      location: document.locate(node),
    }));
  return { ...settings, warnings: [...document.warnings, ...misspelt, ...oddSpaces] };
}
