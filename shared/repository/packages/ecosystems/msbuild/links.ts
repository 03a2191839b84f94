import { append, groupBy } from "../../../../base/collections/index.ts";
import { childOf, isWithin, nameOf, parentOf } from "../../../../base/files/index.ts";
import { patternMatcher } from "../../globs.ts";
import type { Links } from "../../links.ts";
import { xml, xmlTextAt } from "../../manifest-formats.ts";
import { tryReading, type Package } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Root } from "../../resolution.ts";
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
  const byPath = new Map<string | undefined, Package>(all.map((item) => [item.manifest.toLowerCase(), item]));
  const byFileName = groupBy(all, ({ manifest }) => nameOf(manifest).toLowerCase());
  const [referenced, versionUsers, packagesUsed] = [
    new Map<Package, Package[]>(),
    new Map<string, Package[]>(),
    new Map<Package, string[]>(),
  ];
  const isVersionFile = (path: string): boolean =>
    tryReading(() => repository.has(path) && repository.parse(path, holdsVersions)).value === true;
  const versionFiles = new Map<string, boolean>();

  for (const [item, evaluation] of projects) {
    const items = evaluation.items();
    for (const include of items.filter(({ type }) => type === "projectreference").flatMap(({ includes }) => includes)) {
      const path = include.includes(UNKNOWN) ? undefined : evaluation.locate(include);
      const fileName = include.replace(/^.*[\\/\0]/s, "").toLowerCase();
      const matches = path?.includes("*") ? patternMatcher(path, { ignoreCase: true }) : undefined;
      const exact = byPath.get(path?.toLowerCase());
      // Where the way to a project is not known, its file's name mostly is.
      const targets = matches
        ? all.filter(({ manifest }) => matches(manifest))
        : exact
          ? [exact]
          : (byFileName.get(fileName) ?? []);
      for (const target of targets) {
        links.need(item, target);
        append(referenced, item, target);
      }
      if (targets.length > 0) continue;
      // A C++ project is no node, and one that has been deleted is found by comparing the graphs.
      if (path !== undefined) links.input(item, parentOf(path) || path);
      else if (include.includes(UNKNOWN))
        links.assume(item, all, { message: "A ProjectReference is computed.", location: { path: item.manifest } });
    }
    for (const each of items) linkFiles(links, item, each, evaluation);
    packagesUsed.set(
      item,
      items.filter(({ type }) => type === "packagereference").flatMap(({ includes }) => includes),
    );

    // With pinning, a version also applies to the projects that get its package indirectly.
    const isPinned = /true/i.test(evaluation.property("CentralPackageTransitivePinningEnabled"));
    for (const path of evaluation.imports) {
      if (!versionFiles.has(path)) versionFiles.set(path, isVersionFile(path));
      if (versionFiles.get(path) && !isPinned) append(versionUsers, path, item);
      else links.input(item, path);
    }
    for (const folder of repository.foldersAbove(item.manifest))
      for (const name of SETTINGS_FILES) links.input(item, childOf(folder, name));
    for (const doubt of evaluation.doubts) links.assume(item, all, doubt);
  }

  for (const [path, users] of versionUsers) {
    const rootsOf = (user: Package): Root[] => {
      const files = [user.manifest, ...projects.get(user)!.imports].filter(
        (file) => file !== path && repository.has(file),
      );
      const properties = files.flatMap(
        (file) => tryReading(() => repository.parse(file, propertiesNamedIn)).value ?? [],
      );
      return [...packagesUsed.get(user)!, ...properties.map((name) => `$(${name})`)].map((id) => ({
        id: id.toLowerCase(),
        isTestOnly: false,
      }));
    };
    links.share({ path, users, resolve: (side) => centralVersions(side.parse(path, xml), rootsOf) });
  }
  linkTests(links, all, referenced);
}

/** The files outside its folder that a project compiles, embeds or copies. */
function linkFiles(links: Links, user: Package, { type, element, includes }: Item, evaluation: Evaluation): void {
  // A licence or readme that is only packed changes nothing that a test could see.
  const isOnlyPacked = type === "none" && /true/i.test(element.attributes.Pack ?? xmlTextAt(element, "Pack") ?? "");
  if (type === "projectreference" || NOT_FILES.test(type) || isOnlyPacked) return;
  for (const include of includes.filter((each) => /[\\/]/.test(each))) {
    const [, start, rest] = /^([^\0]*)\0(?:.*\0)?(.*)$/s.exec(include.replaceAll("\\", "/")) ?? [];
    if (start === "") {
      // The folder is not known, so any file that ends like this may be meant.
      if (type === "compile" && /\w\.\w+$/.test(rest!))
        links.input(user, "", { matches: patternMatcher(`**/${rest!.replace(/^[./]+/, "")}`, { ignoreCase: true }) });
      continue;
    }
    const path = evaluation.locate(include.replaceAll(UNKNOWN, "*"));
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
  const byFolder = groupBy(packages, ({ folder }) => folder);
  const byName = groupBy(packages, ({ name = "" }) => name.toLowerCase());
  for (const tests of all.filter(({ role }) => role === "tests")) {
    const [folders, words] = [tests.folder.split("/"), (tests.name ?? "").toLowerCase().split(".")];
    const tested =
      folders.map((_, i) => byFolder.get(folders.slice(0, folders.length - i).join("/"))).find(Boolean) ??
      words
        .map((_, i) =>
          /test|spec/.test(words[words.length - i] ?? "")
            ? byName.get(words.slice(0, words.length - i).join("."))
            : undefined,
        )
        .find(Boolean) ??
      (referenced.get(tests) ?? []).filter(({ role }) => role === "package");
    for (const item of tested) links.need(item, tests, true);
  }
}
