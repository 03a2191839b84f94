import { groupBy } from "../../../../base/collections/index.ts";
import { childOf } from "../../../../base/files/index.ts";
import { quote } from "../../../../base/text/index.ts";
import type { Links } from "../../links.ts";
import type { Package } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { type Dependency, parseRange, readDependencies } from "./dependencies.ts";
import { javaScriptImports } from "./imports.ts";
import type { Project } from "./project.ts";
import { listSharedFiles } from "./shared-files.ts";
import type { Workspace } from "./workspaces.ts";

const SETTINGS_FILES = ["package.json", ".npmrc", ".yarnrc", ".pnpmfile.cjs"];

export function linkProjects(links: Links, all: readonly Project[], repository: Repository): void {
  const byFolder = new Map(all.filter(({ item }) => item.role === "package").map(({ item }) => [item.folder, item]));
  const byWorkspace = groupBy(
    all.filter(({ item }) => links.isNode(item)),
    ({ home }) => home,
  );

  function linkByPath(user: Package, path: string, isTestOnly: boolean): void {
    const folder = repository.locate(user.folder, path);
    const target = folder === undefined ? undefined : byFolder.get(folder);
    if (target) links.depend(user, target, isTestOnly);
    else links.input(user, folder, { isTestOnly });
  }

  for (const [home, projects] of byWorkspace) {
    const members = projects.filter(({ isTooling }) => !isTooling).map(({ item }) => item);
    // Where a workspace says which packages see each other, those outside it are tied only by path.
    const byName = groupBy(home || byWorkspace.size === 1 ? members : [], ({ name }) => name);
    const dependencies = new Map(projects.map((project) => [project.item, listDependencies(project, byFolder)]));

    function linkByName(user: Package, name: string, { range, isTestOnly }: Dependency): void {
      const targets = byName.get(name) ?? [];
      for (const target of targets) links.depend(user, target, isTestOnly);
      if (targets.length === 0 && home && range.startsWith("workspace:"))
        links.assume(user, members, {
          message: `No member is named ${quote(name)}.`,
          location: { path: user.manifest },
        });
    }

    for (const [user, own] of dependencies) {
      for (const dependency of own) {
        const target = parseRange(dependency);
        if ("path" in target) linkByPath(user, target.path, dependency.isTestOnly);
        else linkByName(user, target.name, dependency);
      }
    }
    if (!home) continue;
    linkRoot(links, home, members, projects.find(({ isTooling }) => isTooling)?.item);
    for (const file of listSharedFiles(home, dependencies)) links.share(file);
  }
  for (const { item, data } of all.filter((project) => !links.isNode(project.item))) {
    for (const dependency of readDependencies(data)) {
      const target = parseRange(dependency);
      if ("path" in target) linkByPath(item, target.path, dependency.isTestOnly);
    }
  }
  const members = all.map(({ item }) => item).filter((item) => item.workspace !== undefined && links.isNode(item));
  links.importSyntaxes.push(javaScriptImports(members, () => false, repository));
}

/** Every member is built with the root's tools and settings. */
function linkRoot(links: Links, home: Workspace, members: readonly Package[], tooling: Package | undefined): void {
  for (const member of members) {
    if (tooling) links.depend(member, tooling);
    if (/(rush|lerna)\.json$/.test(home.file)) links.input(member, home.file);
  }
  if (tooling) for (const name of SETTINGS_FILES) links.input(tooling, childOf(home.folder, name));
}

/** A root that is a package too keeps its own dependencies, and gives the members only its tools. */
function listDependencies({ item, data, isTooling }: Project, byFolder: ReadonlyMap<string, Package>): Dependency[] {
  const dependencies = readDependencies(data);
  return isTooling && byFolder.has(item.folder) ? dependencies.filter(({ isTestOnly }) => isTestOnly) : dependencies;
}
