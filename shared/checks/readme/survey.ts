import { join } from "node:path";
import { InputError, reasonOf, RunError } from "../../base/diagnostics/index.ts";
import {
  ancestorsOf,
  childOf,
  displayPath,
  type Document,
  isFile,
  isWithin,
  parentOf,
  readDocument,
  resolveUserPath,
} from "../../base/files/index.ts";
import { type Finding, toFinding, type Report } from "../findings/index.ts";
import type { Environment, Log } from "../../base/command/index.ts";
import {
  checkedPackages,
  openRepository,
  type Language,
  type Listing,
  type Package,
  parseLanguages,
  type Repository,
} from "../../repository/packages/index.ts";
import { byCodePoint, count } from "../../base/text/index.ts";
import { checkoutAround, Git, ignoredAmong } from "../../repository/git/index.ts";
import { changelogNames } from "../changelog/index.ts";
import { Omissions } from "./omissions.ts";
import { resolveScope, type Scope, type ScopeOptions, SETTINGS_FILE } from "./scope.ts";
import { isReason, readSettings, type Settings } from "./settings.ts";

const README = /^readme\.(md|rst)$/i;

export interface DocsOptions extends ScopeOptions {
  /** For git, which is asked what it ignores. */
  readonly env?: Environment;
  /** Overrides the settings. Several are separated by commas. */
  readonly language?: string;
  readonly verbose?: boolean;
  /** Receives the verbose lines. */
  readonly log?: Pick<Log, "info">;
}

export type Target = "readme" | "changelog";
export type IndexedPackage = Package & { readonly name: string; readonly version: string };

/** The names that a target's file may have, the preferred one first. */
export function fileNames(target: Target, language: Language): readonly string[] {
  if (target === "changelog") return changelogNames(language);
  return language === "python" ? ["README.md", "README.rst"] : ["README.md"];
}

export function settingsPathOf({ settingsPath, cwd = process.cwd() }: DocsOptions, { root }: Scope): string {
  return settingsPath ? resolveUserPath(cwd, settingsPath) : join(root, SETTINGS_FILE);
}

/** What one walk of the scan paths found. Every docs command starts from it. */
export class Survey {
  readonly settings: Settings;
  readonly omissions: Omissions;
  readonly repository: Repository;
  /** Omitted ones included. */
  readonly packages: readonly Package[];
  /** Those with a name and a version, less the exclusion list, by name. */
  readonly indexed: readonly IndexedPackage[];
  readonly warnings: readonly Finding[];

  /** Those that must have a readme and a changelog. */
  readonly required: readonly Package[];
  /** The manifests and readmes that git ignores, which a clean checkout would not have. */
  ignored: ReadonlySet<string> = new Set();

