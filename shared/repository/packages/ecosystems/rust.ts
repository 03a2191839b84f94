import { dirname, join, relative } from "node:path";
import { isFile } from "../../../base/files/index.ts";
import { type Ecosystem, entriesAt, type Facts, textAt, valueAt } from "../ecosystem.ts";
import { readToml } from "../manifest-formats.ts";
import type { Repository } from "../repository.ts";
import { discoverByTable } from "./toml-manifest.ts";

/** Finds the `[workspace]` table at or above a folder. Like Cargo, it also looks above the root that it was given. */
function workspaceFinder(repository: Repository): (folder: string) => unknown {
  const known = new Map<string, unknown>();
  return function workspaceAt(folder: string): unknown {
    if (!known.has(folder)) {
      const file = join(folder, "Cargo.toml");
      const own = isFile(file)
        ? valueAt(readToml(repository, relative(repository.root, file).replaceAll("\\", "/")), "workspace")
        : undefined;
      known.set(folder, own ?? (dirname(folder) === folder ? undefined : workspaceAt(dirname(folder))));
    }
    return known.get(folder);
  };
}

export const rust: Ecosystem = {
  isManifest: (name) => name === "Cargo.toml",
  discover(manifests, repository) {
    const workspaceAt = workspaceFinder(repository);
    return discoverByTable(repository, manifests, "package", (manifest, path): Facts => {
      const workspace = (): unknown =>
        workspaceAt(join(repository.root, dirname(path), textAt(manifest, "package", "workspace") ?? ""));
      const inherits = valueAt(manifest, "package", "version", "workspace") === true;
      const tables = [manifest, ...entriesAt(manifest, "target").map(([, target]) => target)];
      const needs = tables.flatMap((table) =>
        ["dependencies", "dev-dependencies", "build-dependencies"].flatMap((key) => entriesAt(table, key)),
      );
      return {
        // A dependency may be listed under another name than its package's.
        dependencies: needs.map(
          ([name, need]) =>
            textAt(valueAt(need, "workspace") ? valueAt(workspace(), "dependencies", name) : need, "package") ?? name,
        ),
        name: textAt(manifest, "package", "name"),
        version: textAt(inherits ? workspace() : manifest, "package", "version"),
      };
    });
  },
  published: (name) => ({ label: "crates.io", url: `https://crates.io/crates/${name}` }),
};
