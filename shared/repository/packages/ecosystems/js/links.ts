import { groupBy } from "../../../../base/collections/index.ts";
import { nameOf } from "../../../../base/files/index.ts";
import { quote } from "../../../../base/text/index.ts";
import type { Links, SharedFile } from "../../links.ts";
import { isFromRegistry, linkChains } from "../../lockfile-edges.ts";
import { LARGEST_LOCKFILE_MEBIBYTES } from "../../manifest-formats.ts";
import { type Package, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Resolution } from "../../resolution.ts";
import { type Dependency, parseRange, readDependencies } from "./dependencies.ts";
import { javaScriptImports } from "./imports.ts";
import { type DependenciesByUser, listLockfiles } from "./lockfiles.ts";
import { mayLinkToMembers } from "./pnpm-lock.ts";
import type { Project } from "./project.ts";
import { linkRootFiles } from "./root-files.ts";
import { isDecoupled, linkRush } from "./rush.ts";
import { findTestTarget } from "./test-target.ts";
import type { Workspace } from "./workspaces.ts";

/** Tells whether a user takes a member's release from the registry, and so never sees its source. */
type IsReleased = (user: Package, alias: string) => boolean;

export function linkProjects(links: Links, all: readonly Project[], repository: Repository): void {
  const byFolder = new Map(all.filter(({ item }) => item.role === "package").map(({ item }) => [item.folder, item]));
  for (const project of all) linkByPath(links, project.item, listDependencies(project, byFolder), byFolder, repository);

  const nodes = all.filter(({ item }) => links.isNode(item));
  for (const project of nodes) links.testTargets.set(project.item, () => findTestTarget(project, repository));
  const byWorkspace = groupBy(nodes, ({ home }) => home);
  const releasedByWorkspace = new Map<string | undefined, IsReleased>();
  for (const [home, projects] of byWorkspace) {
    const members = projects.filter(({ isTooling }) => !isTooling).map(({ item }) => item);
    const dependencies = new Map(projects.map((project) => [project.item, listDependencies(project, byFolder)]));
    if (home) {
      const isReleased = linkWorkspace(links, home, members, dependencies, repository);
      releasedByWorkspace.set(home.file, isReleased);
      linkByName(links, members, dependencies, isReleased);
    } else if (byWorkspace.size === 1) {
      // Where a workspace says which packages see each other, those outside it are tied only by path.
      linkByName(links, members, dependencies);
    }
  }
  const members = nodes.map(({ item }) => item).filter(({ workspace }) => workspace !== undefined);
  const isReleased: IsReleased = (user, alias) => releasedByWorkspace.get(user.workspace)?.(user, alias) ?? false;
  links.importSyntaxes.push(javaScriptImports(members, isReleased, repository));
}

/** A root that is a package too keeps its own dependencies, and gives the members only its tools. */
function listDependencies({ item, data, isTooling }: Project, byFolder: ReadonlyMap<string, Package>): Dependency[] {
  const dependencies = readDependencies(data);
  return isTooling && byFolder.has(item.folder) ? dependencies.filter(({ isTestOnly }) => isTestOnly) : dependencies;
}

function linkByPath(
  links: Links,
  user: Package,
  dependencies: readonly Dependency[],
  byFolder: ReadonlyMap<string | undefined, Package>,
  repository: Repository,
): void {
  for (const dependency of dependencies) {
    const range = parseRange(dependency);
    if (!("path" in range)) continue;
    const folder = repository.locate(user.folder, range.path);
    const target = byFolder.get(folder);
    if (target) links.depend(user, target, dependency.isTestOnly);
    else links.input(user, folder, { isTestOnly: dependency.isTestOnly });
  }
}

/** `isReleased` is given for the members of a workspace. */
function linkByName(
  links: Links,
  members: readonly Package[],
  dependencies: DependenciesByUser,
  isReleased?: IsReleased,
): void {
  const byName = groupBy(members, ({ name }) => name);
  for (const [user, own] of dependencies) {
    for (const dependency of own) {
      const range = parseRange(dependency);
      if (!("name" in range)) continue;
      const targets = byName.get(range.name);
      if (targets && !isReleased?.(user, dependency.alias))
        for (const target of targets) links.depend(user, target, dependency.isTestOnly);
      if (!targets && isReleased && dependency.range.startsWith("workspace:"))
        links.assume(user, members, {
          message: `No member is named ${quote(range.name)}.`,
          location: { path: user.manifest },
        });
    }
  }
}

function linkWorkspace(
  links: Links,
  home: Workspace,
  members: Package[],
  dependencies: DependenciesByUser,
  repository: Repository,
): IsReleased {
  const isRush = nameOf(home.file) === "rush.json";
  const tooling = [...dependencies.keys()].find(({ role }) => role === "auxiliary");
  if (tooling) for (const member of members) links.depend(member, tooling);
  if (isRush) linkRush(links, home, members, repository);

  const lockfiles = listLockfiles(home, dependencies, repository);
  const present = lockfiles.filter(({ path }) => repository.has(path));
  const changed = present.find(({ path }) => links.changed.has(path));
  for (const lockfile of lockfiles) links.share(lockfile);
  linkRootFiles(links, home, dependencies, changed && nameOf(changed.path), repository);

  // One that cannot be read leaves the edges as the manifests give them.
  const locks = new Map<SharedFile, Resolution | undefined>();
  const readLock = (lockfile: SharedFile): Resolution | undefined => {
    if (!locks.has(lockfile)) locks.set(lockfile, tryReading(() => lockfile.resolve(repository)).value);
    return locks.get(lockfile);
  };
  for (const lockfile of present.filter(({ path }) => mayHaveChains(path, repository))) {
    const lock = readLock(lockfile);
    if (lock) linkChains(links, lock, lockfile.users);
  }
  return (user, alias) => {
    const ranges = (dependencies.get(user) ?? []).filter((each) => each.alias === alias).map(({ range }) => range);
    if (ranges.length === 0 || ranges.some((range) => range.startsWith("workspace:"))) return false;
    if (isRush) return isDecoupled(home, user, alias, repository);
    return present.length > 0 && present.every((lockfile) => isFromRegistry(readLock(lockfile), user, alias));
  };
}

function mayHaveChains(path: string, repository: Repository): boolean {
  if (nameOf(path) !== "pnpm-lock.yaml") return true;
  return mayLinkToMembers(tryReading(() => repository.read(path, LARGEST_LOCKFILE_MEBIBYTES)).value ?? "");
}
