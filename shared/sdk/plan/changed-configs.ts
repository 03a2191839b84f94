import { join } from "node:path";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import { ancestorsOf, childOf, nameOf, parentOf, staysInside } from "../../base/files/index.ts";
import { listFolder, type Listing } from "../../repository/packages/index.ts";
import { byCodePoint } from "../../base/text/index.ts";
import type { SpecConfig } from "./spec-config.ts";

const FILE_NAMES = { readme: "readme.md", typespec: "tspconfig.yaml" } as const;

type Kind = keyof typeof FILE_NAMES;

export interface Projects {
  /** Whether a tspconfig.yaml selects any SDK. */
  selectsAny(path: string): boolean;
  /** The tspconfig.yaml files that extend a file. */
  extending(path: string): readonly string[];
}

/**
 * Finds the readme.md and tspconfig.yaml files that changed files belong to, sorted by path. Links are never configs.
 * `unmatched` says, for each of the other files, why it belongs to none.
 */
export function findChangedConfigs(
  root: string,
  changedFiles: readonly string[],
  projects: Projects,
): { configs: SpecConfig[]; unmatched: Diagnostic[] } {
  const tree = new SpecTree(root, projects);
  const configs = new Map<string, SpecConfig & { changedFiles: string[] }>();
  const select = (folder: string, kind: Kind, file: string): void => {
    const path = childOf(folder, FILE_NAMES[kind]);
    const config = configs.get(path);
    if (!config) configs.set(path, { kind, path, changedFiles: [file] });
    else if (config.changedFiles.at(-1) !== file) config.changedFiles.push(file);
  };

  const unmatched: Diagnostic[] = [];
  for (const file of changedFiles) {
    for (const path of projects.extending(file)) select(parentOf(path), "typespec", file);
    const whyIgnored = tree.explainIfIgnored(file);
    if (whyIgnored) {
      unmatched.push({ message: whyIgnored, location: { path: file } });
      continue;
    }
    const folders = ancestorsOf(file).filter((folder) => folder !== "" && folder !== "specification");
    const readme = tree.findReadme(folders);
    const project = tree.findProject(folders);
    if (readme !== undefined) select(readme, "readme", file);
    if (project !== undefined) select(project, "typespec", file);
    if (readme === undefined && project === undefined)
      unmatched.push({ message: tree.explainNoConfig(folders), location: { path: file } });
    for (const sibling of tree.findUsersOfShared(folders)) select(sibling, "typespec", file);
  }
  return { configs: [...configs.values()].sort((a, b) => byCodePoint(a.path, b.path)), unmatched };
}

/** Looks for configs in a spec checkout. `folders` are always those above one file, nearest first. */
class SpecTree {
  readonly #listings = new Map<string, Listing>();
  readonly #hasSpecificationFolder: boolean;

  constructor(
    private readonly root: string,
    private readonly projects: Projects,
  ) {
    this.#hasSpecificationFolder = this.#list("").folders.includes("specification");
  }

  explainIfIgnored(file: string): string | undefined {
    if (this.#hasSpecificationFolder && !file.startsWith("specification/"))
      return "It is outside specification/, and so ignored.";
    return file.includes("/scenarios/") ? "It is under scenarios/, and so ignored." : undefined;
  }

  findReadme(folders: readonly string[]): string | undefined {
    return folders.find((folder) => this.#holds(folder, "readme"));
  }

  findProject(folders: readonly string[]): string | undefined {
    // Without specification/, the root may be a project too.
    const candidates = this.#hasSpecificationFolder ? folders : [...folders, ""];
    const found = candidates.filter((folder) => this.#holds(folder, "typespec"));
    // A nested project that only emits OpenAPI is a part of the one around it.
    return found.find((folder) => this.projects.selectsAny(childOf(folder, FILE_NAMES.typespec))) ?? found[0];
  }

  /** A `.Shared` folder is used by the projects beside it, except the `.Management` ones. */
  findUsersOfShared(folders: readonly string[]): string[] {
    const parents = folders.filter((folder) => nameOf(folder).includes(".Shared")).map(parentOf);
    return parents
      .flatMap((parent) => this.#list(parent).folders.map((name) => childOf(parent, name)))
      .filter((sibling) => !sibling.endsWith(".Management") && this.#holds(sibling, "typespec"));
  }

  explainNoConfig(folders: readonly string[]): string {
    const message = "No readme.md or tspconfig.yaml is above it.";
    for (const folder of folders) {
      const nearMiss = this.#list(folder).files.find((name) => /^(readme\.md|tspconfig\.ya?ml)$/i.test(name));
      if (nearMiss) return `${message} ${childOf(folder, nearMiss)} is not named exactly so.`;
    }
    return message;
  }

  #holds(folder: string, kind: Kind): boolean {
    return this.#list(folder).files.includes(FILE_NAMES[kind]);
  }

  /** A folder that a link leads out of the checkout counts as empty. */
  #list(folder: string): Listing {
    const known = this.#listings.get(folder);
    if (known) return known;
    const listing = staysInside(this.root, join(this.root, folder))
      ? listFolder(this.root, folder)
      : { path: folder, files: [], folders: [], links: [] };
    this.#listings.set(folder, listing);
    return listing;
  }
}
