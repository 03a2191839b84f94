// What becomes of a manifest that lies in another package's folder.
import { append, groupBy } from "../../base/collections/index.ts";
import { ancestorsOf, childOf, isWithin, parentOf } from "../../base/files/index.ts";
import { isBuiltCode, isOwnTest, isSourceIn } from "./file-kinds.ts";
import type { PathTest } from "./globs.ts";
import type { Links } from "./links.ts";
import type { Language, Package } from "./package.ts";
import type { Repository } from "./repository.ts";

export interface Nesting {
  /** Manifests that are no node, such as a template or a fixture, with the package that each is a part of. */
  readonly foldedInto: Map<Package, Package>;
  /** Packages of their own, with the package around each, which is taken to be built from it too. */
  readonly embeddedIn: Map<Package, Package>;
  /** Each package that lies in one of another language, with the packages in and above its folder, nearest first. */
  readonly inOtherLanguage: Map<Package, Package[]>;
  /** The packages of each folder that has several. */
  readonly neighbours: Package[][];
}

/** `yieldsTo` gives, for a language, the one whose package in the same folder is the same package. */
export function findNesting(
  all: readonly Package[],
  isIncluded: PathTest,
  yieldsTo: ReadonlyMap<Language, Language | undefined>,
): Nesting {
  const foldedInto = new Map<Package, Package>();
  const embeddedIn = new Map<Package, Package>();
  const inOtherLanguage = new Map<Package, Package[]>();
  const byFolder = groupBy(
    all.filter(({ role }) => role === "package"),
    ({ folder }) => folder,
  );
  const listPackages = (folder: string): Package[] =>
    byFolder.get(folder)?.filter((item) => !foldedInto.has(item)) ?? [];

  // Outer packages go first, and in one folder those that have a reader.
  const order = (item: Package): number => item.folder.length + (item.isPlain ? 0.5 : 0);
  for (const item of all.toSorted((a, b) => order(a) - order(b))) {
    const twin = listPackages(item.folder).find(({ language }) => language === yieldsTo.get(item.language));
    const around = item.folder === "" ? [] : ancestorsOf(item.folder).flatMap(listPackages);
    const { outer, isFolded } = twin ? { outer: twin, isFolded: true } : place(item, around, isIncluded(item.manifest));
    if (outer && isFolded) foldedInto.set(item, outer);
    else if (outer) embeddedIn.set(item, outer);
    if (!foldedInto.has(item) && around.some(({ language }) => language !== item.language))
      inOtherLanguage.set(item, [item, ...listPackages(item.folder), ...around]);
  }
  const neighbours = [...byFolder.keys()].map(listPackages).filter(({ length }) => length > 1);
  return { foldedInto, embeddedIn, inOtherLanguage, neighbours };
}

/** `around` has the packages above the item, nearest first. */
function place(
  item: Package,
  around: readonly Package[],
  isIncluded: boolean,
): { outer?: Package; isFolded?: boolean } {
  // Its manifest is not read, so the package around it may well build it.
  const unlessFolded = {
    outer: item.isPlain ? around.find(({ folder, isPlain }) => folder !== "" && !isPlain) : undefined,
  };
  if (isIncluded) return unlessFolded;
  if (item.workspace !== undefined && around.some(({ workspace }) => workspace === item.workspace)) return {};

  const isFixtureOf = (outer: Package): boolean =>
    item.isPlain ? isOwnTest(outer, item.manifest) : item.isFixture === true && outer.language === item.language;
  const outer = around.find((each) => each.workspace !== undefined || isFixtureOf(each));
  if (!outer) return unlessFolded;
  const isListedFromOutside = item.workspace !== undefined && !isWithin(outer.folder, item.workspace);
  const isWorkspaceRoot = outer.workspace !== undefined && parentOf(outer.workspace) === outer.folder;
  const isOwnPackage =
    isListedFromOutside || (isWorkspaceRoot && outer.language !== item.language && !isFixtureOf(outer));
  return { outer, isFolded: !isOwnPackage };
}

export function linkNesting(links: Links, nesting: Nesting, repository: Repository): void {
  const { foldedInto, embeddedIn, inOtherLanguage, neighbours } = nesting;
  for (const [inner, outer] of foldedInto) {
    // A part in another language is a native binding or the like. One in the same is a sample, a tool or a fixture,
    // unless it lies among the source.
    const mayBeBuilt = inner.language !== outer.language || isWithin(childOf(outer.folder, "src"), inner.folder);
    const isSample = !mayBeBuilt || isOwnTest(outer, inner.manifest);
    links.depend(outer, inner, isSample);
    if (isSample && inner.role === "package") append(links.samples, outer, inner.folder);
  }
  for (const [inner, outer] of embeddedIn) {
    links.input(outer, inner.folder);
    if (inner.language !== outer.language && outer.folder !== "") links.depend(outer, inner);
  }
  for (const [inner, around] of inOtherLanguage) linkForeignSource(links, inner.folder, around, repository);
  for (const packages of neighbours)
    for (const item of packages) for (const other of packages) links.depend(item, other);
}

/**
 * A compiler does not stop at another language's manifest, so source code is an input of the nearest package of its
 * language. Such code beside the manifest, as a ui/embed.go, is there to build the whole folder in.
 */
function linkForeignSource(links: Links, folder: string, around: readonly Package[], repository: Repository): void {
  for (const outer of around.filter((each) => each.folder !== folder)) {
    const isCompiled = (file: string): boolean =>
      isBuiltCode(file) && around.find(({ language }) => isSourceIn(language, file)) === outer;
    links.input(outer, folder, {
      matches: (file) => isCompiled(file) || repository.list(folder).files.some(isCompiled),
    });
  }
}
