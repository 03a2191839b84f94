import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { parentOf } from "../../../../base/files/index.ts";
import { textAt, valueAt } from "../../data.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import { toml } from "../../manifest-formats.ts";
import { type Package, packageAt, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { type Crate, packageValue, readDependencies } from "./crate.ts";
import { linkCrates } from "./links.ts";
import { Workspaces } from "./workspace.ts";

export const cargo: Ecosystem = {
  language: "rust",
  isManifest: (name) => name === "Cargo.toml",
  discover(manifests, repository) {
    const workspaces = new Workspaces(repository);
    const problems: Diagnostic[] = [];
    const crates: Crate[] = [];
    for (const path of manifests) {
      const { value: data, problem } = tryReading(() => repository.parse(path, toml));
      const isCrate = problem
        ? tryReading(() => repository.read(path)).value?.includes("[package]")
        : valueAt(data, "package");
      if (isCrate) {
        const crate = { path, data, problem, above: workspaces.findAbove(path, data) };
        crates.push({ ...crate, dependencies: readDependencies(crate, repository) });
      } else if (problem) problems.push(problem);
    }
    const members = findMembers(crates);
    const packages = new Map(crates.map((crate) => [toPackage(crate, members.has(crate), repository), crate]));
    return { packages: [...packages.keys()], problems, link: (links) => linkCrates(links, packages, repository) };
  },
  published: (name) => ({ label: "crates.io", url: `https://crates.io/crates/${name}` }),
};

/** The crates that their workspace lists, and those below it that a member depends on by path. */
function findMembers(crates: readonly Crate[]): Set<Crate> {
  const byFolder = new Map<string | undefined, Crate>(crates.map((crate) => [parentOf(crate.path), crate]));
  const members = new Set(crates.filter(({ path, above }) => above?.lists(parentOf(path))));
  // The loop also reaches the members that it adds.
  for (const member of members) {
    for (const other of member.dependencies.map(({ folder }) => byFolder.get(folder)))
      if (other && other.above === member.above) members.add(other);
  }
  return members;
}

/** An inherited path starts at the workspace's root. */
function findReadme(crate: Crate, repository: Repository): string | undefined {
  const written = textAt(packageValue(crate, "readme"));
  const isInherited = valueAt(crate.data, "package", "readme", "workspace") === true;
  return written && repository.locate(isInherited && crate.above ? crate.above.folder : parentOf(crate.path), written);
}

function toPackage(crate: Crate, isMember: boolean, repository: Repository): Package {
  const publish = packageValue(crate, "publish");
  const isKeptBack = publish === false || (Array.isArray(publish) && publish.length === 0);
  const hasVersion = crate.problem !== undefined || valueAt(crate.data, "package", "version") !== undefined;
  return packageAt("rust", crate.path, {
    name: textAt(packageValue(crate, "name")),
    version: textAt(packageValue(crate, "version")),
    isPublished: hasVersion && !isKeptBack,
    readme: findReadme(crate, repository),
    source: { url: textAt(packageValue(crate, "repository")) },
    workspace: isMember ? crate.above?.file : undefined,
    problem: crate.problem,
  });
}
