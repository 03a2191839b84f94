import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { childOf } from "../../../../base/files/index.ts";
import { textAt, textsAt, valueAt } from "../../data.ts";
import { toml } from "../../manifest-formats.ts";
import { type Package, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { parsePython, type PythonSource } from "./source.ts";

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
  let section = "";
  let key = "";
  for (const line of text.split("\n").filter((each) => !/^\s*([#;]|$)/.test(each))) {
    const [, header, name, value = ""] = /^(?:\[(.*)\]|([^\s=:]+)\s*[=:](.*))/.exec(line) ?? [];
    if (header) {
      section = header;
    } else if (name) {
      key = `${section}.${name.replaceAll("-", "_")}`;
      values.set(key, value.trim());
    } else {
      values.set(key, `${values.get(key) ?? ""}\n${line.trim()}`);
    }
  }
  return values;
}

export function readProject(repository: Repository, folder: string, names: readonly string[]): Project {
  const problems: Diagnostic[] = [];
  const read = <T>(name: string, parser: (text: string, path: string) => T): T | undefined => {
    const { value, problem } = tryReading(() =>
      names.includes(name) ? repository.parse(childOf(folder, name), parser) : undefined,
    );
    if (problem) problems.push(problem);
    return value;
  };
  const setup = read("setup.py", parsePython);
  const pyproject = read("pyproject.toml", toml);
  const config = read("setup.cfg", ini) ?? new Map<string, string>();
  const hasTable = pyproject
    ? (valueAt(pyproject, "project") ?? valueAt(pyproject, "tool", "poetry"))
    : /^\[(project|tool\.poetry)\]/m.test(read("pyproject.toml", String) ?? "");
  // A module that happens to be called setup.py, inside a Python package, builds nothing.
  const isScript =
    names.includes("setup.py") && (setup?.callsSetup() !== false || !repository.has(childOf(folder, "__init__.py")));
  const definesPackage = { "setup.py": isScript, "pyproject.toml": hasTable, "setup.cfg": config.has("metadata.name") };
  const [manifest] = Object.entries(definesPackage).find(([, defines]) => defines) ?? [];
  return { folder, pyproject, setup, config, manifest: manifest && childOf(folder, manifest), problems };
}

export function findName({ setup, pyproject, config }: Project): string | undefined {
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

/** The readme that is published, and where towncrier keeps the changelog and its fragments. */
export function findNamedFiles(
  { folder, pyproject, config, setup }: Project,
  repository: Repository,
): Pick<Package, "readme" | "changelog" | "fragmentFolder"> {
  const locate = (path: string | undefined): string | undefined => path && repository.locate(folder, path);
  const script = setup && repository.read(childOf(folder, "setup.py"));
  const readme =
    textAt(pyproject, "project", "readme") ??
    textAt(pyproject, "project", "readme", "file") ??
    textsAt(pyproject, "tool", "poetry", "readme")[0] ??
    /^file:\s*([^\s,]+)/.exec(config.get("metadata.long_description") ?? "")?.[1] ??
    (script?.includes("long_description") ? /["'](README\.\w+)["']/.exec(script)?.[1] : undefined);
  return {
    readme: locate(readme),
    changelog: locate(textAt(pyproject, "tool", "towncrier", "filename")),
    fragmentFolder: locate(textAt(pyproject, "tool", "towncrier", "directory")),
  };
}
