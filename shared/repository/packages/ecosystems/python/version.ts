import { childOf } from "../../../../base/files/index.ts";
import { byCodePoint } from "../../../../base/text/index.ts";
import { textAt, valueAt } from "../../data.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Project } from "./project.ts";
import { parsePython } from "./source.ts";

/** Empty when it comes from git's tags. */
export function findVersion(project: Project, repository: Repository): string | undefined {
  const found = findStatedVersion(project) ?? findNamedConstant(project, repository);
  if (found) return found;
  if (comesFromTags(project)) return "";
  return versionModules(repository, project.folder)
    .map((path) => readConstant(repository, path))
    .find(Boolean);
}

function findStatedVersion({ setup, pyproject, config }: Project): string | undefined {
  const configured = config.get("metadata.version");
  const candidates = [
    setup?.setupArgument("version")[0],
    textAt(pyproject, "project", "version"),
    textAt(pyproject, "tool", "poetry", "version"),
    configured?.includes(":") ? undefined : configured,
  ];
  return candidates.find(Boolean);
}

/** The constant that a manifest points to: by its dotted name for setuptools, or by its file for Hatch and PDM. */
function findNamedConstant({ folder, pyproject, config }: Project, repository: Repository): string | undefined {
  const tool = valueAt(pyproject, "tool");
  const attribute =
    textAt(tool, "setuptools", "dynamic", "version", "attr") ??
    /^attr:\s*(\S+)/.exec(config.get("metadata.version") ?? "")?.[1];
  const [, module, constant] = /^(.*)\.(\w+)$/.exec(attribute ?? "") ?? [];
  if (module && constant) {
    const stem = module.replaceAll(".", "/");
    const files = [`${stem}.py`, `${stem}/__init__.py`, `src/${stem}.py`, `src/${stem}/__init__.py`];
    const version = files
      .map((file) => readConstant(repository, repository.locate(folder, file), [constant]))
      .find(Boolean);
    if (version) return version;
  }
  const file = textAt(tool, "hatch", "version", "path") ?? textAt(tool, "pdm", "version", "path");
  return file && readConstant(repository, repository.locate(folder, file));
}

function comesFromTags({ pyproject }: Project): boolean {
  const tool = valueAt(pyproject, "tool");
  const source = textAt(tool, "hatch", "version", "source") ?? textAt(tool, "pdm", "version", "source") ?? "";
  return valueAt(tool, "setuptools_scm") !== undefined || /vcs|scm|dynamic-versioning/.test(source);
}

function readConstant(
  repository: Repository,
  path: string | undefined,
  names = ["VERSION", "__version__"],
): string | undefined {
  const code = path === undefined ? undefined : tryReading(() => repository.parse(path, parsePython)).value;
  return names.map((name) => code?.constant(name)).find(Boolean);
}

/** Each _version.py and then each version.py below a folder, the shallowest first. */
function versionModules(repository: Repository, folder: string): string[] {
  const found: string[] = [];
  const folders = [folder];
  // Breadth first: the loop also reaches what it appends.
  for (const path of folders) {
    const listing = repository.list(path);
    // A virtual environment holds other packages' versions.
    if (path !== folder && listing.files.includes("pyvenv.cfg")) continue;
    found.push(...listing.files.filter((name) => /^_?version\.py$/.test(name)).map((name) => childOf(path, name)));
    for (const child of listing.folders.toSorted(byCodePoint))
      if (!child.startsWith(".") && repository.mayEnter(childOf(path, child), child))
        folders.push(childOf(path, child));
  }
  return found.sort((a, b) => Number(b.endsWith("_version.py")) - Number(a.endsWith("_version.py")));
}
