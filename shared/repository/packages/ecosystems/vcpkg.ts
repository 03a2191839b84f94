import { groupBy } from "../../../base/collections/index.ts";
import { childOf, nameOf, parentOf } from "../../../base/files/index.ts";
import { entriesAt, itemsAt, textAt } from "../data.ts";
import type { Ecosystem } from "../ecosystem.ts";
import { json } from "../manifest-formats.ts";
import { tryReading, packageAt } from "../package.ts";
import type { Repository } from "../repository.ts";

const VERSION_KEYS = ["version", "version-semver", "version-date", "version-string"];
const VERSION_HEADER = "src/private/package_version.hpp";

/** The Azure SDK for C++ keeps the version in a header, and a placeholder in the manifest. */
function versionInHeader(repository: Repository, folder: string): string | undefined {
  if (!repository.has(childOf(folder, VERSION_HEADER))) return undefined;
  const header = repository.read(childOf(folder, VERSION_HEADER));
  const [major, minor, patch, label] = ["MAJOR", "MINOR", "PATCH", "PRERELEASE"].map(
    (part) => new RegExp(`^#define\\s+\\w+_VERSION_${part}\\s+"?([\\w.-]*)`, "m").exec(header)?.[1],
  );
  return major && minor && patch ? `${major}.${minor}.${patch}${label ? `-${label}` : ""}` : undefined;
}

export const vcpkg: Ecosystem = {
  language: "cpp",
  isManifest: (name) => name === "vcpkg.json",
  discover(manifests, repository) {
    const isPortTemplate = (path: string): boolean =>
      nameOf(parentOf(path)) === "vcpkg" &&
      ["vcpkg.json", "CMakeLists.txt"].some((name) => repository.has(childOf(parentOf(parentOf(path)), name)));
    const ports = manifests
      .filter((path) => !isPortTemplate(path))
      .map((path) => {
        const { value: data, problem } = tryReading(() => repository.parse(path, json));
        const version =
          tryReading(() => versionInHeader(repository, parentOf(path))).value ??
          VERSION_KEYS.map((key) => textAt(data, key)).find(Boolean);
        const name = textAt(data, "name");
        // A manifest with no name or no version only lists what an application needs.
        const facts = { name, version, problem, isPublished: Boolean(name && version) || problem !== undefined };
        return { data, item: packageAt("cpp", path, facts) };
      });
    return {
      packages: ports.map(({ item }) => item),
      link(links) {
        const byName = groupBy(ports, ({ item }) => item.name);
        for (const { data, item } of ports) {
          const parts = [data, ...entriesAt(data, "features").map(([, feature]) => feature)];
          for (const dependency of parts.flatMap((part) => itemsAt(part, "dependencies")))
            for (const port of byName.get(textAt(dependency) ?? textAt(dependency, "name") ?? "") ?? [])
              links.depend(item, port.item);
        }
      },
    };
  },
  published: (name) => ({ label: "vcpkg", url: `https://vcpkg.io/en/package/${name}` }),
};
