import { InputError } from "../../../../base/diagnostics/index.ts";
import { nameOf, parentOf } from "../../../../base/files/index.ts";
import { textAt, valueAt } from "../../data.ts";
import { json } from "../../manifest-formats.ts";
import { type Package, packageAt, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Workspace } from "./workspaces.ts";

export interface Project {
  readonly item: Package;
  /** The content of its package.json. */
  readonly data: unknown;
  /** The workspace that it is a member or the root of. */
  readonly home?: Workspace;
  /** It stands for the tools that a workspace's root gives to all members. */
  readonly isTooling?: boolean;
}

export interface Workspaces {
  readonly byFolder: ReadonlyMap<string, Workspace>;
  /** Those that list members outside their own folder. */
  readonly reachingOutside: readonly Workspace[];
}

/** The workspace that lists a folder. Yarn lets a member have members, which then belong to the outer workspace. */
function findHome(folder: string, workspaces: Workspaces, repository: Repository): Workspace | undefined {
  const { byFolder, reachingOutside } = workspaces;
  const above = byFolder.size > 0 && folder !== "" ? repository.foldersAbove(folder) : [];
  const home = above.map((path) => byFolder.get(path)).find((workspace) => workspace?.lists(folder));
  if (!home) return reachingOutside.find((workspace) => !byFolder.has(folder) && workspace.lists(folder));
  return nameOf(home.file) === "package.json" ? (findHome(home.folder, workspaces, repository) ?? home) : home;
}

/** Throws an InputError unless the file holds an object, as an empty one does not. */
function readManifest(path: string, repository: Repository): unknown {
  const data = repository.parse(path, json);
  if (data && typeof data === "object" && !Array.isArray(data)) return data;
  throw new InputError("The file does not hold a JSON object.", { path, line: 1, column: 1 });
}

/** The nodes of one package.json: one, or two for a workspace's root that is a package as well. */
export function readProjects(path: string, workspaces: Workspaces, repository: Repository): Project[] {
  const { value: data, problem } = tryReading(() => readManifest(path, repository));
  const folder = parentOf(path);
  const name = textAt(data, "name");
  const isPublished = String(valueAt(data, "private")) !== "true" && (name ?? problem) !== undefined;
  const source = {
    url: textAt(data, "repository") ?? textAt(data, "repository", "url"),
    folder: textAt(data, "repository", "directory"),
  };
  const facts = { name, version: textAt(data, "version"), isPublished, source, problem };
  const home = findHome(folder, workspaces, repository);
  const declared = workspaces.byFolder.get(folder);

  if (home || !declared) {
    // A package.json without a name only tells Node how to read the files around it.
    const role = home || name !== undefined || problem || folder === "" ? "package" : "auxiliary";
    return [{ data, home, item: packageAt("js", path, { ...facts, role, workspace: home?.file, isChecked: true }) }];
  }

  const hasCode = isPublished && name && ["main", "exports", "bin", "files"].some((key) => valueAt(data, key));
  const isPackage = hasCode || declared.lists(folder);
  const tooling = packageAt("js", path, { ...facts, role: "auxiliary", isChecked: !isPackage });
  const projects: Project[] = [{ data, home: declared, item: tooling, isTooling: true }];
  if (isPackage) projects.push({ data, home: declared, item: packageAt("js", path, facts) });
  return projects;
}
