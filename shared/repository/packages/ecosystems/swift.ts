import { basename, join } from "node:path";
import { parentOf } from "../../../base/files/index.ts";
import { describePackage, type Ecosystem, type Facts } from "../ecosystem.ts";

export const swift: Ecosystem = {
  isManifest: (name, folder) => name === "project.pbxproj" && folder.endsWith(".xcodeproj"),
  discover: (manifests, repository) => ({
    packages: manifests.map((path) => {
      const folder = parentOf(parentOf(path));
      const read = (): Facts => {
        const project = repository.read(path);
        return {
          name: basename(join(repository.root, folder)),
          version: /\bMARKETING_VERSION\s*=\s*"?([^";\s]+)/.exec(project)?.[1],
          dependencies: Array.from(
            project.matchAll(/(?<![\w-])([\w-]+)\.(?:framework|xcodeproj)\b/g),
            (match) => match[1]!,
          ),
        };
      };
      return describePackage(path, read, folder);
    }),
  }),
};
