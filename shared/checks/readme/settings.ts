import validate from "#validators/docsettings";
import { type Diagnostic, InputError, type Location } from "../../base/diagnostics/index.ts";
import { type Document, type Node, textOf } from "../../base/files/index.ts";
import { UserRegex } from "../../base/regex/index.ts";
import { type Language, LANGUAGES, parseLanguage } from "../../repository/packages/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import type { Style } from "../changelog/index.ts";
import { asList, SettingsReader } from "./settings-reader.ts";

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

/** Gives a path from the settings the form in which paths are compared; "" is the root. */
export function tidyPath(path: string): string {
  return path.replaceAll("\\", "/").replace(/^(\.(\/|$))+|\/+$/g, "");
}

/** Whether these keys lead to a known issue's reason: the free text after the path in `[path, reason]`. */
export function isReason([key, , index]: readonly (string | number)[]): boolean {
  return /^known_\w+_issues$/.test(String(key)) && typeof index === "number" && index > 0;
}

/** `languages`, when it has any, overrides the file's. */
export function readSettings(document: Document, languages: readonly Language[]): Settings {
  document.check(validate);
  const read = new SettingsReader(document);
  const settings = {
    languages: chooseLanguages(languages, read.items("language"), document),
    maxHeadingLevel: Number(read.text("max_heading_level") ?? 4),
    omittedPaths: read.texts("omitted_paths"),
    sections: parseSections(read.items("required_readme_sections"), document),
    knownPresenceIssues: read.items("known_presence_issues").map((node) => parseKnownIssue(node, document)),
    knownContentIssues: read.items("known_content_issues").map((node) => parseKnownIssue(node, document)),
    rootCheckEnabled: read.boolean("root_check_enabled") ?? true,
    excludedPackages: new Set(read.texts("package_indexing_exclusion_list")),
    traversalStops: new Set(read.texts("package_indexing_traversal_stops").map(tidyPath)),
    publishedOnly: read.boolean("published_only") ?? false,
    staleKnownIssues: (read.text("stale_known_issues") ?? "warning") as Settings["staleKnownIssues"],
    sharedChangelog: read.texts("shared_changelog").map(tidyPath)[0],
    changelogStyle: (read.text("changelog_style") ?? "auto") as Style,
    omissionsLocation: document.locateKeys("omitted_paths"),
    verbose: read.boolean("verbose_output") ?? false,
  };
  const warnings = [...document.warnings, ...read.findMisspeltKeys(), ...findNoBreakSpaces(read, document)];
  return { ...settings, warnings };
}

function chooseLanguages(overrides: readonly Language[], nodes: readonly Node[], document: Document): Language[] {
  const languages =
    overrides.length > 0 ? overrides : nodes.map((node) => parseLanguage(textOf(node), document.locate(node)));
  if (languages.length > 0) return [...new Set(languages)];
  throw new InputError(
    `No language is set. Add "language:" with ${listOf(LANGUAGES, "or")}, or pass one.`,
    document.locateKeys("language"),
  );
}

/** A section is a regex, or a map from a regex to the sections that must lie under it. */
function parseSections(nodes: readonly Node[], document: Document): Section[] {
  const compile = (source: string, place: { offset: number }): UserRegex =>
    new UserRegex(source, { dialect: "python", within: "required_readme_sections", location: document.locate(place) });
  return nodes.flatMap((node) => {
    if (node.kind !== "map") return { pattern: compile(textOf(node), node), children: [] };
    return Array.from(node.entries.values(), (entry) => ({
      pattern: compile(entry.key, entry),
      children: parseSections(asList(entry.value), document),
    }));
  });
}

/** A known issue is a path, or `[path, reason]`. */
function parseKnownIssue(node: Node, document: Document): KnownIssue {
  const path = textOf(asList(node)[0] ?? node);
  const location = document.locate(node);
  if (path === "") throw new InputError("A known issue must start with a path, as in [path, reason].", location);
  return { path: tidyPath(path), location, offset: node.offset };
}

function findNoBreakSpaces(read: SettingsReader, document: Document): Diagnostic[] {
  const withoutReason = (node: Node): Node[] => asList(node).slice(0, 1);
  return ["omitted_paths", "required_readme_sections", "known_presence_issues", "known_content_issues"]
    .flatMap((key) => read.items(key).flatMap(withoutReason))
    .filter((node) => textOf(node).includes("\u00a0"))
    .map((node) => ({
      message: `${quote(textOf(node))} has a no-break space (U+00A0), so it matches only text that has one too.`,
      location: document.locate(node),
    }));
}
