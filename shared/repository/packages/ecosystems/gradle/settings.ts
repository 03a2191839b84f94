import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { parentOf } from "../../../../base/files/index.ts";
import type { Repository } from "../../repository.ts";
import { pathOf, rootScope, type Scope, UNKNOWN, valuesOf, walk } from "./evaluate.ts";
import { argumentsAt, isGroup, isMark, isWord, parseScript, type Statement } from "./syntax.ts";

export interface Project {
  name: string;
  folder: string;
  buildFileName?: string;
  readonly parent?: Project;
}

export interface Settings {
  /** The root project first. */
  readonly projects: Project[];
  /** The folders of other builds that this one includes, and whether each only gives it plugins. */
  readonly includedBuilds: Map<string, boolean>;
  readonly scripts: string[];
  /** A place where projects are included or moved in a way that only running the script would show. */
  doubt?: Diagnostic;
}

/** Such as `:a:b`; the root's is `:`. */
export function pathOfProject({ name, parent }: Project): string {
  return parent ? `${parent.parent ? pathOfProject(parent) : ""}:${name}` : ":";
}

/** Throws an InputError when a script cannot be read. */
export function readSettings(file: string, rootName: string, repository: Repository): Settings {
  const root: Project = { name: rootName, folder: parentOf(file) };
  const settings: Settings = { projects: [root], includedBuilds: new Map(), scripts: [] };
  const locate = (path: string): string | undefined => repository.locate(root.folder, path.replace(/^\/+/, ""));
  // Settings go on naming a project by the path that it was included under.
  const byPath = new Map([[":", root]]);
  const include = (path: string): Project => {
    const full = path.startsWith(":") ? path : `:${path}`;
    const known = byPath.get(full);
    if (known) return known;
    const parent = include(full.slice(0, full.lastIndexOf(":")));
    const project = {
      name: full.slice(full.lastIndexOf(":") + 1),
      folder: locate(full.replaceAll(":", "/")) ?? UNKNOWN,
      parent,
    };
    settings.projects.push(byPath.set(full, project).get(full)!);
    return project;
  };

  function read(script: string, scope: Scope): void {
    if (settings.scripts.includes(script)) return;
    settings.scripts.push(script);
    walk(repository.parse(script, parseScript), scope, (statement, _, within) => {
      const known = (values: readonly string[]): string[] => {
        if (values.some((value) => value.includes(UNKNOWN)))
          settings.doubt ??= {
            message: "The projects are computed.",
            location: { path: script, line: statement[0]!.line },
          };
        return values.filter((value) => !value.includes(UNKNOWN));
      };
      const call = statement.findIndex(
        (token, i) =>
          isWord(token, "include", "includeFlat", "includeBuild", "apply") &&
          !isWord(statement[i - 1], "fun", "def") &&
          (!isMark(statement[i - 1], ".") || isWord(statement[i - 2], "settings")),
      );
      const given = call === -1 ? [] : argumentsAt(statement, call);
      const verb = given.length > 0 ? statement[call]!.text : "";
      if (verb === "include") known(valuesOf(given, scope)).forEach(include);
      if (verb === "includeFlat")
        for (const name of known(valuesOf(given, scope))) include(name).folder = locate(`../${name}`) ?? UNKNOWN;
      if (verb === "includeBuild") {
        for (const folder of known([pathOf(given, scope)]).flatMap((path) => locate(path) ?? []))
          settings.includedBuilds.set(
            folder,
            within.some((label) => label.startsWith("pluginManagement")),
          );
      }
      if (verb === "apply" && isWord(given[0], "from")) {
        const other = locate(known([pathOf(given, scope)])[0] ?? "");
        if (other && repository.has(other)) read(other, scope);
      }
      assign(statement, scope, known);
      return true;
    });
  }

  /** `project(":a").name = ...`, and the same for `projectDir` and `buildFileName`. */
  function assign(statement: Statement, scope: Scope, known: (values: readonly string[]) => string[]): void {
    const sign = statement.findIndex((token) => isMark(token, "="));
    const property = statement[sign - 1];
    if (!isWord(property, "name", "projectDir", "buildFileName") || !isMark(statement[sign - 2], ".")) return;
    const [first, second] = statement;
    const path =
      isWord(first, "rootProject") && sign === 3
        ? ":"
        : isGroup(second, "(")
          ? valuesOf(second.statements.flat(), scope)[0]
          : undefined;
    const project = byPath.get(path?.startsWith(":") === false ? `:${path}` : path!);
    const expression = statement.slice(sign + 1);
    const text =
      property!.text === "projectDir" ? pathOf(expression, scope) : (valuesOf(expression, scope)[0] ?? UNKNOWN);
    // Whatever a build file is called, it is found in its project's folder.
    if (
      property!.text === "buildFileName" || project === root
        ? !project || text.includes(UNKNOWN)
        : known([project ? text : UNKNOWN]).length === 0
    )
      return;
    if (property!.text === "projectDir") project!.folder = locate(text) ?? UNKNOWN;
    else project![property!.text as "name" | "buildFileName"] = text;
  }

  read(file, rootScope());
  return settings;
}
