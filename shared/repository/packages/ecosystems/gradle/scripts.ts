// Reads what the scripts of one build say of each of its projects.
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { pathOf, rootScope, type Scope, UNKNOWN, valuesOf, walk } from "./evaluate.ts";
import { pathOfProject, type Project } from "./settings.ts";
import {
  argumentsAt,
  flatten,
  isGroup,
  isMark,
  isWord,
  parseScript,
  splitAt,
  type Statement,
  type Token,
} from "./syntax.ts";

export interface Reference {
  /** A project's path, which may have unknown parts; or else the words after `projects.`. */
  readonly target: string | readonly string[];
  readonly isTestOnly: boolean;
  readonly location: Diagnostic["location"];
}

export interface Facts {
  readonly references: Reference[];
  readonly plugins: Set<string>;
  /** Every script that configures it. */
  readonly scripts: Set<string>;
  readonly values: Map<string, string>;
  problem?: Diagnostic;
}

const TESTING = /(^|\W)test(?!Fixtures)|Test(?!Fixtures)/;

export class Scripts {
  readonly facts: Map<Project, Facts>;
  readonly #byPath: Map<string, Project>;

  /** `conventions` has the scripts of the build's own plugins, by id. */
  constructor(
    private readonly projects: readonly Project[],
    private readonly conventions: ReadonlyMap<string, string>,
    private readonly repository: Repository,
  ) {
    this.facts = new Map(
      projects.map((project) => [
        project,
        { references: [], plugins: new Set(), scripts: new Set(), values: new Map() },
      ]),
    );
    this.#byPath = new Map(projects.map((project) => [pathOfProject(project), project]));
  }

  apply(file: string, project: Project): void {
    const facts = this.facts.get(project)!;
    if (facts.scripts.has(file)) return;
    facts.scripts.add(file);
    const { value: statements = [], problem } = tryReading(() => this.repository.parse(file, parseScript));
    facts.problem ??= problem;
    this.#configure(statements, file, project, rootScope());
  }

  #configure(statements: readonly Statement[], file: string, project: Project, outer: Scope): void {
    const facts = this.facts.get(project)!;
    facts.scripts.add(file);
    const scope = new Map(outer)
      .set("project.name", [project.name])
      .set("project.path", [pathOfProject(project)])
      .set("projectDir", ["."]);
    walk(statements, scope, (statement, _, within) => {
      const body = statement.at(-1);
      const others = isGroup(body, "{") ? this.#configuredBy(statement, project, scope) : undefined;
      for (const other of others ?? [])
        this.#configure((body as Extract<Token, { kind: "group" }>).statements, file, other, scope);
      // A constraint only pins the version of a project that something else brings in.
      if (others || (isWord(statement[0], "constraints") && isGroup(body, "{"))) return false;

      const words = flatten(statement);
      const isTestOnly = TESTING.test(
        [...within, ...words.slice(0, isWord(words[0], "add") ? 2 : 1).map(({ text }) => text)].join(" "),
      );
      const location = { path: file, line: statement[0]!.line };
      for (const target of targetsIn(statement, scope, within)) facts.references.push({ target, isTestOnly, location });
      this.#notePlugins(statement, within, project, scope);
      const [name, ...value] = statement.slice(isWord(statement[0], "project") && isMark(statement[1], ".") ? 2 : 0);
      if (isWord(name, "version", "group") && within.every((label) => /^(if|else)\b/.test(label))) {
        const [text = UNKNOWN] = valuesOf(
          value.filter((token) => !isMark(token, "=")),
          scope,
        );
        if (!text.includes(UNKNOWN)) facts.values.set(name!.text, text);
      }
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
    const [path = UNKNOWN] = valuesOf(second.statements.flat(), scope);
    const named = this.#byPath.get(absolute(path, project));
    return named ? [named] : below();
  }

  #notePlugins(statement: Statement, within: readonly string[], project: Project, scope: Scope): void {
    const words = flatten(statement);
    const isApply = isWord(words[0], "apply");
    if (isApply && isWord(words[1], "from")) {
      const path = pathOf(argumentsAt(statement, 0), scope);
      const file = this.repository.locate(
        path.startsWith("/") ? this.projects[0]!.folder : project.folder,
        path.replace(/^\/+/, ""),
      );
      if (file && this.repository.has(file)) this.apply(file, project);
      return;
    }
    if (!(isApply || within.at(-1) === "plugins") || words.some((token) => isWord(token, "false"))) return;
    const id = words.find(({ kind }) => kind === "string")?.text ?? words.map(({ text }) => text).join("");
    this.facts.get(project)!.plugins.add(id);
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
  return /^[:\0]/.test(path) ? path : `${from.parent ? pathOfProject(from) : ""}:${path}`;
}

/** The projects that a statement names, outside its blocks. */
function targetsIn(tokens: readonly Token[], scope: Scope, within: readonly string[]): Reference["target"][] {
  return tokens.flatMap((token, i): Reference["target"][] => {
    const next = tokens[i + 1];
    if (token.kind === "group") return token.text === "{" ? [] : targetsIn(token.statements.flat(), scope, within);
    if (isWord(token, "project", "findProject") && isGroup(next, "(")) {
      const items = splitAt(next.statements.flat(), ",");
      const named = items.find(([key]) => isWord(key, "path") || (key?.kind === "string" && key.text === "path"));
      const mapped = flatten(next.statements.flat());
      const path =
        named && named.length > 2 ? named.slice(2) : isWord(mapped[0], "mapOf") ? mapped.slice(3, 4) : (items[0] ?? []);
      return valuesOf(path, scope);
    }
    if (isWord(token, "projects") && isMark(next, ".")) {
      const rest = tokens.slice(i + 1);
      const end = rest.findIndex((each, at) => (at % 2 === 0 ? !isMark(each, ".") : each.kind !== "word"));
      return [
        rest
          .slice(0, end === -1 ? undefined : end)
          .filter(({ kind }) => kind === "word")
          .map(({ text }) => text),
      ];
    }
    const isEveryProject = isWord(token, "subprojects", "allprojects", "childProjects");
    const isInDependencies =
      within.includes("dependencies") ||
      flatten(tokens.filter((each) => isGroup(each, "{")).flatMap((each) => each.statements.flat())).some((each) =>
        isWord(each, "dependencies", "api", "implementation"),
      );
    if (isEveryProject && isInDependencies) return [UNKNOWN];
    return isWord(token, "rootProject") && within.at(-1) === "dependencies" && !isMark(next, ".") ? [":"] : [];
  });
}
