// Reads what the scripts of one build say of each of its projects.
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import type { Root } from "../../resolution.ts";
import { findCatalogUses } from "./catalog.ts";
import { evaluatePath, rootScope, type Scope, UNKNOWN, evaluate, walk } from "./evaluate.ts";
import { findNamedProjects, type ProjectName } from "./named-projects.ts";
import type { OwnPlugins } from "./plugins.ts";
import { type Project, projectPath } from "./settings.ts";
import { argumentsAt, flatten, isGroup, isMark, isWord, parseScript, type Statement } from "./syntax.ts";

export interface ProjectDependency {
  readonly target: ProjectName;
  readonly isTestOnly: boolean;
  readonly usesTests: boolean;
  /** It may not mean a project at all, so nothing is assumed when it cannot be resolved. */
  readonly isGuess?: boolean;
  readonly location: Diagnostic["location"];
}

export interface Facts {
  readonly dependencies: ProjectDependency[];
  /** What it takes from version catalogs. */
  readonly catalogUses: Root[];
  /** The `group:name` of the modules that it depends on. Another build of a composite may provide one. */
  readonly modules: Root[];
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

  constructor(
    private readonly projects: readonly Project[],
    private readonly ownPlugins: OwnPlugins,
    private readonly repository: Repository,
  ) {
    this.#byPath = new Map(projects.map((project) => [projectPath(project), project]));
  }

  /** What the scripts applied so far say of a project. */
  about(project: Project): Facts {
    const facts: Facts = this.#facts.get(project) ?? {
      dependencies: [],
      catalogUses: [],
      modules: [],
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
        if (isWord(statement[0], "constraints"))
          facts.catalogUses.push(...body.statements.flatMap(findCatalogUses).map((id) => ({ id, isTestOnly: false })));
        if (others || isWord(statement[0], "constraints")) return false;
      }
      noteDependencies(statement, within, facts, scope, file);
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
    const isInApply = within.at(-1) === "apply";
    if (isInApply ? isWord(words[0], "from") : isWord(words[0], "apply") && isWord(words[1], "from")) {
      this.#applyFrom(evaluatePath(argumentsAt(statement, 0), scope), project);
      return;
    }
    const isApplying =
      isInApply || within.at(-1) === "plugins" || words.slice(0, 5).some((token) => isWord(token, "apply"));
    if (!isApplying || words.some((token) => isWord(token, "false"))) return;
    const id = words.find(({ kind }) => kind === "string")?.text ?? words.map(({ text }) => text).join("");
    this.about(project).plugins.add(id);
    const files = this.ownPlugins.find(id);
    for (const file of files.length > 0 ? [...files, ...this.ownPlugins.helpers] : []) this.apply(file, project);
  }

  #applyFrom(path: string, project: Project): void {
    const start = path.startsWith("/") ? this.projects[0]!.folder : project.folder;
    const file = this.repository.locate(start, path.replace(/^\/+/, ""));
    if (file && this.repository.has(file)) this.apply(file, project);
  }
}

function noteDependencies(
  statement: Statement,
  within: readonly string[],
  facts: Facts,
  scope: Scope,
  file: string,
): void {
  const isTestOnly = isForTests(statement, within);
  const words = flatten(statement);
  // As in `project(":a").sourceSets.test.output`, or `project(path: ":a", configuration: "tests")`.
  const usesTests = words.slice(1).some(({ text }) => /^test(?!Fixtures|Implementation|Api)\w*$/.test(text));
  const location = { path: file, line: statement[0]!.line };
  const named = findNamedProjects(statement, scope, within);
  // A compiled plugin also looks at projects in order to report on them, which makes it depend on none.
  const isGuess = !/\.gradle(\.kts)?$/.test(file) && !/dependenc/i.test([...within, words[0]?.text].join());
  for (const target of named) facts.dependencies.push({ target, isTestOnly, usesTests, isGuess, location });
  for (const id of findCatalogUses(statement)) facts.catalogUses.push({ id, isTestOnly });

  for (const { text } of words.filter(({ kind }) => kind === "string")) {
    if (/^[\w.-]+:[\w.-]+/.test(text)) facts.modules.push({ id: text, isTestOnly });
    if (named.length === 0 && /^(:[\w.-]+)+$/.test(text))
      facts.dependencies.push({ target: text.slice(1).split(":"), isTestOnly, usesTests, isGuess: true, location });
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
