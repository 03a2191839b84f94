import type { XmlElement } from "@rgrove/parse-xml";
import { groupBy } from "../../../../base/collections/index.ts";
import { childOf } from "../../../../base/files/index.ts";
import type { Links } from "../../links.ts";
import { childrenOf, elementsAt, xmlTextAt } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Pom } from "./pom.ts";

/** An element and all below it that name an artifact: a plugin, its dependencies, its annotation processors. */
function artifactsIn(element: XmlElement): XmlElement[] {
  if (/^exclu(sion|de)s$/.test(element.name)) return [];
  return [...(xmlTextAt(element, "artifactId") ? [element] : []), ...childrenOf(element).flatMap(artifactsIn)];
}

function pluginsOf(pom: Pom): XmlElement[] {
  const inherited = (...names: string[]): XmlElement[] =>
    pom.lineage.flatMap((each) =>
      each.all("build", ...names).filter((plugin) => each === pom || xmlTextAt(plugin, "inherited") !== "false"),
    );
  const plugins = [...inherited("plugins", "plugin"), ...inherited("extensions", "extension")];
  const used = new Set(plugins.map((plugin) => xmlTextAt(plugin, "artifactId")));
  // Maven's own compiler, test and jar plugins run without being listed.
  const isUsed = (name = ""): boolean =>
    used.has(name) || /^maven-(compiler|resources|surefire|jar|war)-plugin$/.test(name);
  return [
    ...plugins,
    ...inherited("pluginManagement", "plugins", "plugin").filter((plugin) => isUsed(xmlTextAt(plugin, "artifactId"))),
  ];
}

export function linkPoms(links: Links, poms: ReadonlyMap<Package, Pom>, repository: Repository): void {
  const nodes = [...poms.keys()].filter((item) => links.isNode(item));
  const byName = groupBy(nodes, ({ name }) => name);

  /** The version plays no part: a module that is built against a release of another is usually also tested against its source. */
  function named(reference: XmlElement, pom: Pom, user: Package): Package[] {
    const [group, artifact = ""] = ["groupId", "artifactId"]
      .map((name) => xmlTextAt(reference, name))
      .map((text) => text && pom.expand(text));
    const isOpen = (text?: string): boolean => text === undefined || text.includes("${");
    const inGroup = (items: readonly Package[]): Package[] =>
      items.filter((item) => isOpen(group) || isOpen(item.group) || item.group === group);
    if (!isOpen(artifact)) return inGroup(byName.get(artifact) ?? []);
    const [start = "", end = ""] = artifact.split(/\$\{.*\}/);
    const candidates = inGroup(nodes).filter(({ name = "" }) => name.startsWith(start) && name.endsWith(end));
    if (candidates.length > 0)
      links.assume(user, candidates, {
        message: `The artifact ${artifact} has an unknown property.`,
        location: { path: pom.path },
      });
    return [];
  }

  for (const [item, pom] of poms) {
    if (!links.isNode(item)) continue;
    for (const dependency of pom.lineage.flatMap((each) => each.all("dependencies", "dependency")))
      for (const target of named(dependency, pom, item))
        links.need(item, target, xmlTextAt(dependency, "scope") === "test");
    for (const plugin of pluginsOf(pom).flatMap(artifactsIn))
      for (const target of named(plugin, pom, item)) links.need(item, target);

    // Of a parent or an imported BOM only the file matters, and not what that project itself depends on.
    const sources = new Set(pom.lineage);
    for (const source of sources) {
      if (source !== pom) links.input(item, source.path);
      const imports = source
        .all("dependencyManagement", "dependencies", "dependency")
        .filter((each) => xmlTextAt(each, "scope") === "import");
      for (const bom of imports.flatMap((each) => named(each, pom.lineage.includes(source) ? pom : source, item)))
        for (const each of poms.get(bom)!.lineage) sources.add(each);
    }
    for (const folder of repository.foldersAbove(item.manifest)) links.input(item, childOf(folder, ".mvn"));
    for (const build of pom.lineage.flatMap((each) => each.all("build"))) {
      const places = [
        ["sourceDirectory"],
        ["testSourceDirectory"],
        ["resources", "resource", "directory"],
        ["testResources", "testResource", "directory"],
      ];
      for (const names of places) {
        for (const { text } of elementsAt(build, ...names)) {
          const folder = repository.locate(item.folder, pom.expand(text.trim()));
          // A folder above the module is named for a licence or two, and not for all that it holds.
          if (folder && text.includes("..") && !item.folder.startsWith(`${folder}/`))
            links.input(item, folder, { isTestOnly: names[0]!.startsWith("test") });
        }
      }
    }
  }
}
