// The checkout's files and packages, as they are after the change.
import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { ancestorsOf, childOf, parentOf } from "../../base/files/index.ts";
import { DELETED, type Difference, type Tracked } from "../git/index.ts";
import {
  ALL_LANGUAGES,
  FileTree,
  globMatcher,
  type Language,
  type Links,
  manifestTest,
  Owners,
  type Package,
  type PackageGraph,
  parseLanguages,
  type PathTest,
  readGraph,
  Repository,
} from "../packages/index.ts";
import { GlobChecker, linkDeclared, type SelectionOptions } from "./options.ts";
import { isServiceFile, Services } from "./services.ts";

export class Model {
  readonly repository: Repository;
  readonly languages: readonly Language[];
  /** The files that git tracks, those in its submodules, and with `uncommitted` the untracked ones. */
  readonly files: readonly string[];
  readonly symbolicLinks: ReadonlySet<string>;
  readonly isManifest: PathTest;
  readonly graph: PackageGraph;
  /** The nodes that get jobs, in the order of their manifests. */
  readonly packages: readonly Package[];
  readonly owners: Owners;
  readonly links: Links;
  readonly services: Services;
  readonly globs: GlobChecker;
  readonly #manifests: readonly string[];
  readonly #isIncluded: PathTest;
  readonly #includedFolders: readonly string[];
  #tree: FileTree | undefined;

  constructor(
    root: string,
    tracked: Tracked,
    private readonly changes: readonly Difference[],
    options: SelectionOptions,
    warnings: Warnings,
  ) {
    const chosen = parseLanguages(options.language);
    this.languages = chosen.length > 0 ? chosen : ALL_LANGUAGES;
    this.repository = new Repository(root);
    this.files = listFiles(tracked, options.uncommitted ? changes : [], this.repository);
    this.symbolicLinks = tracked.links;
    const changed = new Set(changes.map(({ path }) => path));
    this.globs = new GlobChecker(root, [...this.files, ...changed], warnings);

    const isLeftOut = globMatcher(options.ignorePackages ?? [], root);
    const isAnyManifest = manifestTest(this.languages);
    this.isManifest = (path) => isAnyManifest(path) && !/(^|\/)node_modules\//.test(path) && !isLeftOut(path);
    this.#requireManifests(tracked.skipped);
    this.#manifests = this.files.filter(this.isManifest);
    this.#isIncluded = globMatcher(options.includePackages ?? [], root);
    this.#includedFolders = options.includePackages?.length ? this.#findIncludedFolders() : [];

    this.graph = this.#readGraph(this.repository, this.#manifests);
    this.links = this.graph.link(changed);
    this.packages = this.graph.nodes.filter(({ role, manifest }) => role === "package" && !isLeftOut(manifest));
    this.owners = new Owners(this.graph.nodes);

    this.services = new Services(this.files.filter(isServiceFile), this.repository);
    this.services.link(this.links, this.packages, changed, warnings);
    linkDeclared(this.links, this.packages, options.dependencies ?? [], this.globs, warnings);
    warnings.addAll(this.graph.problems);
  }

  /** The files on either side of the change. Only a search for references needs this, so it is built on first use. */
  get tree(): FileTree {
    this.#tree ??= new FileTree([
      ...this.files,
      ...this.changes.filter(({ mode }) => mode === DELETED).map(({ path }) => path),
    ]);
    return this.#tree;
  }

  /** The graph before the change. `before` has the earlier content of the changed manifests. */
  readFormerGraph(before: Repository): PackageGraph {
    const changed = new Set(this.changes.map(({ path }) => path).filter(this.isManifest));
    const manifests = [...new Set([...this.#manifests, ...changed])];
    return this.#readGraph(
      before,
      manifests.filter((path) => !changed.has(path) || before.has(path)),
    );
  }

  #readGraph(side: Repository, manifests: readonly string[]): PackageGraph {
    return readGraph(side, manifests, {
      languages: this.languages,
      isIncluded: this.#isIncluded,
      folders: this.#includedFolders,
    });
  }

  /** The topmost folders that `includePackages` names, unless they hold manifests: then it means those. */
  #findIncludedFolders(): string[] {
    const withManifests = new Set(this.#manifests.flatMap(ancestorsOf));
    const isTopmost = (folder: string): boolean => parentOf(folder) === "" || !this.#isIncluded(parentOf(folder));
    return this.tree
      .listFolders()
      .filter((folder) => this.#isIncluded(folder) && isTopmost(folder) && !withManifests.has(folder));
  }

  #requireManifests(skipped: readonly string[]): void {
    // A plain package is known by its manifest's path alone.
    const hasReader = manifestTest();
    const missing = skipped.find((path) => this.isManifest(path) && hasReader(path) && !this.repository.has(path));
    if (missing)
      throw new InputError(
        "The sparse checkout leaves this manifest out, so its package would be missed. Check out every manifest.",
        { path: missing },
      );
  }
}

function listFiles(
  { files, submodules }: Tracked,
  uncommitted: readonly Difference[],
  repository: Repository,
): string[] {
  const inSubmodules = [...repository.foldersUnder(submodules)].flatMap(({ path, files: names }) =>
    names.map((name) => childOf(path, name)),
  );
  if (uncommitted.length === 0) return [...files, ...inSubmodules];
  const all = new Set([...files, ...inSubmodules]);
  for (const { path, mode } of uncommitted) {
    if (mode === DELETED) all.delete(path);
    else if (!submodules.includes(path)) all.add(path);
  }
  return [...all];
}
