import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { childOf } from "../../../../base/files/index.ts";
import { byCodePoint } from "../../../../base/text/index.ts";
import { textAt, textsAt, valueAt } from "../../data.ts";
import { toml } from "../../manifest-formats.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { PythonSource } from "./source.ts";

export const MANIFESTS = ["setup.py", "pyproject.toml", "setup.cfg"];

/** The manifests of one folder, which together describe at most one package. */
export interface Project {
  readonly folder: string;
  readonly pyproject: unknown;
  readonly setup?: PythonSource;
  /** setup.cfg's values, by `section.key`. */
  readonly config: ReadonlyMap<string, string>;
  /** The file that makes it a package, if any does. setup.py, the only one that doc-warden knew, comes first. */
  readonly manifest?: string;
  readonly problems: readonly Diagnostic[];
}

function ini(text: string): Map<string, string> {
  const values = new Map<string, string>();
  let [section, key] = ["", ""];
  for (const line of text.split("\n").filter((each) => !/^\s*([#;]|$)/.test(each))) {
    const [, header, name, value] = /^(?:\[(.*)\]|([^\s=:]+)\s*[=:](.*))/.exec(line) ?? [];
    if (header) section = header;
    else if (name) values.set((key = `${section}.${name.replaceAll("-", "_")}`), value!.trim());
    else values.set(key, `${values.get(key) ?? ""}\n${line.trim()}`);
  }
  return values;
}

const source = (text: string): PythonSource => new PythonSource(text);

export function readProject(repository: Repository, folder: string, names: readonly string[]): Project {
  const problems: Diagnostic[] = [];
  const read = <T>(name: string, parser: (text: string, path: string) => T): T | undefined => {
    const { value, problem } = tryReading(() =>
      names.includes(name) ? repository.parse(childOf(folder, name), parser) : undefined,
    );
    if (problem) problems.push(problem);
    return value;
  };
  const [setup, pyproject, config = new Map<string, string>()] = [
    read("setup.py", source),
    read("pyproject.toml", toml),
    read("setup.cfg", ini),
  ];
  const hasTable = pyproject
    ? (valueAt(pyproject, "project") ?? valueAt(pyproject, "tool", "poetry"))
    : /^\[(project|tool\.poetry)\]/m.test(read("pyproject.toml", String) ?? "");
  // A module that happens to be called setup.py, inside a Python package, builds nothing.
  const isScript =
    names.includes("setup.py") && (setup?.callsSetup() !== false || !repository.has(childOf(folder, "__init__.py")));
  const manifest = isScript
    ? "setup.py"
    : hasTable
      ? "pyproject.toml"
      : config.has("metadata.name")
        ? "setup.cfg"
        : undefined;
  return { folder, pyproject, setup, config, manifest: manifest && childOf(folder, manifest), problems };
}

export function nameOfProject({ setup, pyproject, config }: Project): string | undefined {
  return (
    setup?.setupArgument("name")[0] ??
    textAt(pyproject, "project", "name") ??
    textAt(pyproject, "tool", "poetry", "name") ??
    config.get("metadata.name")
  );
}

export function isPublished({ setup, pyproject, config }: Project): boolean {
  const classifiers = [
    ...textsAt(pyproject, "project", "classifiers"),
    ...textsAt(pyproject, "tool", "poetry", "classifiers"),
    ...(setup?.setupArgument("classifiers") ?? []),
    config.get("metadata.classifiers") ?? "",
  ];
  return !(
    classifiers.some((text) => text.includes("Private ::")) ||
    valueAt(pyproject, "tool", "uv", "package") === false ||
    valueAt(pyproject, "tool", "poetry", "package-mode") === false
  );
}

/** Empty when it comes from git's tags. */
export function versionOf(project: Project, repository: Repository): string | undefined {
  const { folder, setup, pyproject, config } = project;
  const tool = valueAt(pyproject, "tool");
  const configured = config.get("metadata.version");
  const stated =
    setup?.setupArgument("version")[0] ??
    textAt(pyproject, "project", "version") ??
    textAt(tool, "poetry", "version") ??
    (configured?.includes(":") ? undefined : configured);
  if (stated) return stated;

  const constantIn = (path: string | undefined, names = ["VERSION", "__version__"]): string | undefined => {
    const code = path === undefined ? undefined : tryReading(() => repository.parse(path, source)).value;
    return names.map((name) => code?.constant(name)).find(Boolean);
  };
  const attribute =
    textAt(tool, "setuptools", "dynamic", "version", "attr") ?? /^attr:\s*(\S+)/.exec(configured ?? "")?.[1];
  const [, module = "", constant] = /^(.*)\.(\w+)$/.exec(attribute ?? "") ?? [];
  const modules = ["", "src/"].flatMap((base) =>
    [".py", "/__init__.py"].map((end) => base + module.replaceAll(".", "/") + end),
  );
  const named = textAt(tool, "hatch", "version", "path") ?? textAt(tool, "pdm", "version", "path");
  const fromTags =
    valueAt(tool, "setuptools_scm") ??
    /vcs|scm|dynamic-versioning/.exec(
      textAt(tool, "hatch", "version", "source") ?? textAt(tool, "pdm", "version", "source") ?? "",
    );
  return (
    (constant && modules.map((path) => constantIn(repository.locate(folder, path), [constant])).find(Boolean)) ??
    (named && constantIn(repository.locate(folder, named))) ??
    (fromTags
      ? ""
      : versionModules(repository, folder)
          .map((path) => constantIn(path))
          .find(Boolean))
  );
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
