import { append, groupBy } from "../../../../base/collections/index.ts";
import { ancestorsOf, childOf, isWithin, nameOf, parentOf } from "../../../../base/files/index.ts";
import { patternMatcher } from "../../globs.ts";
import type { Links } from "../../links.ts";
import { xml, xmlTextAt } from "../../manifest-formats.ts";
import { tryReading, type Package } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Root } from "../../resolution.ts";
import { targetByPaths } from "../../test-target.ts";
import { centralVersions, holdsVersions, propertiesNamedIn } from "./central-versions.ts";
import type { Evaluation, Item } from "./evaluation.ts";
import { UNKNOWN } from "./expressions.ts";

const SETTINGS_FILES = ["global.json", "nuget.config", "Directory.Build.rsp"];
const NOT_FILES =
  /^(packagereference|packageversion|globalpackagereference|using|internalsvisibleto|sourceroot|folder|service|reference|frameworkreference|assemblyattribute)$/;

export function linkProjects(
  links: Links,
  projects: ReadonlyMap<Package, Evaluation>,
  all: readonly Package[],
  repository: Repository,
): void {
  const findProjects = projectFinder(all);
  const referenced = new Map<Package, Package[]>();
  const itemsByProject = new Map<Package, Item[]>();

  for (const [user, evaluation] of projects) {
    const items = evaluation.items();
    itemsByProject.set(user, items);
    for (const include of listIncludes(items, "projectreference")) {
      const isComputed = include.includes(UNKNOWN);
      const path = isComputed ? undefined : evaluation.paths.locate(include);
      const targets = findProjects(include, path);
      for (const target of targets) {
        links.depend(user, target);
        append(referenced, user, target);
      }
      if (targets.length > 0) continue;
      // A C++ project is no node, and one that has been deleted is found by comparing the graphs.
      if (path !== undefined) links.input(user, parentOf(path) || path);
      if (isComputed)
        links.assume(user, all, { message: "A ProjectReference is computed.", location: { path: user.manifest } });
    }
    for (const item of items) linkFiles(links, user, item, evaluation);
    for (const folder of repository.foldersAbove(user.manifest))
      for (const name of SETTINGS_FILES) links.input(user, childOf(folder, name));
    for (const reason of evaluation.unresolvedImports) links.assume(user, all, reason);
  }
  linkImports(links, projects, itemsByProject, repository);
  linkTests(links, all, referenced);
}

const listIncludes = (items: readonly Item[], wanted: string): string[] =>
  items.filter(({ type }) => type === wanted).flatMap(({ includes }) => includes);

/** Finds the projects that a reference means. `path` is where it leads, if that is known. */
function projectFinder(all: readonly Package[]): (include: string, path: string | undefined) => Package[] {
  const byPath = new Map<string | undefined, Package>(all.map((item) => [item.manifest.toLowerCase(), item]));
  const byFileName = groupBy(all, ({ manifest }) => nameOf(manifest).toLowerCase());
  return (include, path) => {
    if (path?.includes("*")) {
      const matches = patternMatcher(path, { ignoreCase: true });
      return all.filter(({ manifest }) => matches(manifest));
    }
    const exact = byPath.get(path?.toLowerCase());
    // Even when the folder is computed, the file's name is usually written out.
    return exact ? [exact] : (byFileName.get(include.replace(/^.*[\\/\0]/s, "").toLowerCase()) ?? []);
  };
}

