import { type Diagnostic, didYouMean, InputError, type Location } from "../../base/diagnostics/index.ts";
import { childOf, nameOf, parentOf } from "../../base/files/index.ts";
import { byCodePoint, listOf, quote } from "../../base/text/index.ts";
import type { Ecosystem } from "./ecosystem.ts";
import { cargo } from "./ecosystems/cargo/cargo.ts";
import { go } from "./ecosystems/go/go.ts";
import { gradle } from "./ecosystems/gradle/gradle.ts";
import { js } from "./ecosystems/js/js.ts";
import { maven } from "./ecosystems/maven/maven.ts";
import { msbuild } from "./ecosystems/msbuild/msbuild.ts";
import { nx } from "./ecosystems/plain/nx.ts";
import { folderPackage, plainEcosystems } from "./ecosystems/plain/plain.ts";
import { python } from "./ecosystems/python/python.ts";
import { vcpkg } from "./ecosystems/vcpkg.ts";
import { xcode } from "./ecosystems/xcode.ts";
import type { PathTest } from "./globs.ts";
import { Links } from "./links.ts";
import { findNesting, linkNesting } from "./nesting.ts";
import type { Language, Package } from "./package.ts";
import type { Repository } from "./repository.ts";
import type { Listing } from "./walk.ts";

const READERS: readonly Ecosystem[] = [js, python, maven, gradle, msbuild, xcode, go, cargo, vcpkg];
const ECOSYSTEMS: readonly Ecosystem[] = [...READERS, nx, ...plainEcosystems];
const YIELDS_TO = new Map(ECOSYSTEMS.map(({ language, yieldsTo }) => [language, yieldsTo]));

const TEST_FOLDER = /(^|\/)(tests?|testdata|(test-)?fixtures?|__(tests|fixtures)__|e2e|src\/it)\//i;

const listLanguages = (ecosystems: readonly Ecosystem[]): Language[] => [
  ...new Set(ecosystems.map(({ language }) => language)),
];
/** The languages that have a reader. The checks look for no other, unless their settings name it. */
export const LANGUAGES: readonly Language[] = listLanguages(READERS);
export const ALL_LANGUAGES: readonly Language[] = listLanguages(ECOSYSTEMS);

export interface PackageGraph {
  /** Auxiliary nodes too, ordered by manifest. */
  readonly nodes: readonly Package[];
  /** Every manifest or workspace file that could not be read. */
  readonly problems: readonly Diagnostic[];
  /** `changed` has the files that the change touches. */
  link(changed: ReadonlySet<string>): Links;
}

export interface GraphOptions {
  readonly languages?: readonly Language[];
  /** Manifests that are packages, whatever their build tool makes of them. */
  readonly isIncluded?: PathTest;
  /** Folders that are packages without a manifest. */
  readonly folders?: readonly string[];
}

const findEcosystems = (languages: readonly Language[]): Ecosystem[] =>
  ECOSYSTEMS.filter(({ language }) => languages.includes(language));

export function manifestTest(languages = LANGUAGES): PathTest {
  const ecosystems = findEcosystems(languages);
  return (path) => {
    const name = nameOf(path);
    const folder = parentOf(path);
    return ecosystems.some((ecosystem) => ecosystem.isManifest(name, folder));
  };
}

/** The manifests among a walk's files. Their folders' listings are kept. */
export function manifestsIn(repository: Repository, folders: Iterable<Listing>, languages = LANGUAGES): string[] {
  const ecosystems = findEcosystems(languages);
  const manifests: string[] = [];
  for (const listing of folders) {
    for (const ecosystem of ecosystems) {
      for (const name of listing.files)
        if (ecosystem.isManifest(name, listing.path)) manifests.push(childOf(repository.keep(listing).path, name));
    }
  }
  return manifests;
}

/** The one model of a repository, for what a change affects and for the checks. */
export function readGraph(
  repository: Repository,
  manifests: readonly string[],
  options: GraphOptions = {},
): PackageGraph {
  const { languages = LANGUAGES, isIncluded = () => false, folders = [] } = options;
  const found = findEcosystems(languages).flatMap((ecosystem) => {
    const own = manifests.filter((path) => ecosystem.isManifest(nameOf(path), parentOf(path)));
    return own.length > 0 ? ecosystem.discover(own, repository) : [];
  });
  const all = [...found.flatMap(({ packages }) => packages), ...folders.map(folderPackage)];
  all.sort((a, b) => byCodePoint(a.manifest, b.manifest));
  for (const item of all) if (isIncluded(item.manifest)) item.role = "package";
  for (const item of all) if (isTestMaterial(item, repository)) item.isPublished = false;
  const nesting = findNesting(all, isIncluded, YIELDS_TO);
  const nodes = all.filter((item) => !nesting.foldedInto.has(item));
  return {
    nodes,
    problems: [...found.flatMap(({ problems = [] }) => problems), ...nodes.flatMap(({ problem }) => problem ?? [])],
    link(changed) {
      const links = new Links(nesting.foldedInto, changed);
      linkNesting(links, nesting, repository);
      for (const each of found) each.link(links);
      for (const each of found) {
        for (const item of each.packages) if (item.problem) links.assume(item, each.packages, item.problem);
      }
      return links;
    },
  };
}

/** A package below a folder of tests or fixtures is one of them, unless it keeps a changelog. */
function isTestMaterial({ folder }: Package, repository: Repository): boolean {
  return TEST_FOLDER.test(folder) && !repository.findFile(folder, ["CHANGELOG.md"]);
}

export function parseLanguage(text: string, location?: Location): Language {
  const language = ALL_LANGUAGES.find((known) => known === text.trim().toLowerCase());
  if (!language)
    throw new InputError(
      `The language must be ${listOf(ALL_LANGUAGES, "or")}, but is ${quote(text)}.${didYouMean(text, ALL_LANGUAGES)}`,
      location,
    );
  return language;
}

export function parseLanguages(text = ""): Language[] {
  return text
    .split(/[,\s]+/)
    .filter(Boolean)
    .map((item) => parseLanguage(item));
}

/** Where a package of this name is published. The name and group must be fit for a URL. */
export function registryPageOf(
  language: Language,
  name: string,
  group?: string,
): ReturnType<NonNullable<Ecosystem["published"]>> | undefined {
  return findEcosystems([language])[0]!.published?.(name, group);
}
