import { describePackage, type Ecosystem, entriesAt, type Facts, textAt, valueAt } from "../ecosystem.ts";
import { readJson } from "../manifest-formats.ts";

const DEPENDENCY_KEYS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];

function factsOf(manifest: unknown): Facts {
  const aliasedName = (range: unknown): string | undefined =>
    /^(?:npm|workspace):(@?[a-z][^@]*)/.exec(typeof range === "string" ? range : "")?.[1];
  return {
    name: textAt(manifest, "name"),
    version: textAt(manifest, "version"),
    dependencies: DEPENDENCY_KEYS.flatMap((key) =>
      entriesAt(manifest, key).map(([name, range]) => aliasedName(range) ?? name),
    ),
    isWorkspaceRoot: valueAt(manifest, "workspaces") !== undefined || valueAt(manifest, "private") === true,
  };
}

export const js: Ecosystem = {
  isManifest: (name) => name === "package.json",
  discover: (manifests, repository) => ({
    packages: manifests.map((path) => describePackage(path, () => factsOf(readJson(repository, path)))),
  }),
  published: (name) => ({ label: "NPM", url: `https://www.npmjs.com/package/${name}` }),
};
