// A tracked text file that names something outside its package makes that an input of the package.
import type { Warnings } from "../../base/diagnostics/index.ts";
import { isWithin, parentOf } from "../../base/files/index.ts";
import { count, listOf } from "../../base/text/index.ts";
import {
  type FileTree,
  isBuiltCode,
  isOwnProse,
  isOwnTest,
  isSourceCode,
  type Links,
  type Owners,
  type Package,
  packageAt,
  type PathTest,
  type Repository,
  type UseOptions,
} from "../packages/index.ts";
import { isProse } from "./housekeeping.ts";
import { TextReader } from "./read-text.ts";
import {
  isInComment,
  isSearched,
  type Reference,
  searchFile,
  type Target,
  withoutTsconfigLists,
} from "./search-file.ts";

export interface Checkout {
  readonly repository: Repository;
  /** The files that are there now. */
  readonly files: readonly string[];
  /** Those, and the files that the change deletes. */
  readonly tree: FileTree;
  readonly symbolicLinks: ReadonlySet<string>;
  readonly isManifest: PathTest;
}

export interface Scope {
  /** Whether a reference from this file of a node, or from one of its shared scripts, could still select more. */
  readonly needsSearch: (node: Package, isTest: boolean) => boolean;
  /** Hears of each edge as it is found, which may make the rest of its user's files needless to search. */
  readonly noteEdge: (user: Package, dependency: Package, isTestOnly: boolean) => void;
  /** Files whose references do not count. */
  readonly isIgnored: PathTest;
}

/** In a named folder, the files that are searched in turn besides source code. Other data may be plentiful. */
const SETTINGS_OR_SCRIPT =
  /\.(jsonc?|ya?ml|toml|ini|cfg|txt|in|props|targets|gradle|kts|cmake|mk|proto|sh|ps1|xml)$|(^|\/)[^./]+$/;

/** A change to such a file comes by the edge to its package, even to those who name the file itself. */
export const isPackageSource = (file: string, owners: Owners): boolean =>
  isBuiltCode(file) && owners.find(file).length > 0;

const TEST_FOLDER = /(^|\/)(tests?|fixtures|testdata)\//;

export function linkReferences(
  links: Links,
  owners: Owners,
  checkout: Checkout,
  scope: Scope,
  warnings: Warnings,
): void {
  const reader = new TextReader(checkout.repository, checkout.symbolicLinks);
  new ReferenceLinker(links, owners, checkout, scope, reader).run();
  const [first] = reader.problems;
  if (!first) return;
  const paths = reader.problems.flatMap(({ location }) => location?.path ?? []);
  warnings.add(
    `${count(paths.length, "file")} could not be searched for references, so a package that only they tie to the change is missed: ${listOf(paths, "and", 5)}. ${first.message} Check them out, or name them in ignoreReferences.`,
  );
}

/** The file that a reference is in. */
interface Origin {
  readonly file: string;
  /** The node that gets the edge. */
  readonly node: Package;
  readonly isTest: boolean;
}

class ReferenceLinker {
  /** An auxiliary node for each file or folder that is named. It passes on the changes to whatever that needs. */
  readonly #pathNodes = new Map<string, Package>();
  /** The named files whose own references are still to be followed, each with a package that uses it. */
  readonly #pending: { origin: Origin; user: Package }[] = [];
  /** For each node, its dependencies so far, and whether only its tests need each. */
  readonly #edges = new Map<Package, Map<Package, boolean>>();
  readonly #changedPackages: ReadonlySet<Package>;

  constructor(
    private readonly links: Links,
    private readonly owners: Owners,
    private readonly checkout: Checkout,
    private readonly scope: Scope,
    private readonly reader: TextReader,
  ) {
    for (const [target, uses] of links.usersOf) for (const use of uses) this.#record(use.user, target, use.isTestOnly);
    this.#changedPackages = new Set([...links.changed].flatMap((file) => owners.find(file)));
  }

  run(): void {
    for (const file of this.checkout.files) {
      for (const node of this.owners.find(file)) {
        const isTest = this.#isTestOrSample(node, file);
        if (this.scope.needsSearch(node, isTest)) this.#search({ file, node, isTest }, node);
      }
    }
    for (const [user, scripts] of this.links.scripts) {
      if (!this.scope.needsSearch(user, false)) continue;
      for (const script of scripts) this.links.depend(user, this.#scriptNode(script, user));
    }
    // The loop also reaches the files that it adds.
    for (const { origin, user } of this.#pending) this.#search(origin, user);
  }

  #isTestOrSample(node: Package, file: string): boolean {
    if (node.role !== "package") return false;
    const isTestData = TEST_FOLDER.test(file.slice(node.folder.length)) && !isSourceCode(file);
    return (
      isTestData ||
      isOwnTest(node, file) ||
      (this.links.samples.get(node)?.some((folder) => isWithin(folder, file)) ?? false)
    );
  }

  #search(origin: Origin, user: Package): void {
    const { file, node } = origin;
    if (!isSearched(file) || this.scope.isIgnored(file)) return;
    const isShared = node !== user;
    const text = isShared ? withoutTsconfigLists(file, this.reader.read(file)) : this.reader.read(file);
    // Paths without ".." matter only in a shared script, in a package that holds others, or in a changed package.
    const mayMatter = isShared || this.owners.holdsPackages(user.folder) || this.#changedPackages.has(user);
    // In a manifest they list a workspace's members, which the graph already has.
    const isListing = this.checkout.isManifest(file);
    // Test data, such as a recording, is full of words that look like paths.
    const isTestData = origin.isTest && !isSourceCode(file);
    const withBarePaths = mayMatter && !isListing && !isTestData;
    const surroundings = { tree: this.checkout.tree, owners: this.owners, importSyntaxes: this.links.importSyntaxes };
    for (const reference of searchFile({ file, text, user, withBarePaths }, surroundings))
      this.#link(origin, user, reference, text);
  }

