import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { nameOf, parentOf, pathFrom } from "../../../../base/files/index.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import { xmlTextAt } from "../../manifest-formats.ts";
import { tryReading, type Package, packageAt } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { pathArgument, type TestTarget } from "../../test-target.ts";
import { linkPoms } from "./links.ts";
import { type Pom, Poms } from "./pom.ts";

const AZURE_PARENTS = ["azure-client-sdk-parent", "azure-data-sdk-parent"];

export const mavenCentral: Ecosystem["published"] = (name, group = "") => ({
  label: "Maven",
  url: `https://search.maven.org/artifact/${group}/${name}`,
});

function isDeployed(pom: Pom): boolean {
  const skips = pom
    .inheritedPlugins("plugins", "plugin")
    .filter((plugin) => xmlTextAt(plugin, "artifactId") === "maven-deploy-plugin")
    .flatMap((plugin) => xmlTextAt(plugin, "configuration", "skip") ?? []);
  return pom.expand(skips[0] ?? pom.property("maven.deploy.skip") ?? "") !== "true";
}

interface Reading {
  readonly value?: Pom;
  readonly problem?: Diagnostic;
}

/** Reads the poms, and notes for each module the first pom that lists it. */
function readReactors(
  manifests: readonly string[],
  reader: Poms,
  repository: Repository,
): { read: Map<string, Reading>; listedBy: Map<string, string> } {
  const readPom = (path: string): Reading => tryReading(() => reader.read(path));
  const read = new Map(manifests.map((path) => [path, readPom(path)]));
  const listedBy = new Map<string, string>();
  // The loop also reaches a module whose pom has another name.
  for (const [path, { value: pom }] of read) {
    if (!pom) continue;
    for (const { text } of [...pom.all("modules", "module"), ...pom.all("subprojects", "subproject")]) {
      const module = reader.locate(pom, pom.expand(text.trim()));
      if (module === undefined || listedBy.has(module)) continue;
      listedBy.set(module, path);
      if (!module.endsWith("pom.xml") && repository.has(module)) read.set(module, readPom(module));
    }
  }
  return { read, listedBy };
}

/** The topmost pom that lists a module, directly or through others. */
function findReactor(path: string, listedBy: ReadonlyMap<string, string>): string | undefined {
  const chain = new Set([path]);
  for (const each of chain) chain.add(listedBy.get(each) ?? each);
  return chain.size > 1 ? [...chain].at(-1) : undefined;
}

function findTestTarget({ manifest, workspace = manifest }: Package): TestTarget {
  const folder = parentOf(workspace);
  const module = pathFrom(folder, nameOf(manifest) === "pom.xml" ? parentOf(manifest) : manifest);
  const reactor = workspace === "pom.xml" ? [] : ["-f", pathArgument(workspace)];
  return {
    tool: "maven",
    folder,
    selectors: [pathArgument(module)],
    toArguments: (modules) => [...reactor, "-pl", modules.join(",")],
  };
}

export const maven: Ecosystem = {
  language: "java",
  isManifest: (name) => name === "pom.xml",
  discover(manifests, repository) {
    const reader = new Poms(repository);
    const { read, listedBy } = readReactors(manifests, reader, repository);
    reader.findParents();

    // The Azure SDK's repository marks its libraries by their parent, and has many other jars.
    const hasAzureParent = (pom: Pom): boolean => AZURE_PARENTS.includes(pom.text("parent", "artifactId") ?? "");
    const isAzureSdk =
      reader.all().some(hasAzureParent) || read.get("pom.xml")?.value?.coordinate("groupId") === "com.azure";
    const poms = new Map<Package, Pom>();
    const packages = Array.from(read, ([path, { value: pom, problem }]) => {
      const place = { workspace: findReactor(path, listedBy), isFixture: /(^|\/)src\/(main|test|it)\//.test(path) };
      if (!pom) return packageAt("java", path, { ...place, problem, isChecked: false });
      const version = pom.coordinate("version");
      const role = pom.text("packaging")?.toLowerCase() === "pom" ? "auxiliary" : "package";
      const item = packageAt("java", path, {
        ...place,
        role,
        name: pom.coordinate("artifactId"),
        group: pom.coordinate("groupId"),
        version: version?.includes("${") ? undefined : version,
        isPublished: isDeployed(pom),
        isChecked: isAzureSdk ? hasAzureParent(pom) : role === "package",
      });
      poms.set(item, pom);
      return item;
    });
    return {
      packages,
      link(links) {
        linkPoms(links, poms, repository);
        for (const item of packages) links.testTargets.set(item, () => findTestTarget(item));
        // A pom that cannot be read may be the parent of the modules below it, or the dependency of any.
        for (const broken of packages.filter(({ problem }) => problem))
          for (const item of poms.keys()) links.depend(item, broken);
      },
    };
  },
  published: mavenCentral,
};
