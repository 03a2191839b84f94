import { groupBy } from "../../../../base/collections/index.ts";
import { ancestorsOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import type { Links } from "../../links.ts";
import { type Package, packageAt, tryReading } from "../../package.ts";
import { PLAIN_SYSTEMS, type PlainSystem } from "./table.ts";

export const plainEcosystems: readonly Ecosystem[] = PLAIN_SYSTEMS.map((system) => ({
  language: system.language,
  yieldsTo: system.yieldsTo,
  // What a package manager has copied into vendor/ is not the repository's own.
  isManifest: (name, folder) => system.manifest.test(name) && !/(^|\/)vendor\//.test(folder),
  discover(manifests, repository) {
    const byFolder = groupBy(manifests, parentOf);
    const isBelowAnother = (folder: string): boolean =>
      folder !== "" && ancestorsOf(folder).some((above) => byFolder.has(above));
    const texts = new Map<Package, string>();
    for (const [folder, paths] of byFolder) {
      if (system.isOneTree && isBelowAnother(folder)) continue;
      const path = paths.find((each) => nameOf(each) === "main.tf") ?? paths[0]!;
      const { value: text = "", problem } = tryReading(() => repository.read(path));
      // Modules of one name are usual in several folders, so a package without a name goes by its whole path.
      const name = system.name?.exec(text)?.[1] ?? (folder || undefined);
      texts.set(packageAt(system.language, path, { name, version: "", isPlain: true, problem }), text);
    }
    return { packages: [...texts.keys()], link: (links) => linkByName(links, system, texts) };
  },
}));

/** A manifest that holds the name of another package of its build system is taken to depend on it. */
function linkByName(links: Links, system: PlainSystem, texts: ReadonlyMap<Package, string>): void {
  if (!system.name) return;
  const byName = groupBy(
    [...texts.keys()].filter((item) => links.isNode(item)),
    ({ name }) => name,
  );
  const listWords = (text: string): Set<string> => new Set(text.match(/[\w-]+(?:[./][\w-]+)*/g));
  for (const [item, text] of texts) {
    const forBuild = listWords(system.forTests ? text.replace(system.forTests, "") : text);
    for (const word of listWords(text))
      for (const other of byName.get(word) ?? []) links.depend(item, other, !forBuild.has(word));
  }
}

/** A folder that `includePackages` names, and that has no manifest. */
export function folderPackage(folder: string): Package {
  return packageAt("other", folder, { folder, name: folder, version: "", isPlain: true, isPublished: false });
}

/** The names of the build systems that some packages belong to, and that have no reader. */
export function listUnreadSystems(packages: readonly Package[]): string[] {
  const languages = new Set(packages.map(({ language }) => language));
  const systems = [...PLAIN_SYSTEMS, { language: "nx", label: "Nx" } as const];
  return systems.filter(({ language }) => languages.has(language)).map(({ label }) => label);
}
