import { groupBy } from "../../../../base/collections/index.ts";
import { childOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import { entriesAt, fingerprint, itemsAt } from "../../data.ts";
import type { Links } from "../../links.ts";
import { linkChains } from "../../lockfile-edges.ts";
import { LARGEST_LOCKFILE_MEBIBYTES, toml } from "../../manifest-formats.ts";
import { type Package, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { targetByPaths } from "../../test-target.ts";
import { type Dependencies, fromSource, readDependencies } from "./dependencies.ts";
import { listReleased, poetryLock, uvLock } from "./lockfiles.ts";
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
  // A name that setup.py computes is most likely the folder's.
  const byName = groupBy(all, ({ name, folder }) => normalize(name ?? nameOf(folder)));
  const findTargets = ({ name = "", folder, isElsewhere }: Requirement, user: Package): Package[] => {
    const atPath = byFolder.get(folder);
    if (atPath) return [atPath];
    const named = isElsewhere ? [] : (byName.get(name) ?? []);
    return named.filter((target) => isFellowMember(target, user) || !isLockedToRelease(user, name, repository));
  };

  const withOutsideRequirements = new Set<Package>();
  const dependencies = new Map<Package, Dependencies>();
  for (const member of members) {
    const { item } = member;
    const own = readDependencies(member.project, repository);
    dependencies.set(item, own);
    links.testTargets.set(item, () => targetByPaths("python", [item.folder], member.root?.folder));
    for (const requirement of withSources(member, own, repository)) {
      const { folder, isTestOnly } = requirement;
      const targets = findTargets(requirement, item);
      for (const target of targets) links.depend(item, target, isTestOnly);
      if (targets.length > 0) continue;
      links.input(item, folder, { isTestOnly });
      if (folder === undefined) withOutsideRequirements.add(item);
    }
    for (const [path, { isTestOnly }] of own.files) links.input(item, path, { isTestOnly });
    if (own.unresolved) links.assume(item, all, { message: own.unresolved, location: { path: item.manifest } });
  }
  for (const item of all.filter(({ name, problem }) => name === undefined && !problem)) {
    const reason = {
      message: "Its name is computed, so any requirement may mean it.",
      location: { path: item.manifest },
    };
    const among = [item];
    for (const user of withOutsideRequirements) if (user !== item) links.assume(user, among, reason);
  }
  linkPoetryLocks(links, dependencies, repository);
  for (const [file, users] of groupBy(all, ({ workspace }) => workspace))
    if (file !== undefined) linkUvWorkspace(links, file, users, repository);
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

const isFellowMember = (target: Package, user: Package): boolean =>
  target.workspace !== undefined && target.workspace === user.workspace;

const parseReleased = (text: string, path: string): Set<string> => listReleased(toml(text, path));

/** Whether the user's own lockfile takes a requirement from a registry, so that it never sees the repository's source. */
function isLockedToRelease(user: Package, name: string, repository: Repository): boolean {
  const folder = parentOf(user.workspace ?? user.manifest);
  const lockfile = repository.findFile(folder, ["uv.lock", "poetry.lock"]);
  return (
    lockfile !== undefined && tryReading(() => repository.parse(lockfile, parseReleased)).value?.has(name) === true
  );
}

function linkPoetryLocks(links: Links, dependencies: ReadonlyMap<Package, Dependencies>, repository: Repository): void {
  const findLockFolder = ({ manifest }: Package): string | undefined =>
    repository.foldersAbove(manifest).find((folder) => repository.list(folder).files.includes("poetry.lock"));
  for (const [folder, users] of groupBy(dependencies.keys(), findLockFolder)) {
    if (folder === undefined) continue;
    const path = childOf(folder, "poetry.lock");
    links.share({ path, users, resolve: (side) => poetryLock(readLock(side, path), path, dependencies) });
  }
}

function linkUvWorkspace(links: Links, file: string, users: readonly Package[], repository: Repository): void {
  const path = childOf(parentOf(file), "uv.lock");
  links.share({ path, users, resolve: (side) => uvLock(readLock(side, path), path, users) });
  const lock = tryReading(() => uvLock(readLock(repository, path), path, users)).value;
  if (lock) linkChains(links, lock, users, normalize);
  // The root's tools and their settings serve every member.
  links.shareSettings(file, users, (side) => fingerprint(side.parse(file, toml), "project", "build-system"));
}
