import { basename, join } from "node:path";
import { groupBy } from "../../../base/collections/index.ts";
import { parentOf } from "../../../base/files/index.ts";
import type { Ecosystem } from "../ecosystem.ts";
import { tryReading, packageAt } from "../package.ts";

export const xcode: Ecosystem = {
  language: "swift",
  isManifest: (name, folder) => name === "project.pbxproj" && folder.endsWith(".xcodeproj"),
  discover(manifests, repository) {
    const projects = manifests.map((path) => {
      const folder = parentOf(parentOf(path));
      const { value: text = "", problem } = tryReading(() => repository.read(path));
      const version = /\bMARKETING_VERSION\s*=\s*"?([^";\s]+)/.exec(text)?.[1];
      const name = basename(join(repository.root, folder));
      return { text, item: packageAt("swift", path, { folder, name, version, problem }) };
    });
    return {
      packages: projects.map(({ item }) => item),
      link(links) {
        const byName = groupBy(projects, ({ item }) => item.name);
        for (const { text, item } of projects) {
          for (const [, name] of text.matchAll(/(?<![\w-])([\w-]+)\.(?:framework|xcodeproj)\b/g))
            for (const other of byName.get(name) ?? []) links.depend(item, other.item);
        }
      },
    };
  },
};
