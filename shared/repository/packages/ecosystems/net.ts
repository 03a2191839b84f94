import { nameOf, parentOf } from "../../../base/files/index.ts";
import { describePackage, type Ecosystem, type Facts } from "../ecosystem.ts";
import { elementsAt, readXml, xmlTextAt } from "../manifest-formats.ts";
import type { Repository } from "../repository.ts";

function factsOf(repository: Repository, path: string): Facts {
  const project = readXml(repository, path);
  const nameIn = (file: string): string => nameOf(file.replaceAll("\\", "/")).replace(/^\$\(\w+\)|\.csproj$/g, "");
  const references = ["ProjectReference", "PackageReference"].flatMap((kind) => [
    ...elementsAt(project, "ItemGroup", kind),
    ...["When", "Otherwise"].flatMap((branch) => elementsAt(project, "Choose", branch, "ItemGroup", kind)),
  ]);
  return {
    name: nameIn(path),
    version: xmlTextAt(project, "PropertyGroup", "Version") ?? "",
    dependencies: references.flatMap(({ attributes }) => attributes.Include?.split(";").map(nameIn) ?? []),
  };
}

export const net: Ecosystem = {
  isManifest: (name, folder) =>
    name.endsWith(".csproj") && !/\.tests?\.csproj$/i.test(name) && !/(^|\/)(tests|samples)(\/|$)/i.test(folder),
  discover: (manifests, repository) => ({
    packages: manifests.map((path) => describePackage(path, () => factsOf(repository, path), parentOf(parentOf(path)))),
  }),
  normalize: (name) => name.toLowerCase(),
  published: (name) => ({
    label: "NuGet",
    url: `https://www.nuget.org/packages/${name}/`,
    badge: `https://img.shields.io/nuget/vpre/${name}.svg`,
  }),
};
