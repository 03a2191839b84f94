import { nameOf, parentOf } from "../../files/index.ts";
import { describePackage, type Ecosystem, type Facts } from "../ecosystem.ts";
import { readXml, xmlTextAt } from "../manifest-formats.ts";
import type { Repository } from "../repository.ts";

function factsOf(repository: Repository, path: string): Facts {
  const project = readXml(repository, path);
  return { name: nameOf(path).replace(/\.csproj$/, ""), version: xmlTextAt(project, "PropertyGroup", "Version") ?? "" };
}

export const net: Ecosystem = {
  isManifest: (name, folder) =>
    name.endsWith(".csproj") && !/\.tests?\.csproj$/i.test(name) && !/(^|\/)(tests|samples)(\/|$)/i.test(folder),
  discover: (manifests, repository) => ({
    packages: manifests.map((path) => describePackage(path, () => factsOf(repository, path), parentOf(parentOf(path)))),
  }),
  published: (name) => ({
    label: "NuGet",
    url: `https://www.nuget.org/packages/${name}/`,
    badge: `https://img.shields.io/nuget/vpre/${name}.svg`,
  }),
};
