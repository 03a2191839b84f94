import { childOf, nameOf, parentOf } from "../../../base/files/index.ts";
import { byCodePoint } from "../../../base/text/index.ts";
import { describePackage, type Ecosystem, entriesAt, type Facts, textAt, valueAt } from "../ecosystem.ts";
import type { Repository } from "../repository.ts";
import { PythonSource } from "./python-source.ts";
import { discoverByTable } from "./toml-manifest.ts";

/** `VERSION` from the shallowest _version.py, else version.py, below a package's folder. */
function versionFromModule(repository: Repository, folder: string): string | undefined {
  for (const name of ["_version.py", "version.py"]) {
    // Breadth first: the loop also reaches what it appends.
    const folders = [folder];
    for (const path of folders) {
      const listing = repository.list(path);
      // A virtual environment holds other packages' versions.
      if (path !== folder && listing.files.includes("pyvenv.cfg")) continue;
      const version =
        listing.files.includes(name) && new PythonSource(repository.read(childOf(path, name))).constant("VERSION");
      if (version) return version;
      for (const child of listing.folders.toSorted(byCodePoint))
        if (!child.startsWith(".") && repository.mayEnter(childOf(path, child), child))
          folders.push(childOf(path, child));
    }
  }
  return undefined;
}

function requiredNames(requirements: readonly unknown[]): string[] {
  return requirements.flatMap((requirement) => /^\s*([\w.-]+)/.exec(textAt(requirement) ?? "")?.[1] ?? []);
}

/** A sibling is listed there by its path, whose last part is its name by convention. */
function devRequirements(repository: Repository, folder: string): readonly string[] {
  const path = repository.findFile(folder, ["dev_requirements.txt", "requirements-dev.txt"]);
  const read = (): Facts => ({
    dependencies: requiredNames(
      repository
        .read(path!)
        .split("\n")
        .map((line) => line.replace(/^(-e\s+)?(\S*[\\/](?=\w))?/, "")),
    ),
  });
  return (path ? describePackage(path, read).dependencies : undefined) ?? [];
}

export const python: Ecosystem = {
  isManifest: (name) => name === "setup.py" || name === "pyproject.toml",
  discover(manifests, repository) {
    const named = (name: string): string[] => manifests.filter((path) => nameOf(path) === name);
    const projects = discoverByTable(repository, named("pyproject.toml"), "project", (manifest, path): Facts => ({
      name: textAt(manifest, "project", "name"),
      dependencies: requiredNames(
        [
          valueAt(manifest, "project", "dependencies"),
          ...[["project", "optional-dependencies"], ["dependency-groups"]].flatMap((keys) =>
            entriesAt(manifest, ...keys).map(([, list]) => list),
          ),
        ].flat(),
      ),
      version: textAt(manifest, "project", "version") ?? versionFromModule(repository, parentOf(path)),
    }));

    // A folder with both files is one package, and setup.py, the only one that doc-warden knew, stands for it.
    const byFolder = new Map(projects.packages.map((project) => [project.folder, project]));
    for (const path of named("setup.py")) {
      const project = byFolder.get(parentOf(path));
      if (project?.problem) projects.problems.push(project.problem);
      const read = (): Facts => {
        const source = new PythonSource(repository.read(path));
        return {
          name: source.setupArgument("name")[0] ?? project?.name,
          dependencies: [
            ...requiredNames(
              ["install_requires", "extras_require", "tests_require"].flatMap((keyword) =>
                source.setupArgument(keyword),
              ),
            ),
            ...(project?.dependencies ?? []),
          ],
          version:
            source.setupArgument("version")[0] ?? project?.version ?? versionFromModule(repository, parentOf(path)),
        };
      };
      byFolder.set(parentOf(path), describePackage(path, read));
    }
    const packages = Array.from(byFolder.values(), (item) => ({
      ...item,
      dependencies: [...(item.dependencies ?? []), ...devRequirements(repository, item.folder)],
    }));
    return { packages, problems: projects.problems };
  },
  normalize: (name) => name.toLowerCase().replace(/[-_.]+/g, "-"),
  published: (name) => ({ label: "PyPI", url: `https://pypi.org/project/${name}` }),
};
