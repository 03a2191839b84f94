import { join } from "node:path";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import { ancestorsOf, childOf, nameOf, parentOf, staysInside } from "../../base/files/index.ts";
import { listFolder, type Listing } from "../../repository/packages/index.ts";
import { byCodePoint } from "../../base/text/index.ts";
import type { SpecConfig } from "./spec-config.ts";

const FILE_NAMES = { readme: "readme.md", typespec: "tspconfig.yaml" } as const;

export interface Projects {
  /** Whether a tspconfig.yaml selects any SDK. */
  selectsAny(path: string): boolean;
  /** The tspconfig.yaml files that extend a file. */
  extending(path: string): readonly string[];
}

/** The readme.md and tspconfig.yaml files that changed files belong to, by path. Links are never configs. */
export function changedConfigs(
  root: string,
  changedFiles: readonly string[],
  projects: Projects,
): { configs: SpecConfig[]; strays: Diagnostic[] } {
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
  const holds = (folder: string, kind: keyof typeof FILE_NAMES): boolean =>
    list(folder).files.includes(FILE_NAMES[kind]);
  const select = (folder: string, kind: keyof typeof FILE_NAMES, file: string): void => {
    const path = childOf(folder, FILE_NAMES[kind]);
    if (!configs.has(path)) configs.set(path, { kind, path, changedFiles: [] });
    if (configs.get(path)!.changedFiles.at(-1) !== file) configs.get(path)!.changedFiles.push(file);
  };

  const prefix = list("").folders.includes("specification") ? "specification/" : "";
  const strays: Diagnostic[] = [];
  const stray = (path: string, message: string): void => void strays.push({ message, location: { path } });
  for (const file of changedFiles) {
    for (const path of projects.extending(file)) select(parentOf(path), "typespec", file);
    if (!file.startsWith(prefix) || file.includes("/scenarios/")) {
      stray(file, `It is ${file.startsWith(prefix) ? "under scenarios/" : "outside specification/"}, and so ignored.`);
      continue;
    }
    const folders = ancestorsOf(file).filter((folder) => folder !== "" && folder !== "specification");
    const readme = folders.find((folder) => holds(folder, "readme"));
    // A nested project that only emits OpenAPI is a part of the one around it.
    const around = [...folders, ...(prefix ? [] : [""])].filter((folder) => holds(folder, "typespec"));
    const project = around.find((folder) => projects.selectsAny(childOf(folder, FILE_NAMES.typespec))) ?? around[0];
    if (readme) select(readme, "readme", file);
    if (project !== undefined) select(project, "typespec", file);
    if (!readme && project === undefined) {
      const isNearMiss = (name: string): boolean => /^(readme\.md|tspconfig\.ya?ml)$/i.test(name);
      const [nearMiss] = folders.flatMap((folder) =>
        list(folder)
          .files.filter(isNearMiss)
          .map((name) => childOf(folder, name)),
      );
      stray(
        file,
        `No readme.md or tspconfig.yaml is above it.${nearMiss ? ` ${nearMiss} is not named exactly so.` : ""}`,
      );
    }
    for (const parent of folders.filter((folder) => nameOf(folder).includes(".Shared")).map(parentOf)) {
      const siblings = list(parent)
        .folders.filter((name) => !name.endsWith(".Management"))
        .map((name) => childOf(parent, name));
      for (const sibling of siblings) if (holds(sibling, "typespec")) select(sibling, "typespec", file);
    }
  }
  return { configs: [...configs.values()].sort((a, b) => byCodePoint(a.path, b.path)), strays };
}
