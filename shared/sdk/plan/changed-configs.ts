import { join } from "node:path";
import { ancestorsOf, childOf, nameOf, parentOf, staysInside } from "../../base/files/index.ts";
import { listFolder, type Listing } from "../../repository/packages/index.ts";
import { byCodePoint } from "../../base/text/index.ts";
import type { SpecConfig } from "./spec-config.ts";

const FILE_NAMES = { readme: "readme.md", typespec: "tspconfig.yaml" } as const;

/** The readme.md and tspconfig.yaml files that changed files belong to, by path. Links are never configs. */
export function changedConfigs(root: string, changedFiles: readonly string[]): SpecConfig[] {
  const listings = new Map<string, Listing>();
  const list = (folder: string): Listing => {
    if (!listings.has(folder))
      listings.set(
        folder,
        staysInside(root, join(root, folder))
          ? listFolder(root, folder)
          : { path: folder, files: [], folders: [], links: [] },
      );
    return listings.get(folder)!;
  };
  const configs = new Map<string, SpecConfig & { changedFiles: string[] }>();
  const holds = (folder: string, kind: SpecConfig["kind"]): boolean => list(folder).files.includes(FILE_NAMES[kind]);
  const select = (folder: string, kind: SpecConfig["kind"], file: string): void => {
    const path = childOf(folder, FILE_NAMES[kind]);
    if (!configs.has(path)) configs.set(path, { kind, path, changedFiles: [] });
    if (configs.get(path)!.changedFiles.at(-1) !== file) configs.get(path)!.changedFiles.push(file);
  };

  const prefix = list("").folders.includes("specification") ? "specification/" : "";
  for (const file of changedFiles.filter((path) => path.startsWith(prefix) && !path.includes("/scenarios/"))) {
    const folders = ancestorsOf(file).filter((folder) => folder !== "" && folder !== "specification");
    for (const kind of ["readme", "typespec"] as const) {
      const nearest = folders.find((folder) => holds(folder, kind));
      if (nearest) select(nearest, kind, file);
    }
    for (const parent of folders.filter((folder) => nameOf(folder).includes(".Shared")).map(parentOf)) {
      const siblings = list(parent)
        .folders.filter((name) => !name.endsWith(".Management"))
        .map((name) => childOf(parent, name));
      for (const sibling of siblings) if (holds(sibling, "typespec")) select(sibling, "typespec", file);
    }
  }
  return [...configs.values()].sort((a, b) => byCodePoint(a.path, b.path));
}
