import { describePackage, type Ecosystem, type Facts, textAt } from "../ecosystem.ts";
import { readJson } from "../manifest-formats.ts";

function factsOf(manifest: unknown): Facts {
  return { name: textAt(manifest, "name"), version: textAt(manifest, "version") };
}

export const js: Ecosystem = {
  isManifest: (name) => name === "package.json",
  discover: (manifests, repository) => ({
    packages: manifests.map((path) => describePackage(path, () => factsOf(readJson(repository, path)))),
  }),
  published: (name) => ({ label: "NPM", url: `https://www.npmjs.com/package/${name}` }),
};
