import { describePackage, type Ecosystem, type Facts, type Package } from "../ecosystem.ts";
import { elementsAt, readXml, xmlTextAt } from "../manifest-formats.ts";
import type { Repository } from "../repository.ts";

const AZURE_PARENTS = ["azure-client-sdk-parent", "azure-data-sdk-parent"];

function readPom(
  repository: Repository,
  path: string,
): { found: Omit<Package, "language">; hasAzureParent: boolean; isJar: boolean } {
  const traits = { hasAzureParent: false, isJar: false };
  const found = describePackage(path, (): Facts => {
    const project = readXml(repository, path);
    const text = (...names: string[]): string | undefined => xmlTextAt(project, ...names);
    traits.hasAzureParent = AZURE_PARENTS.includes(text("parent", "artifactId") ?? "");
    // By artifact alone, as groups are often properties. That can only select too much.
    const dependencies = [project, ...elementsAt(project, "profiles", "profile")]
      .flatMap((part) => elementsAt(part, "dependencies", "dependency", "artifactId"))
      .concat(elementsAt(project, "parent", "artifactId"))
      .map((element) => element.text.trim());
    traits.isJar = (text("packaging") ?? "jar").toLowerCase() === "jar";
    return {
      name: text("artifactId"),
      version: text("version"),
      group: text("groupId") ?? text("parent", "groupId"),
      dependencies,
    };
  });
  return { found, ...traits };
}

export const java: Ecosystem = {
  isManifest: (name) => name === "pom.xml",
  discover(manifests, repository) {
    const poms = manifests.map((path) => readPom(repository, path));
    const rootGroup =
      poms.length > 0 && repository.list("").files.includes("pom.xml")
        ? readPom(repository, "pom.xml").found.group
        : undefined;
    // The Azure SDK's repository marks its libraries by their parent, and has many other jars.
    const isAzureSdk = poms.some((pom) => pom.hasAzureParent) || rootGroup?.startsWith("com.azure");
    return {
      packages: poms.filter((pom) => (isAzureSdk ? pom.hasAzureParent : pom.isJar)).map((pom) => pom.found),
      problems: poms.flatMap((pom) => pom.found.problem ?? []),
    };
  },
  published: (name, group = "") => ({ label: "Maven", url: `https://search.maven.org/artifact/${group}/${name}` }),
};
