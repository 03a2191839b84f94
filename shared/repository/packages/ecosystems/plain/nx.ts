// Nx projects. One with a package.json is that package; its imports are followed like any other's.
import { childOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import { textAt, textsAt, valueAt } from "../../data.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import { patternMatcher } from "../../globs.ts";
import type { Links } from "../../links.ts";
import { json } from "../../manifest-formats.ts";
import { type Package, packageAt, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";

/** Without package manager workspaces, every project takes its dependencies from the root. */
const ROOT_FILES = ["package.json", "package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock"];

interface Project {
  readonly item: Package;
  readonly root: string;
  readonly tags: readonly string[];
  readonly implicitDependencies: readonly string[];
}

export const nx: Ecosystem = {
  language: "nx",
  yieldsTo: "js",
  isManifest: (name) => name === "project.json" || name === "package.json" || name === "nx.json",
  discover(manifests, repository) {
    // Other tools have files named project.json too.
    const roots = new Set(manifests.filter((path) => nameOf(path) === "nx.json").map(parentOf));
    if (roots.size === 0) return { packages: [], link: () => undefined };
    const all = new Set(manifests);
    const projects = [...new Set(manifests.map(parentOf))].flatMap((folder) => {
      const root = repository.foldersAbove(childOf(folder, "nx.json")).find((above) => roots.has(above));
      return root === undefined ? [] : readProject(folder, root, all, repository);
    });
    return { packages: projects.map(({ item }) => item), link: (links) => link(links, projects) };
  },
};

function readProject(folder: string, root: string, manifests: ReadonlySet<string>, repository: Repository): Project[] {
  const [own, npm] = ["project.json", "package.json"].map((name) => {
    const path = childOf(folder, name);
    return manifests.has(path) ? { path, ...tryReading(() => repository.parse(path, json)) } : undefined;
  });
  const npmName = textAt(npm?.value, "name");
  const path = own?.path ?? (npmName && folder !== root ? npm?.path : undefined);
  if (!path) return [];
  const settings = [own?.value, valueAt(npm?.value, "nx")];
  const name = settings.map((each) => textAt(each, "name")).find(Boolean) ?? npmName;
  const list = (key: string): string[] => settings.flatMap((each) => textsAt(each, key));
  const item = packageAt("nx", path, { name, version: "", isPlain: true, isPublished: false, problem: own?.problem });
  return [{ item, root, tags: list("tags"), implicitDependencies: list("implicitDependencies") }];
}

function link(links: Links, projects: readonly Project[]): void {
  const workspaceRoots = new Set(links.sharedFiles.map(({ path }) => path));
  for (const { item, root, implicitDependencies } of projects) {
    for (const other of select(implicitDependencies, projects)) links.depend(item, other.item);
    if (links.isNode(item) || !workspaceRoots.has(childOf(root, "package.json")))
      for (const name of ROOT_FILES) links.input(item, childOf(root, name));
  }
}

/** The projects that a list of names, globs and `tag:` patterns means. One that starts with `!` takes projects back. */
function select(patterns: readonly string[], projects: readonly Project[]): Set<Project> {
  const selected = new Set<Project>();
  for (const pattern of patterns) {
    const [, negation, isTag, glob = ""] = /^(!?)(tag:)?(.*)/.exec(pattern) ?? [];
    const matches = patternMatcher(glob === "*" ? "**" : glob);
    for (const project of projects) {
      const words = isTag ? project.tags : [project.item.name ?? nameOf(project.item.folder), project.item.folder];
      if (!words.some((word) => matches(word))) continue;
      if (negation) selected.delete(project);
      else selected.add(project);
    }
  }
  return selected;
}
