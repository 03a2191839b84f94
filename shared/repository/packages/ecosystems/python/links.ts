import { groupBy } from "../../../../base/collections/index.ts";
import { childOf, parentOf } from "../../../../base/files/index.ts";
import { entriesAt, fingerprint, itemsAt } from "../../data.ts";
import type { Links } from "../../links.ts";
import { LARGEST_LOCKFILE_MEBIBYTES, toml } from "../../manifest-formats.ts";
import type { Package } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { type Dependencies, fromSource, readDependencies } from "./dependencies.ts";
import { poetryLock, uvLock } from "./lockfiles.ts";
import type { Project } from "./project.ts";
import { normalize, type Requirement } from "./requirements.ts";

export interface Member {
  readonly item: Package;
  readonly project: Project;
  /** The root of its uv workspace. */
  readonly root?: Project;
}

export function linkMembers(links: Links, members: readonly Member[], repository: Repository): void {
  const all = members.map(({ item }) => item).filter((item) => links.isNode(item));
  const byFolder = new Map<string | undefined, Package>(members.map(({ item }) => [item.folder, item]));
  const byName = groupBy(all, ({ name }) => normalize(name ?? ""));
  const findTargets = ({ name = "", folder, isElsewhere }: Requirement): Package[] => {
    const atPath = byFolder.get(folder);
    if (atPath) return [atPath];
    return isElsewhere ? [] : (byName.get(name) ?? []);
  };

  const dependencies = new Map<Package, Dependencies>();
  for (const member of members) {
    const { item } = member;
    const own = readDependencies(member.project, repository);
    dependencies.set(item, own);
    for (const requirement of withSources(member, own, repository)) {
      const { folder, isTestOnly } = requirement;
      const targets = findTargets(requirement);
      for (const target of targets) links.depend(item, target, isTestOnly);
      if (targets.length === 0) links.input(item, folder, { isTestOnly });
    }
    for (const [path, { isTestOnly }] of own.files) links.input(item, path, { isTestOnly });
    if (own.unresolved) links.assume(item, all, { message: own.unresolved, location: { path: item.manifest } });
  }
  linkPoetryLocks(links, dependencies, repository);
  for (const [file, users] of groupBy(all, ({ workspace }) => workspace))
    if (file !== undefined) linkUvWorkspace(links, file, users);
}

/** The requirements, each led to where `tool.uv.sources` says; a member's own table overrides its root's. */
function withSources({ project, root }: Member, { requirements }: Dependencies, repository: Repository): Requirement[] {
  const sources = new Map<string, { source: unknown; folder: string }>();
  for (const { pyproject, folder } of root ? [root, project] : [project])
    for (const [name, source] of entriesAt(pyproject, "tool", "uv", "sources"))
      sources.set(normalize(name), { source, folder });
  return requirements.flatMap((requirement) => {
    const { name = "", isTestOnly } = requirement;
    const given = sources.get(name);
    if (!given) return requirement;
    return itemsAt(given.source).map((source) => fromSource(name, source, given.folder, isTestOnly, repository));
  });
}

const readLock = (side: Repository, path: string): unknown => toml(side.read(path, LARGEST_LOCKFILE_MEBIBYTES), path);

function linkPoetryLocks(links: Links, dependencies: ReadonlyMap<Package, Dependencies>, repository: Repository): void {
  const findLockFolder = ({ manifest }: Package): string | undefined =>
    repository.foldersAbove(manifest).find((folder) => repository.list(folder).files.includes("poetry.lock"));
  for (const [folder, users] of groupBy(dependencies.keys(), findLockFolder)) {
    if (folder === undefined) continue;
    const path = childOf(folder, "poetry.lock");
    links.share({ path, users, resolve: (side) => poetryLock(readLock(side, path), path, dependencies) });
  }
}

function linkUvWorkspace(links: Links, file: string, users: readonly Package[]): void {
  const path = childOf(parentOf(file), "uv.lock");
  links.share({ path, users, resolve: (side) => uvLock(readLock(side, path), path) });
  // The root's tools and their settings serve every member.
  links.shareSettings(file, users, (side) => fingerprint(side.parse(file, toml), "project", "build-system"));
}
