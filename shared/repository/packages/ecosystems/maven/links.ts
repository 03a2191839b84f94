import type { XmlElement } from "@rgrove/parse-xml";
import { append, groupBy } from "../../../../base/collections/index.ts";
import { childOf } from "../../../../base/files/index.ts";
import type { Links } from "../../links.ts";
import { childElements, summarizeXml, xml, xmlTextAt } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Pom } from "./pom.ts";

const SOURCE_FOLDERS = [
  "sourceDirectory",
  "testSourceDirectory",
  "resources/resource/directory",
  "testResources/testResource/directory",
];

/** What a parent says that no module's build reads. A module that joins or leaves is found by comparing the graphs. */
const NOT_BUILT_FROM =
  /^(modules|subprojects|name|description|url|inceptionYear|organization|licenses|developers|contributors|mailingLists|scm|issueManagement|ciManagement)$/;

/** An element and all below it that name an artifact: a plugin, its dependencies, its annotation processors. */
function artifactsIn(element: XmlElement): XmlElement[] {
  if (/^exclu(sion|de)s$/.test(element.name)) return [];
  return [...(xmlTextAt(element, "artifactId") ? [element] : []), ...childElements(element).flatMap(artifactsIn)];
}

function findPlugins(pom: Pom): XmlElement[] {
  const plugins = [...pom.inheritedPlugins("plugins", "plugin"), ...pom.inheritedPlugins("extensions", "extension")];
  const used = new Set(plugins.map((plugin) => xmlTextAt(plugin, "artifactId")));
  // Maven's own compiler, test and jar plugins run without being listed.
  const isUsed = (name = ""): boolean =>
    used.has(name) || /^maven-(compiler|resources|surefire|jar|war)-plugin$/.test(name);
  return [
    ...plugins,
    ...pom
      .inheritedPlugins("pluginManagement", "plugins", "plugin")
      .filter((plugin) => isUsed(xmlTextAt(plugin, "artifactId"))),
  ];
}

export function linkPoms(links: Links, poms: ReadonlyMap<Package, Pom>, repository: Repository): void {
  const nodes = [...poms.keys()].filter((item) => links.isNode(item));
  const byName = groupBy(nodes, ({ name }) => name);

  /** The version plays no part: a module that is built against a release of another is usually also tested against its source. */
  function findTargets(reference: XmlElement, pom: Pom, user: Package): Package[] {
    const [group, artifact = ""] = ["groupId", "artifactId"]
      .map((name) => xmlTextAt(reference, name))
      .map((text) => text && pom.expand(text));
    const isUnknown = (text?: string): boolean => text === undefined || text.includes("${");
    const inGroup = (items: readonly Package[]): Package[] =>
      items.filter((item) => isUnknown(group) || isUnknown(item.group) || item.group === group);
    if (!isUnknown(artifact)) return inGroup(byName.get(artifact) ?? []);
    const [start = "", end = ""] = artifact.split(/\$\{.*\}/);
    const candidates = inGroup(nodes).filter(({ name = "" }) => name.startsWith(start) && name.endsWith(end));
    if (candidates.length > 0)
      links.assume(user, candidates, {
        message: `The artifact ${artifact} has an unknown property.`,
        location: { path: pom.path },
      });
    return [];
  }

  /** Of a parent or an imported BOM only the file matters, and not what that project itself depends on. */
  function findSources(pom: Pom, user: Package): Pom[] {
    const sources = new Set(pom.lineage);
    // The loop also reaches the BOMs that it adds.
    for (const source of sources) {
      const context = pom.lineage.includes(source) ? pom : source;
      const boms = source
        .all("dependencyManagement", "dependencies", "dependency")
        .filter((dependency) => xmlTextAt(dependency, "scope") === "import")
        .flatMap((dependency) => findTargets(dependency, context, user));
      for (const each of boms.flatMap((bom) => poms.get(bom)?.lineage ?? [])) sources.add(each);
    }
    return [...sources].filter((source) => source !== pom);
  }

  const usersBySource = new Map<string, Package[]>();
  for (const [item, pom] of poms) {
    for (const dependency of pom.lineage.flatMap((each) => each.all("dependencies", "dependency")))
      for (const target of findTargets(dependency, pom, item))
        links.depend(item, target, xmlTextAt(dependency, "scope") === "test", { usesTests: isTestJar(dependency) });
    for (const plugin of findPlugins(pom).flatMap(artifactsIn))
      for (const target of findTargets(plugin, pom, item))
        links.depend(item, target, false, { usesTests: isTestJar(plugin) });
    for (const { path } of findSources(pom, item)) append(usersBySource, path, item);
    for (const { path } of pom.lineage.slice(1)) append(links.scripts, item, path);
    for (const folder of repository.foldersAbove(item.manifest)) links.input(item, childOf(folder, ".mvn"));
    linkSourceFolders(links, item, pom, repository);
  }
  for (const [path, users] of usersBySource)
    links.shareSettings(path, users, (side) => summarizeInherited(side.parse(path, xml)));
}

function summarizeInherited(project: XmlElement): string {
  return JSON.stringify(
    childElements(project)
      .filter(({ name }) => !NOT_BUILT_FROM.test(name))
      .map(summarizeXml),
  );
}

const isTestJar = (dependency: XmlElement): boolean =>
  ["type", "classifier"].some((name) => xmlTextAt(dependency, name)?.startsWith("test"));

function linkSourceFolders(links: Links, item: Package, pom: Pom, repository: Repository): void {
  for (const place of SOURCE_FOLDERS) {
    for (const { text } of pom.lineage.flatMap((each) => each.all("build", ...place.split("/")))) {
      const relative = pom.expand(text.trim());
      const folder = repository.locate(item.folder, relative);
      // A module names a folder above itself to pick a licence from it, not to be built from all that it holds.
      if (folder && relative.includes("..") && !item.folder.startsWith(`${folder}/`))
        links.input(item, folder, { isTestOnly: place.startsWith("test") });
    }
  }
}
