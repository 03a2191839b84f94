import { groupBy } from "../../base/collections/index.ts";
import { type Diagnostic, didYouMean, InputError, type Location } from "../../base/diagnostics/index.ts";
import { ancestorsOf, childOf, nameOf, parentOf } from "../../base/files/index.ts";
import { byCodePoint, listOf, quote } from "../../base/text/index.ts";
import type { Ecosystem } from "./ecosystem.ts";
import { cargo } from "./ecosystems/cargo/cargo.ts";
import { go } from "./ecosystems/go/go.ts";
import { gradle } from "./ecosystems/gradle/gradle.ts";
import { js } from "./ecosystems/js/js.ts";
import { maven } from "./ecosystems/maven/maven.ts";
import { msbuild } from "./ecosystems/msbuild/msbuild.ts";
import { python } from "./ecosystems/python/python.ts";
import { vcpkg } from "./ecosystems/vcpkg.ts";
import { xcode } from "./ecosystems/xcode.ts";
import type { PathTest } from "./globs.ts";
import { Links } from "./links.ts";
import type { Language, Package } from "./package.ts";
import type { Repository } from "./repository.ts";
import type { Listing } from "./walk.ts";

const ECOSYSTEMS: readonly Ecosystem[] = [js, python, maven, gradle, msbuild, xcode, go, cargo, vcpkg];
export const LANGUAGES: readonly Language[] = [...new Set(ECOSYSTEMS.map(({ language }) => language))];

export interface PackageGraph {
  /** Auxiliary nodes too, ordered by manifest. */
  readonly nodes: readonly Package[];
  /** Every manifest or workspace file that could not be read. */
  readonly problems: readonly Diagnostic[];
  link(): Links;
}

export interface GraphOptions {
  readonly languages?: readonly Language[];
  /** Manifests that are packages, whatever their build tool makes of them. */
  readonly isIncluded?: PathTest;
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
  const { languages = LANGUAGES, isIncluded = () => false } = options;
  const found = findEcosystems(languages).flatMap((ecosystem) => {
    const own = manifests.filter((path) => ecosystem.isManifest(nameOf(path), parentOf(path)));
    return own.length > 0 ? ecosystem.discover(own, repository) : [];
  });
  const all = found.flatMap(({ packages }) => packages).sort((a, b) => byCodePoint(a.manifest, b.manifest));
  for (const item of all) if (isIncluded(item.manifest)) item.role = "package";
  const { partOf, shared } = nest(all, isIncluded);
  const nodes = all.filter((item) => !partOf.has(item));
  return {
    nodes,
    problems: [...found.flatMap(({ problems = [] }) => problems), ...nodes.flatMap(({ problem }) => problem ?? [])],
    link() {
      const links = new Links(partOf);
      for (const [inner, outer] of shared) links.input(outer, inner.folder);
      for (const each of found) each.link(links);
      for (const each of found) {
        for (const item of each.packages) if (item.problem) links.assume(item, each.packages, item.problem);
      }
      return links;
    },
  };
}

/**
 * A manifest inside a workspace's member, which that workspace does not list, is a part of the member: a template,
 * fixture or sample. A member at the top of its workspace only shares the files of another language's package.
 */
function nest(all: readonly Package[], isIncluded: PathTest): Record<"partOf" | "shared", Map<Package, Package>> {
  const partOf = new Map<Package, Package>();
  const shared = new Map<Package, Package>();
  const byFolder = groupBy(
    all.filter(({ role }) => role === "package"),
    ({ folder }) => folder,
  );
  for (const item of all.toSorted((a, b) => a.folder.length - b.folder.length)) {
    if (item.folder === "" || isIncluded(item.manifest)) continue;
    const around = ancestorsOf(item.folder)
      .flatMap((folder) => byFolder.get(folder) ?? [])
      .filter((outer) => !partOf.has(outer));
    if (item.workspace !== undefined && around.some(({ workspace }) => workspace === item.workspace)) continue;
    const outer = around.find(
      ({ workspace, language }) => workspace !== undefined || (item.isFixture && language === item.language),
    );
    if (!outer) continue;
    const isTop = outer.workspace !== undefined && parentOf(outer.workspace) === outer.folder;
    if (isTop && outer.language !== item.language) shared.set(item, outer);
    else partOf.set(item, outer);
  }
  return { partOf, shared };
}

export function parseLanguage(text: string, location?: Location): Language {
  const language = LANGUAGES.find((known) => known === text.trim().toLowerCase());
  if (!language)
    throw new InputError(
      `The language must be ${listOf(LANGUAGES, "or")}, but is ${quote(text)}.${didYouMean(text, LANGUAGES)}`,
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
