import { basename, join } from "node:path";
import { parentOf } from "../../files/index.ts";
import { describePackage, type Ecosystem, type Facts } from "../ecosystem.ts";

export const swift: Ecosystem = {
  isManifest: (name, folder) => name === "project.pbxproj" && folder.endsWith(".xcodeproj"),
  discover: (manifests, repository) => ({
    packages: manifests.map((path) => {
      const folder = parentOf(parentOf(path));
      const read = (): Facts => ({
        name: basename(join(repository.root, folder)),
        version: /\bMARKETING_VERSION\s*=\s*"?([^";\s]+)/.exec(repository.read(path))?.[1],
      });
      return describePackage(path, read, folder);
    }),
  }),
};
