// PEP 621, Poetry, uv and setuptools.
import { append, groupBy } from "../../../../base/collections/index.ts";
import { childOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import { entriesAt, fingerprint, itemsAt, textsAt, valueAt } from "../../data.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import { patternMatcher } from "../../globs.ts";
import type { Links } from "../../links.ts";
import { LARGEST_LOCKFILE_MEBIBYTES, toml } from "../../manifest-formats.ts";
import { type Package, packageAt, withLateVersion } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { poetryLock, uvLock } from "./lockfiles.ts";
import { fromSource, type Needs, needsOf } from "./needs.ts";
import { isPublished, MANIFESTS, nameOfProject, type Project, readProject, versionOf } from "./project.ts";
import { normalize, type Requirement } from "./requirements.ts";

export const python: Ecosystem = {
  language: "python",
  isManifest: (name) => MANIFESTS.includes(name),
  discover(manifests, repository) {
    const projects = Array.from(groupBy(manifests, parentOf), ([folder, paths]) =>
      readProject(repository, folder, paths.map(nameOf)),
    );
    const workspaces = projects
      .filter(({ pyproject }) => valueAt(pyproject, "tool", "uv", "workspace"))
      .sort((a, b) => b.folder.length - a.folder.length)
      .map((root) => {
        const [members, excluded] = ["members", "exclude"].map((key) =>
          textsAt(root.pyproject, "tool", "uv", "workspace", key)
            .flatMap((pattern) => repository.locate(root.folder, pattern) ?? [])
            .map((pattern) => patternMatcher(pattern)),
        );
        const lists = (folder: string): boolean =>
          folder === root.folder || (members!.some((test) => test(folder)) && !excluded!.some((test) => test(folder)));
        return { root, lists };
      });

    const packages = new Map<Package, Member>();
    for (const project of projects.filter(({ manifest }) => manifest)) {
      const root = workspaces.find(({ lists }) => lists(project.folder))?.root;
      const item = packageAt("python", project.manifest!, {
        name: nameOfProject(project),
        isPublished: isPublished(project),
        workspace: root && childOf(root.folder, "pyproject.toml"),
        problem: project.problems[0],
      });
      packages.set(
        withLateVersion(item, () => versionOf(project, repository)),
        { project, root },
      );
    }
    return {
      packages: [...packages.keys()],
      problems: projects.flatMap(({ manifest, problems }) => problems.slice(manifest ? 1 : 0)),
      link: (links) => link(links, packages, repository),
    };
  },
  published: (name) => ({ label: "PyPI", url: `https://pypi.org/project/${name}` }),
};

interface Member {
  readonly project: Project;
  /** The root of its uv workspace. */
  readonly root?: Project;
}

/** The requirements, each led to where `tool.uv.sources` says; a member's own table overrides its root's. */
function withSources({ project, root }: Member, { requirements }: Needs, repository: Repository): Requirement[] {
  const sources = new Map<string | undefined, { source: unknown; folder: string }>();
  for (const { pyproject, folder } of root ? [root, project] : [project])
    for (const [name, source] of entriesAt(pyproject, "tool", "uv", "sources"))
      sources.set(normalize(name), { source, folder });
  return requirements.flatMap((requirement) => {
    const given = sources.get(requirement.name);
    if (!given) return requirement;
    return itemsAt(given.source).map((source) =>
      fromSource(requirement.name!, source, given.folder, requirement.isTestOnly, repository),
    );
  });
}

function link(links: Links, members: ReadonlyMap<Package, Member>, repository: Repository): void {
  const all = [...members.keys()].filter((item) => links.isNode(item));
  const byFolder = new Map<string | undefined, Package>(Array.from(members.keys(), (item) => [item.folder, item]));
  const byName = groupBy(all, ({ name }) => normalize(name ?? ""));
  const needs = new Map(all.map((item) => [item, needsOf(members.get(item)!.project, repository)]));
  const poetryUsers = new Map<string, Package[]>();

  for (const [item, own] of needs) {
    for (const { name = "", folder, isElsewhere, isTestOnly } of withSources(members.get(item)!, own, repository)) {
      const targets = byFolder.has(folder) ? [byFolder.get(folder)!] : isElsewhere ? [] : (byName.get(name) ?? []);
      for (const target of targets) links.need(item, target, isTestOnly);
      if (targets.length === 0) links.input(item, folder, { isTestOnly });
    }
    for (const [path, { isTestOnly }] of own.files) links.input(item, path, { isTestOnly });
    if (own.doubt) links.assume(item, all, { message: own.doubt, location: { path: item.manifest } });
    const home = repository
      .foldersAbove(item.manifest)
      .find((folder) => repository.list(folder).files.includes("poetry.lock"));
    if (home !== undefined) append(poetryUsers, childOf(home, "poetry.lock"), item);
  }

  const lockAt = (side: Repository, path: string): unknown => toml(side.read(path, LARGEST_LOCKFILE_MEBIBYTES), path);
  for (const [path, users] of poetryUsers)
    links.share({ path, users, resolve: (side) => poetryLock(lockAt(side, path), path, (user) => needs.get(user)!) });
  for (const [file, users] of groupBy(all, ({ workspace }) => workspace)) {
    if (file === undefined) continue;
    const path = childOf(parentOf(file), "uv.lock");
    links.share({ path, users, resolve: (side) => uvLock(lockAt(side, path), path) });
    // The root's tools and their settings serve every member.
    const settingsIn = (side: Repository): string => fingerprint(side.parse(file, toml), "project", "build-system");
    links.share({
      path: file,
      users,
      resolve: (side) => ({ settings: settingsIn(side), entries: new Map(), rootsOf: () => [] }),
    });
  }
}