  static of(options: DocsOptions, scope = resolveScope(options), onReadme?: (path: string) => void): Survey {
    const path = settingsPathOf(options, scope);
    const shownAs = displayPath(scope.root, path);
    if (!isFile(path)) {
      const fix = isFile(join(scope.root, "eng", SETTINGS_FILE))
        ? `Is eng/${SETTINGS_FILE} meant? Name it`
        : "Write one with `engsys docs init`, or name another";
      throw new InputError(`There is no settings file here. ${fix} with settingsPath (-c).`, {
        path: displayPath(options.cwd ?? process.cwd(), path),
      });
    }
    const document = readDocument(path, { shownAs, isFreeText: isReason });
    const survey = new Survey(scope, document, {
      languages: parseLanguages(options.language),
      env: options.env,
      onReadme,
    });
    if (options.verbose || survey.settings.verbose) for (const line of survey.#describe()) options.log?.info(line);
    return survey;
  }

  /** `onReadme` gets each readme whose sections are to be checked, as the walk meets it. */
  constructor(
    readonly scope: Scope,
    settingsDocument: Document,
    {
      languages = [],
      env = process.env,
      onReadme,
    }: { languages?: readonly Language[]; env?: Environment; onReadme?: (path: string) => void },
  ) {
    this.settings = readSettings(settingsDocument, languages);
    this.omissions = new Omissions(this.settings.omittedPaths);
    this.repository = openRepository(scope.root, (folder) => this.omissions.prunes(folder));
    const [troubles, readmes]: [Finding[], string[]] = [[], []];
    const meet = (path: string): void => {
      readmes.push(path);
      onReadme!(path);
    };
    const folders = this.#walk(troubles, onReadme && this.settings.sections.length > 0 ? meet : undefined);
    const { packages, problems } = checkedPackages(
      this.repository,
      scope.starts,
      folders,
      this.settings.languages,
      (manifests) => {
        this.ignored = this.#ignoredAmong([...manifests, ...readmes], env, troubles);
        return manifests.filter((path) => !this.ignored.has(path));
      },
    );
    this.packages = packages;
    this.required = packages.filter(
      ({ manifest, isPublished }) => (isPublished || !this.settings.publishedOnly) && !this.omissions.omits(manifest),
    );
    this.indexed = packages
      .filter(
        (item): item is IndexedPackage =>
          item.name !== undefined && item.version !== undefined && !this.settings.excludedPackages.has(item.name),
      )
      .sort((a, b) => byCodePoint(a.name, b.name));
    this.warnings = [
      ...this.settings.warnings.map((warning) => toFinding("settings", "warning", warning)),
      ...problems
        .filter(({ location }) => !this.omissions.omits(location!.path))
        .map((problem) => toFinding("manifest-unreadable", "warning", problem)),
      ...troubles,
    ];
  }

  /** Warnings for the published packages that the index must leave out. */
  unindexed(): Finding[] {
    return this.required
      .filter(
        ({ name, version, problem, isPublished }) =>
          isPublished && !problem && (name === undefined || version === undefined),
      )
      .map(({ name, manifest }) =>
        toFinding("manifest-incomplete", "warning", {
          message: `No ${name === undefined ? "name" : "version"} can be read from this manifest, so its package is not indexed.`,
          location: { path: manifest, line: 1, column: 1 },
        }),
      );
  }

  /** Someone who names an ignored folder as a scan path wants it checked. */
  #ignoredAmong(paths: readonly string[], env: Environment, troubles: Finding[]): Set<string> {
    const { root, starts } = this.scope;
    if (paths.length === 0 || !checkoutAround(root)) return new Set();
    try {
      const ignored = ignoredAmong(new Git(root, env), [...starts, ...paths]);
      const wanted = starts.filter((start) => ignored.has(start));
      return new Set([...ignored].filter((path) => !wanted.some((start) => isWithin(start, path))));
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      troubles.push(
        toFinding("git-unavailable", "warning", {
          message: `Files that git ignores are checked too, because ${error.message}`,
        }),
      );
      return new Set();
    }
  }

  /** A package's own readme or changelog. .NET projects may share one further up. */
  ownFile({ language, folder, manifest }: Package, target: Target): string | undefined {
    const names = fileNames(target, language);
    if (language !== "net") return this.repository.findFile(folder, names);
    // The root's files are a package's only when it lies right there.
    const reachesRoot = parentOf(parentOf(manifest)) === "";
    for (const above of ancestorsOf(manifest)) {
      if ((above === "" && !reachesRoot) || this.settings.traversalStops.has(above)) break;
      const found = this.repository.findFile(above, names);
      if (found || this.repository.list(above).files.some((name) => name.endsWith(".sln"))) return found;
    }
    return undefined;
  }

  reportedPackages(): Report["packages"] {
    return this.indexed.map(({ name, version, folder }) => ({ name, version, path: folder || "." }));
  }

  *#walk(unreadable: Finding[], onReadme?: (path: string) => void): Generator<Listing> {
    for (const listing of this.repository.foldersUnder(this.scope.starts)) {
      const { path, files, error } = listing;
      if (error && !this.omissions.omits(childOf(path, "README.md"))) {
        const message = `Cannot read the folder, so it is not checked: ${reasonOf(error)}.`;
        unreadable.push({ rule: "folder-unreadable", severity: "warning", path: path || ".", message });
      }
      for (const name of files)
        if (onReadme && README.test(name) && !this.omissions.omits(childOf(path, name))) onReadme(childOf(path, name));
      yield listing;
    }
  }

  #describe(): string[] {
    const folders = [...this.repository.foldersUnder(this.scope.starts)];
    return [
      `Searched ${count(folders.length, "folder")} for ${this.settings.languages.join(", ")} packages.`,
      ...this.packages.map(
        ({ manifest }) => `Package: ${manifest}${this.omissions.omits(manifest) ? " (omitted)" : ""}`,
      ),
      ...this.omissions.describe(folders),
    ];
  }
}
