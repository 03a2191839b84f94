import type { Environment, Log } from "../../base/command/index.ts";
import { InputError, reasonOf, RunError } from "../../base/diagnostics/index.ts";
import { childOf, type Document, isWithin } from "../../base/files/index.ts";
import { byCodePoint, count, listOf } from "../../base/text/index.ts";
import { checkoutAround, Git, ignoredAmong } from "../../repository/git/index.ts";
import {
  checkedPackages,
  type Language,
  LANGUAGES,
  type Listing,
  openRepository,
  type Package,
  parseLanguages,
  type Repository,
} from "../../repository/packages/index.ts";
import { type Finding, type Report, toFinding } from "../findings/index.ts";
import {
  KnownIssues,
  Omissions,
  PackageFiles,
  readSettings,
  readSettingsFile,
  resolveScope,
  type Scope,
  type ScopeOptions,
  type Settings,
} from "../settings/index.ts";

const README = /^readme\.(md|rst)$/i;

export interface DocsOptions extends ScopeOptions {
  /** The environment for git, which is asked what it ignores. */
  readonly env?: Environment;
  /** Overrides the settings. Several are separated by commas. */
  readonly language?: string;
  readonly verbose?: boolean;
  /** Receives the verbose lines. */
  readonly log?: Pick<Log, "info">;
}

export type IndexedPackage = Package & { readonly name: string; readonly version: string };

/** Called with each readme whose sections are to be checked, while the walk is still going. */
export type ReadmeListener = (path: string) => void;

interface SurveyOptions {
  /** When there are any, they override the settings. */
  readonly languages?: readonly Language[];
  readonly env?: Environment;
  readonly onReadme?: ReadmeListener;
}

/** What one walk of the scan paths found. Every docs command starts from it. */
export class Survey {
  readonly settings: Settings;
  readonly omissions: Omissions;
  readonly repository: Repository;
  readonly files: PackageFiles;
  readonly known: KnownIssues;
  /** Every package found, including the omitted ones. */
  readonly packages: readonly Package[];
  /** The packages that must have a readme and a changelog. */
  readonly required: readonly Package[];
  /** The packages that have a name and a version and are not on the exclusion list, sorted by name. */
  readonly indexed: readonly IndexedPackage[];
  readonly warnings: readonly Finding[];
  readonly #walkWarnings: Finding[] = [];
  readonly #readmes: string[] = [];
  #ignored: ReadonlySet<string> = new Set();

  /** Surveys the scan paths under the settings file that the options lead to. */
  static load(options: DocsOptions, scope = resolveScope(options), onReadme?: ReadmeListener): Survey {
    const document = readSettingsFile(options, scope);
    const languages = parseLanguages(options.language);
    const survey = new Survey(scope, document, { languages, env: options.env, onReadme });
    if (options.verbose || survey.settings.verbose) for (const line of survey.#describe()) options.log?.info(line);
    return survey;
  }

  constructor(
    readonly scope: Scope,
    settingsDocument: Document,
    { languages = [], env = process.env, onReadme }: SurveyOptions,
  ) {
    const settings = readSettings(settingsDocument, languages);
    if (settings.languages.length === 0)
      throw new InputError(
        `No language is set. Add "language:" with ${listOf(LANGUAGES, "or")}, or pass one.`,
        settingsDocument.locateKeys("language"),
      );
    const omissions = new Omissions(settings.omittedPaths);
    this.settings = settings;
    this.omissions = omissions;
    this.repository = openRepository(scope.root, (folder) => omissions.prunes(folder));
    this.files = new PackageFiles(this.repository, settings);
    this.known = new KnownIssues(settings.knownIssues);

    const folders = this.#walk(settings.sections.length > 0 ? onReadme : undefined);
    const dropIgnored = (manifests: string[]): string[] => {
      // The walk has ended by now, so one call of git serves for the readmes too.
      this.#ignored = this.#findIgnored([...manifests, ...this.#readmes], env);
      return manifests.filter((path) => !this.isIgnored(path));
    };
    const { packages, problems } = checkedPackages(
      this.repository,
      scope.starts,
      folders,
      settings.languages,
      dropIgnored,
    );

    this.packages = packages;
    this.required = packages.filter(
      ({ manifest, isPublished }) => (isPublished || !settings.publishedOnly) && !omissions.omits(manifest),
    );
    this.indexed = packages
      .filter(
        (item): item is IndexedPackage =>
          item.name !== undefined && item.version !== undefined && !settings.excludedPackages.has(item.name),
      )
      .sort((a, b) => byCodePoint(a.name, b.name));
    this.warnings = [
      ...settings.warnings.map((warning) => toFinding("settings", "warning", warning)),
      ...problems
        .map((problem) => toFinding("manifest-unreadable", "warning", problem))
        .filter(({ path }) => !omissions.omits(path)),
      ...this.#walkWarnings,
    ];
  }

  /** Whether git ignores a manifest or readme, so that a clean checkout would not have it. */
  isIgnored(path: string): boolean {
    return this.#ignored.has(path);
  }

  reportedPackages(): NonNullable<Report["packages"]> {
    return this.indexed.map(({ name, version, folder }) => ({ name, version, path: folder || "." }));
  }

  *#walk(onReadme: ReadmeListener | undefined): Generator<Listing> {
    for (const listing of this.repository.foldersUnder(this.scope.starts)) {
      const { path, error } = listing;
      if (error && !this.omissions.omits(childOf(path, "README.md"))) {
        const message = `Cannot read the folder, so it is not checked: ${reasonOf(error)}.`;
        this.#walkWarnings.push({ rule: "folder-unreadable", severity: "warning", path: path || ".", message });
      }
      if (onReadme) this.#collectReadmes(listing, onReadme);
      yield listing;
    }
  }

  #collectReadmes({ path: folder, files }: Listing, onReadme: ReadmeListener): void {
    for (const name of files) {
      if (!README.test(name)) continue;
      const path = childOf(folder, name);
      if (this.omissions.omits(path)) continue;
      this.#readmes.push(path);
      onReadme(path);
    }
  }

  #findIgnored(paths: readonly string[], env: Environment): Set<string> {
    const { root, starts } = this.scope;
    if (paths.length === 0 || !checkoutAround(root)) return new Set();
    try {
      const ignored = ignoredAmong(new Git(root, env), [...starts, ...paths]);
      // Someone who names an ignored folder as a scan path wants it checked.
      const ignoredStarts = starts.filter((start) => ignored.has(start));
      return new Set([...ignored].filter((path) => !ignoredStarts.some((start) => isWithin(start, path))));
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      const message = `Files that git ignores are checked too, because ${error.message}`;
      this.#walkWarnings.push(toFinding("git-unavailable", "warning", { message }));
      return new Set();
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
