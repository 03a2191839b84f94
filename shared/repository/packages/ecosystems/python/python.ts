// PEP 621, Poetry, uv and setuptools.
import { groupBy } from "../../../../base/collections/index.ts";
import { childOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import { textsAt, valueAt } from "../../data.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import { type PathTest, patternMatcher } from "../../globs.ts";
import { packageAt, withLateVersion } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { linkMembers, type Member } from "./links.ts";
import { findName, findNamedFiles, isPublished, MANIFESTS, type Project, readProject } from "./project.ts";
import { findVersion } from "./version.ts";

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
      .map((root) => ({ root, lists: memberTest(root, repository) }));

    const members = projects.flatMap((project): Member | [] => {
      if (!project.manifest) return [];
      const root = workspaces.find(({ lists }) => lists(project.folder))?.root;
      const item = packageAt("python", project.manifest, {
        name: findName(project),
        isPublished: isPublished(project),
        ...findNamedFiles(project, repository),
        workspace: root && childOf(root.folder, "pyproject.toml"),
        problem: project.problems[0],
      });
      return { item: withLateVersion(item, () => findVersion(project, repository)), project, root };
    });
    return {
      packages: members.map(({ item }) => item),
      problems: projects.flatMap(({ manifest, problems }) => problems.slice(manifest ? 1 : 0)),
      link: (links) => linkMembers(links, members, repository),
    };
  },
  published: (name) => ({ label: "PyPI", url: `https://pypi.org/project/${name}` }),
};

/** Tells whether a uv workspace lists a folder. */
function memberTest(root: Project, repository: Repository): PathTest {
  const matcher = (key: string): PathTest => {
    const tests = textsAt(root.pyproject, "tool", "uv", "workspace", key)
      .flatMap((pattern) => repository.locate(root.folder, pattern) ?? [])
      .map((pattern) => patternMatcher(pattern));
    return (folder) => tests.some((test) => test(folder));
  };
  const isListed = matcher("members");
  const isExcluded = matcher("exclude");
  return (folder) => folder === root.folder || (isListed(folder) && !isExcluded(folder));
}
