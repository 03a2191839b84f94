import type { Diagnostic, Location } from "../../../../base/diagnostics/index.ts";
import { parentOf } from "../../../../base/files/index.ts";
import type { Repository } from "../../repository.ts";
import { evaluatePath, rootScope, type Scope, UNKNOWN, evaluate, walk } from "./evaluate.ts";
import { argumentsAt, flatten, isGroup, isMark, isWord, parseScript, type Statement, type Token } from "./syntax.ts";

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
  /** The `group:name` of each module that an included build stands in for, though it is not that build's own. */
  readonly substituted: string[];
  /** A place where projects are included or moved in a way that only running the script would show. */
  unresolved?: Diagnostic;
}

/** Such as `:a:b`; the root's is `:`. */
export function projectPath({ name, parent }: Project): string {
  if (!parent) return ":";
  return parent.parent ? `${projectPath(parent)}:${name}` : `:${name}`;
}

/** Throws an InputError when a script cannot be read. */
export function readSettings(file: string, rootName: string, repository: Repository): Settings {
  const reader = new SettingsReader({ name: rootName, folder: parentOf(file) }, repository);
  reader.read(file, rootScope());
  return reader.settings;
}

/** A settings script without its plain lists of projects. One that joins or leaves is found by comparing the graphs. */
export function summarizeSettings(statements: readonly Statement[]): string {
  const kept = statements.filter((statement) => statement.length > 0 && !isWord(statement[0], "include"));
  return JSON.stringify(kept, (key, value: unknown) => (key === "line" ? undefined : value));
}

const withColon = (path: string): string => (path.startsWith(":") ? path : `:${path}`);

/** The call in a statement that includes a project, a build or a script. */
function findInclusion(statement: Statement): { verb: string; given: Token[] } | undefined {
  const index = statement.findIndex(
    (token, i) =>
      isWord(token, "include", "includeFlat", "includeBuild", "apply") &&
      !isWord(statement[i - 1], "fun", "def") &&
      (!isMark(statement[i - 1], ".") || isWord(statement[i - 2], "settings")),
  );
  const given = index === -1 ? [] : argumentsAt(statement, index);
  return given.length > 0 ? { verb: statement[index]!.text, given } : undefined;
}

class SettingsReader {
  readonly settings: Settings;
  /** Settings go on naming a project by the path that it was included under, also once it is renamed. */
  readonly #byPath: Map<string, Project>;

  constructor(
    private readonly root: Project,
    private readonly repository: Repository,
  ) {
    this.settings = { projects: [root], includedBuilds: new Map(), scripts: [], substituted: [] };
    this.#byPath = new Map([[":", root]]);
  }

  read(script: string, scope: Scope): void {
    if (this.settings.scripts.includes(script)) return;
    this.settings.scripts.push(script);
    walk(this.repository.parse(script, parseScript), scope, (statement, _, within) => {
      const location = { path: script, line: statement[0]!.line };
      this.#followInclusion(statement, scope, within, location);
      this.#assign(statement, scope, location);
      const module = isWord(statement[0], "substitute") && flatten(statement).find(({ kind }) => kind === "string");
      if (module) this.settings.substituted.push(module.text);
      return true;
    });
  }

  #followInclusion(statement: Statement, scope: Scope, within: readonly string[], location: Location): void {
    const { verb, given = [] } = findInclusion(statement) ?? {};
    const listNames = (): string[] => this.#keepKnown(evaluate(given, scope), location);
    const listPaths = (): string[] =>
      this.#keepKnown([evaluatePath(given, scope)], location).flatMap((path) => this.#locate(path) ?? []);
    if (verb === "include") {
      for (const path of listNames()) this.#include(withColon(path));
    } else if (verb === "includeFlat") {
      for (const name of listNames()) this.#include(withColon(name)).folder = this.#locate(`../${name}`) ?? UNKNOWN;
    } else if (verb === "includeBuild") {
      const isForPlugins = within.some((label) => label.startsWith("pluginManagement"));
      for (const folder of listPaths()) this.settings.includedBuilds.set(folder, isForPlugins);
    } else if (verb === "apply" && isWord(given[0], "from")) {
      for (const script of listPaths()) if (this.repository.has(script)) this.read(script, scope);
    }
  }

  /** Including `:a:b` also includes `:a`. */
  #include(path: string): Project {
    const known = this.#byPath.get(path);
    if (known) return known;
    const colon = path.lastIndexOf(":");
    const parent = this.#include(withColon(path.slice(0, colon)));
    const project = { name: path.slice(colon + 1), folder: this.#locate(path.replaceAll(":", "/")) ?? UNKNOWN, parent };
    this.#byPath.set(path, project);
    this.settings.projects.push(project);
    return project;
  }

  /** `project(":a").name = ...`, and the same for `projectDir` and `buildFileName`. */
  #assign(statement: Statement, scope: Scope, location: Location): void {
    const sign = statement.findIndex((token) => isMark(token, "="));
    const property = statement[sign - 1]?.text;
    if (!isWord(statement[sign - 1], "name", "projectDir", "buildFileName") || !isMark(statement[sign - 2], "."))
      return;
    const project = isWord(statement[0], "rootProject") && sign === 3 ? this.root : this.#findNamed(statement, scope);
    const expression = statement.slice(sign + 1);
    const [text = UNKNOWN] =
      property === "projectDir" ? [evaluatePath(expression, scope)] : evaluate(expression, scope);

    if (!project || text.includes(UNKNOWN)) {
      // The root's name decides no edge, and a build file of any name is found in its project's folder.
      if (property !== "buildFileName" && project !== this.root) this.#noteComputed(location);
    } else if (property === "projectDir") project.folder = this.#locate(text) ?? UNKNOWN;
    else if (property === "name") project.name = text;
    else project.buildFileName = text;
  }

  /** The project of a statement that starts with a call such as `project(":a")`. */
  #findNamed([, call]: Statement, scope: Scope): Project | undefined {
    const [path] = isGroup(call, "(") ? evaluate(call.statements.flat(), scope) : [];
    return path === undefined ? undefined : this.#byPath.get(withColon(path));
  }

  #keepKnown(values: readonly string[], location: Location): string[] {
    const known = values.filter((value) => !value.includes(UNKNOWN));
    if (known.length < values.length) this.#noteComputed(location);
    return known;
  }

  #noteComputed(location: Location): void {
    this.settings.unresolved ??= { message: "The projects are computed.", location };
  }

  #locate(path: string): string | undefined {
    return this.repository.locate(this.root.folder, path.replace(/^\/+/, ""));
  }
}