/** An imported file is an input. Of one that holds central versions, a project uses only some entries. */
function linkImports(
  links: Links,
  projects: ReadonlyMap<Package, Evaluation>,
  itemsByProject: ReadonlyMap<Package, readonly Item[]>,
  repository: Repository,
): void {
  const imported = new Set([...projects.values()].flatMap(({ imports }) => [...imports]));
  const versionFiles = new Set(
    [...imported].filter(
      (path) => repository.has(path) && tryReading(() => repository.parse(path, holdsVersions)).value,
    ),
  );
  const versionUsers = new Map<string, Package[]>();
  for (const [user, evaluation] of projects) {
    // With pinning, a version also applies to the projects that get its package indirectly.
    const isPinned = /true/i.test(evaluation.property("CentralPackageTransitivePinningEnabled"));
    for (const path of evaluation.imports) {
      if (versionFiles.has(path) && !isPinned) append(versionUsers, path, user);
      else links.input(user, path);
    }
  }

  for (const [path, users] of versionUsers) {
    const findRoots = (user: Package): Root[] => {
      const properties = [user.manifest, ...(projects.get(user)?.imports ?? [])]
        .filter((file) => file !== path && repository.has(file))
        .flatMap((file) => tryReading(() => repository.parse(file, propertiesNamedIn)).value ?? []);
      const packages = listIncludes(itemsByProject.get(user) ?? [], "packagereference");
      return [...packages, ...properties.map((name) => `$(${name})`)].map((id) => ({
        id: id.toLowerCase(),
        isTestOnly: false,
      }));
    };
    links.share({ path, users, resolve: (side) => centralVersions(side.parse(path, xml), findRoots) });
  }
}

/** The files outside its folder that a project compiles, embeds or copies. */
function linkFiles(links: Links, user: Package, { type, element, includes }: Item, evaluation: Evaluation): void {
  // A licence or readme that is only packed changes nothing that a test could see.
  const isOnlyPacked = type === "none" && /true/i.test(element.attributes.Pack ?? xmlTextAt(element, "Pack") ?? "");
  if (type === "projectreference" || NOT_FILES.test(type) || isOnlyPacked) return;
  for (const include of includes.filter((each) => /[\\/]/.test(each))) {
    const [, start, rest = ""] = /^([^\0]*)\0(?:.*\0)?(.*)$/s.exec(include.replaceAll("\\", "/")) ?? [];
    if (start === "") {
      // The folder is not known, so any file that ends like this may be meant.
      if (type === "compile" && /\w\.\w+$/.test(rest))
        links.input(user, "", { matches: patternMatcher(`**/${rest.replace(/^[./]+/, "")}`, { ignoreCase: true }) });
      continue;
    }
    const path = evaluation.paths.locate(include.replaceAll(UNKNOWN, "*"));
    if (path === undefined || (isWithin(parentOf(user.manifest), path) && parentOf(user.manifest) !== "")) continue;
    const wildcard = path.search(/[*?]/);
    if (wildcard === -1) links.input(user, path || undefined);
    else
      links.input(user, parentOf(path.slice(0, wildcard + 1)), { matches: patternMatcher(path, { ignoreCase: true }) });
  }
}

/** A test project counts for the package around it, else the one that it is named after, else those that it references. */
function linkTests(links: Links, all: readonly Package[], referenced: ReadonlyMap<Package, readonly Package[]>): void {
  const packages = all.filter(({ role }) => role === "package");
  const packageSet = new Set(packages);
  const byFolder = groupBy(packages, ({ folder }) => folder);
  const byName = groupBy(packages, ({ name = "" }) => name.toLowerCase());
  const findAround = ({ folder }: Package): Package[] | undefined =>
    [folder, ...ancestorsOf(folder).filter(Boolean)].map((each) => byFolder.get(each)).find(Boolean);
  // A.B.Tests.Slow is named after A.B: the longest start that a word for tests follows.
  const findNamesake = ({ name = "" }: Package): Package[] | undefined => {
    const words = name.toLowerCase().split(".");
    const starts = words.flatMap((word, i) => (i > 0 && /test|spec/.test(word) ? words.slice(0, i).join(".") : []));
    return starts.map((start) => byName.get(start)).findLast(Boolean);
  };
  const testsByPackage = new Map<Package, Package[]>();
  for (const tests of all.filter(({ role }) => role === "tests")) {
    const tested =
      findAround(tests) ?? findNamesake(tests) ?? referenced.get(tests)?.filter((each) => packageSet.has(each)) ?? [];
    for (const item of tested) {
      links.depend(item, tests, true);
      append(testsByPackage, item, tests);
    }
    // Tests that count for no package would never run, so they get a job of their own.
    if (tested.length === 0) tests.role = "package";
  }
  for (const item of all) {
    const projects = testsByPackage.get(item) ?? [item];
    links.testTargets.set(item, () =>
      targetByPaths(
        "dotnet",
        projects.map(({ manifest }) => manifest),
      ),
    );
  }
}
