import { describePackage, type Ecosystem, entriesAt, type Facts, textAt } from "../ecosystem.ts";
import { readJson } from "../manifest-formats.ts";

const VERSION_KEYS = ["version", "version-semver", "version-date", "version-string"];

function factsOf(manifest: unknown): Facts {
  const needs = [manifest, ...entriesAt(manifest, "features").map(([, feature]) => feature)].flatMap((part) =>
    entriesAt(part, "dependencies"),
  );
  return {
    name: textAt(manifest, "name"),
    version: VERSION_KEYS.map((key) => textAt(manifest, key)).find(Boolean),
    dependencies: needs.flatMap(([, need]) => textAt(need) ?? textAt(need, "name") ?? []),
  };
}

export const cpp: Ecosystem = {
  isManifest: (name) => name === "vcpkg.json",
  discover: (manifests, repository) => ({
    packages: manifests.map((path) => describePackage(path, () => factsOf(readJson(repository, path)))),
  }),
  published: (name) => ({ label: "vcpkg", url: `https://vcpkg.io/en/package/${name}` }),
};
