// Reads what the scripts of one build say of each of its projects.
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { evaluatePath, rootScope, type Scope, UNKNOWN, evaluate, walk } from "./evaluate.ts";
import { findNamedProjects, type ProjectName } from "./named-projects.ts";
import { type Project, projectPath } from "./settings.ts";
import { argumentsAt, flatten, isGroup, isMark, isWord, parseScript, type Statement } from "./syntax.ts";

export interface ProjectDependency {
  readonly target: ProjectName;
  readonly isTestOnly: boolean;
  readonly location: Diagnostic["location"];
}

export interface Facts {
  readonly dependencies: ProjectDependency[];
  readonly plugins: Set<string>;
  /** Every script that configures it. */
  readonly scripts: Set<string>;
  readonly values: Map<string, string>;
  problem?: Diagnostic;
}

const TESTING = /(^|\W)test(?!Fixtures)|Test(?!Fixtures)/;

export class Scripts {
  readonly #facts = new Map<Project, Facts>();
  readonly #byPath: Map<string, Project>;

  /** `conventions` has the scripts of the build's own plugins, by id. */
  constructor(
    private readonly projects: readonly Project[],
    private readonly conventions: ReadonlyMap<string, string>,
    private readonly repository: Repository,
  ) {
    this.#byPath = new Map(projects.map((project) => [projectPath(project), project]));
  }

  /** What the scripts applied so far say of a project. */
  about(project: Project): Facts {
    const facts: Facts = this.#facts.get(project) ?? {
      dependencies: [],
      plugins: new Set(),
      scripts: new Set(),
      values: new Map(),
    };
    this.#facts.set(project, facts);
    return facts;
  }

  apply(file: string, project: Project): void {
    const facts = this.about(project);
    if (facts.scripts.has(file)) return;
    facts.scripts.add(file);
    const { value: statements = [], problem } = tryReading(() => this.repository.parse(file, parseScript));
    facts.problem ??= problem;
    this.#configure(statements, file, project, rootScope());
  }

  #configure(statements: readonly Statement[], file: string, project: Project, outer: Scope): void {
    const facts = this.about(project);
    facts.scripts.add(file);
    const scope = new Map(outer)
      .set("project.name", [project.name])
      .set("project.path", [projectPath(project)])
      .set("projectDir", ["."]);
    walk(statements, scope, (statement, _, within) => {
      const body = statement.at(-1);
      if (isGroup(body, "{")) {
        const others = this.#configuredBy(statement, project, scope);
        for (const other of others ?? []) this.#configure(body.statements, file, other, scope);
        // A constraint only pins the version of a project that something else brings in.
        if (others || isWord(statement[0], "constraints")) return false;
      }
      const isTestOnly = isForTests(statement, within);
      const location = { path: file, line: statement[0]!.line };
      for (const target of findNamedProjects(statement, scope, within))
        facts.dependencies.push({ target, isTestOnly, location });
      this.#notePlugins(statement, within, project, scope);
      noteCoordinate(statement, within, facts, scope);
      return true;
    });
  }

  /** The projects that a block such as `subprojects { }` or `project(":a") { }` is about. */
  #configuredBy(statement: Statement, project: Project, scope: Scope): Project[] | undefined {
    const [first, second] = statement;
    const below = (): Project[] => this.projects.filter((other) => isBelow(other, project));
    if (statement.length === 2 && isWord(first, "subprojects")) return below();
    if (statement.length === 2 && isWord(first, "allprojects")) return [project, ...below()];
    if (statement.length !== 3 || !isGroup(second, "(")) return undefined;
    if (isWord(first, "configure")) return below();
    if (!isWord(first, "project")) return undefined;
    const [path = UNKNOWN] = evaluate(second.statements.flat(), scope);
    const named = this.#byPath.get(absolute(path, project));
    return named ? [named] : below();
  }

  #notePlugins(statement: Statement, within: readonly string[], project: Project, scope: Scope): void {
    const words = flatten(statement);
    const isApply = isWord(words[0], "apply");
    if (isApply && isWord(words[1], "from")) {
      const path = evaluatePath(argumentsAt(statement, 0), scope);
      const file = this.repository.locate(
        path.startsWith("/") ? this.projects[0]!.folder : project.folder,
        path.replace(/^\/+/, ""),
      );
      if (file && this.repository.has(file)) this.apply(file, project);
      return;
    }
    if (!(isApply || within.at(-1) === "plugins") || words.some((token) => isWord(token, "false"))) return;
    const id = words.find(({ kind }) => kind === "string")?.text ?? words.map(({ text }) => text).join("");
    this.about(project).plugins.add(id);
    // A catalog's alias has dots where the id may have hyphens, and may leave its start out.
    const alias = /^alias\w+\.plugins\.(.*)/.exec(id)?.[1]?.replace(/\W/g, "").toLowerCase();
    for (const [own, script] of this.conventions)
      if (own === id || (alias && own.replace(/\W/g, "").toLowerCase().endsWith(alias))) this.apply(script, project);
  }
}

export function isBelow({ parent }: Project, ancestor: Project): boolean {
  return parent !== undefined && (parent === ancestor || isBelow(parent, ancestor));
}

export function absolute(path: string, from: Project): string {
  if (/^[:\0]/.test(path)) return path;
  return from.parent ? `${projectPath(from)}:${path}` : `:${path}`;
}

/** Whether the statement's configuration, or a block around it, is named for tests. */
function isForTests(statement: Statement, within: readonly string[]): boolean {
  const words = flatten(statement);
  const configuration = words.slice(0, isWord(words[0], "add") ? 2 : 1).map(({ text }) => text);
  return TESTING.test([...within, ...configuration].join(" "));
}

/** Records `version = ...` and `group = ...`, unless they are a setting of some other block. */
function noteCoordinate(statement: Statement, within: readonly string[], facts: Facts, scope: Scope): void {
  const [name, ...rest] = statement.slice(isWord(statement[0], "project") && isMark(statement[1], ".") ? 2 : 0);
  if (!name || !isWord(name, "version", "group") || !within.every((label) => /^(if|else)\b/.test(label))) return;
  const expression = rest.filter((token) => !isMark(token, "="));
  const [text = UNKNOWN] = evaluate(expression, scope);
  if (!text.includes(UNKNOWN)) facts.values.set(name.text, text);
}