  #link(origin: Origin, user: Package, { target, verb, index }: Reference, text: string): void {
    const { file, node } = origin;
    const isCode = isBuiltCode(file);
    if (!this.#leadsOut(target, origin, isCode)) return;
    const path = "path" in target ? target.path : undefined;
    // Prose that only a manifest names, as a readme to pack, changes nothing that a dependent could see.
    const isOnlyPacked = !isCode && path !== undefined && isProse(path);
    // A comment may hold an example that is run as a test, but nothing that is built.
    const isTestOnly = origin.isTest || isOnlyPacked || isInComment(text, index);
    const packages = "item" in target ? [target.item] : this.owners.find(target.path);
    // A test-only dependency stays test-only when a settings file also names it.
    const isKnownTestOnly = !isCode && packages.some((item) => this.#edges.get(node)?.get(item) === true);

    const dependency = "item" in target ? target.item : this.#pathNode(target, user);
    if (!this.#record(node, dependency, isTestOnly || isKnownTestOnly)) return;
    const line = text.slice(0, index).split("\n").length;
    const reference = `${file}:${line} ${verb}`;
    this.#depend(node, dependency, isTestOnly || isKnownTestOnly, { reference });
    // Code that names a whole package's folder may read its prose too, as a documentation site does.
    if (isCode && verb === "names" && packages.some(({ folder }) => folder === path))
      this.links.input(node, path, { isTestOnly, matches: (each) => packages.some((item) => isOwnProse(item, each)) });
  }

  /** Whether a target needs an edge: it is outside the node, or is a test or prose file that its source uses. */
  #leadsOut(target: Target, { file, node, isTest }: Origin, isCode: boolean): boolean {
    if ("item" in target) return target.item !== node;
    // A shared script that names a folder of packages lists them, as a workspace does.
    const isList = target.isFolder && node.isPath === true && this.owners.holdsPackages(target.path);
    if (isList || (target.isFolder && isWithin(target.path, file))) return false;
    if (!this.owners.find(target.path).includes(node)) return true;
    // A package's tests and prose spread after all when its source is built from them.
    return isCode && !isTest && !target.isFolder && (isOwnTest(node, target.path) || isOwnProse(node, target.path));
  }

  #depend(user: Package, dependency: Package, isTestOnly: boolean, more?: UseOptions): void {
    this.links.depend(user, dependency, isTestOnly, more);
    this.scope.noteEdge(user, dependency, isTestOnly);
  }

  /** Notes an edge. Returns false when the node already has it, or has a stronger one. */
  #record(user: Package, dependency: Package, isTestOnly: boolean): boolean {
    const edges = this.#edges.get(user) ?? new Map<Package, boolean>();
    this.#edges.set(user, edges);
    if (edges.get(dependency) === false || edges.get(dependency) === isTestOnly) return false;
    edges.set(dependency, isTestOnly);
    return true;
  }

  #pathNode({ path, isFolder }: { path: string; isFolder: boolean }, user: Package): Package {
    // A shell script's paths start where it is run, so packages in different folders each get their own reading of it.
    const key = /\.(sh|ps1|mk)$/.test(path) ? `${path}\0${parentOf(user.folder)}` : path;
    const known = this.#pathNodes.get(key);
    if (known) return known;
    const node = this.#addNode(key, path, user);
    const isWholePackage = this.owners.findAround(path).some(({ folder }) => folder === path);
    if (isWholePackage) {
      for (const item of this.owners.findAround(path)) this.#depend(node, item, false);
      return node;
    }

    this.links.input(node, path, { matches: (file) => !isPackageSource(file, this.owners) });
    for (const file of isFolder ? this.checkout.tree.listFiles(path) : [path]) this.#linkNamedFile(node, file, user);
    return node;
  }

  /** Another package's source or manifest stands for that package. Any other code or settings are searched in turn. */
  #linkNamedFile(node: Package, file: string, user: Package): void {
    const isCode = isBuiltCode(file);
    const isManifest = this.checkout.isManifest(file);
    const packages = this.owners
      .find(file)
      .filter((item) => isCode || (isManifest && parentOf(item.manifest) === parentOf(file)));
    for (const item of packages) {
      const usesTests = isOwnTest(item, file);
      const earlier = this.links.usersOf.get(item)?.findLast((use) => use.user === node);
      if (!earlier || (usesTests && !earlier.usesTests)) this.#depend(node, item, false, { usesTests });
    }
    const isFollowed =
      packages.length === 0 &&
      !isManifest &&
      (file === node.manifest || isSourceCode(file) || SETTINGS_OR_SCRIPT.test(file));
    if (isFollowed && this.checkout.repository.has(file))
      this.#pending.push({ origin: { file, node, isTest: false }, user });
  }

  /** Returns a node that carries a build script's references. The script's own changes are its reader's business. */
  #scriptNode(file: string, user: Package): Package {
    const key = `\0${file}`;
    const known = this.#pathNodes.get(key);
    if (known) return known;
    const node = this.#addNode(key, file, user);
    this.#pending.push({ origin: { file, node, isTest: false }, user });
    return node;
  }

  #addNode(key: string, path: string, user: Package): Package {
    const node = packageAt(user.language, path, { role: "auxiliary", isPath: true });
    this.#pathNodes.set(key, node);
    return node;
  }
}
