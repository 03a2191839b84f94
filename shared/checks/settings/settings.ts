import validate from "#validators/docsettings";
import { type Diagnostic, type Location } from "../../base/diagnostics/index.ts";
import { type Document, type Node, textOf } from "../../base/files/index.ts";
import { UserRegex } from "../../base/regex/index.ts";
import { type Language, parseLanguage } from "../../repository/packages/index.ts";
import { quote } from "../../base/text/index.ts";
import { type KnownIssue, parseKnownIssues } from "./known-issues.ts";
import { asList, SettingsReader, tidyPath } from "./settings-reader.ts";

export interface Section {
  readonly pattern: UserRegex;
  readonly children: readonly Section[];
}

export const STYLES = ["auto", "azure", "keep-a-changelog", "plain"] as const;
/** How a changelog's entries are written. */
export type Style = (typeof STYLES)[number];

export interface Settings {
  /** Empty when none is set. */
  readonly languages: readonly Language[];
  readonly maxHeadingLevel: number;
  readonly omittedPaths: readonly string[];
  readonly sections: readonly Section[];
  readonly knownIssues: readonly KnownIssue[];
  readonly rootCheckEnabled: boolean;
  readonly excludedPackages: ReadonlySet<string>;
  readonly traversalStops: ReadonlySet<string>;
  readonly publishedOnly: boolean;
  readonly staleKnownIssues: "note" | "warning" | "error";
  /** The changelog of the packages that have none of their own. */
  readonly sharedChangelog?: string;
  readonly changelogStyle: Style;
  readonly requireReadmeText: boolean;
  /** Whether `scan` also checks links, and snippets. */
  readonly checkLinks: boolean;
  readonly checkSnippets: boolean;
  readonly ignoredLinks: readonly string[];
  /** The hosts that may be asked about a link though their address is private. */
  readonly privateLinkHosts: readonly string[];
  /** Default: what git and the pipeline say. */
  readonly repositoryUrl?: string;
  readonly defaultBranch?: string;
  readonly maxPathLength?: number;
  readonly maxFolderPathLength?: number;
  readonly omissionsLocation: Location;
  readonly verbose: boolean;
  readonly warnings: readonly Diagnostic[];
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
    knownIssues: parseKnownIssues(read, document),
    rootCheckEnabled: read.boolean("root_check_enabled") ?? true,
    excludedPackages: new Set(read.texts("package_indexing_exclusion_list")),
    traversalStops: new Set(read.texts("package_indexing_traversal_stops").map(tidyPath)),
    publishedOnly: read.boolean("published_only") ?? false,
    staleKnownIssues: (read.text("stale_known_issues") ?? "warning") as Settings["staleKnownIssues"],
    sharedChangelog: read.texts("shared_changelog").map(tidyPath)[0],
    changelogStyle: (read.text("changelog_style") ?? "auto") as Style,
    requireReadmeText: read.boolean("require_readme_text") ?? false,
    checkLinks: read.boolean("check_links") ?? false,
    checkSnippets: read.boolean("check_snippets") ?? false,
    ignoredLinks: read.texts("ignored_links"),
    privateLinkHosts: read.texts("private_link_hosts"),
    repositoryUrl: read.text("repository_url"),
    defaultBranch: read.text("default_branch"),
    maxPathLength: read.texts("max_path_length").map(Number)[0],
    maxFolderPathLength: read.texts("max_folder_path_length").map(Number)[0],
    omissionsLocation: document.locateKeys("omitted_paths"),
    verbose: read.boolean("verbose_output") ?? false,
  };
  const warnings = [...document.warnings, ...read.findMisspeltKeys(), ...findNoBreakSpaces(read, document)];
  return { ...settings, warnings };
}

function chooseLanguages(overrides: readonly Language[], nodes: readonly Node[], document: Document): Language[] {
  const languages =
    overrides.length > 0 ? overrides : nodes.map((node) => parseLanguage(textOf(node), document.locate(node)));
  return [...new Set(languages)];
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
