import { flatten, type Group, isGroup, isMark, isWord, splitAt, type Statement, type Token } from "./syntax.ts";

/** Stands in a value for a part that only running the script would give. */
export const UNKNOWN = "\0";
const MOST_VALUES = 20_000;
const MOST_STATEMENTS = 2_000_000;

/** The strings that each known name stands for. */
export type Scope = Map<string, readonly string[]>;

const LIST_MAKERS = ["listOf", "setOf", "arrayOf", "mutableListOf", "sequenceOf"];

/** The strings that an expression gives: literals, templates, known names, sums of them, and lists. */
export function evaluate(expression: readonly Token[], scope: Scope): string[] {
  const values = splitAt(expression, ",").flatMap((item) => {
    const terms = splitAt(item, "+").map((term) => evaluateTerm(term, scope));
    return terms.every(({ length }) => length === 1) ? terms.flat().join("") : terms.flat();
  });
  return values.length > MOST_VALUES || values.some(({ length }) => length > MOST_VALUES) ? [UNKNOWN] : values;
}

function evaluateTerm(term: readonly Token[], scope: Scope): readonly string[] {
  const [first, second] = term;
  if (term.length === 1 && first?.kind === "string")
    return [first.isTemplate ? interpolate(first.text, scope) : first.text];
  if (term.length === 1 && first?.kind === "group" && first.text !== "{")
    return evaluate(first.statements.flat(), scope);
  if (term.length === 2 && isWord(first, ...LIST_MAKERS) && isGroup(second, "("))
    return evaluate(second.statements.flat(), scope);
  return scope.get(term.map(({ text }) => text).join("")) ?? [UNKNOWN];
}

function interpolate(template: string, scope: Scope): string {
  const lookUp = (name: string): string | undefined =>
    scope.get(name)?.length === 1 ? scope.get(name)?.[0] : undefined;
  return template.replace(
    /\\(.)|\$\{([^{}]*(?:\{[^{}]*\}[^{}]*)*)\}|\$(\w+(?:\.\w+)*)/g,
    (_, escaped?: string, braced?: string, bare: string = "") => {
      if (escaped !== undefined) return escaped;
      if (braced !== undefined) return lookUp(braced.trim()) ?? UNKNOWN;
      if (scope.has(bare)) return lookUp(bare) ?? UNKNOWN;
      // In Groovy "$a.b" is a property of a, and in Kotlin it is a followed by ".b".
      const [name = ""] = bare.split(".");
      return lookUp(name)?.concat(bare.slice(name.length)) ?? UNKNOWN;
    },
  );
}

/** The path that `file("a")`, `new File(rootDir, "a")` or `"$rootDir/a"` gives. It starts with / when from the build's root. */
export function evaluatePath(expression: readonly Token[], scope: Scope): string {
  const tokens = flatten(expression);
  const isFromRoot = tokens.some((token) => isWord(token, "rootDir", "rootProject", "settingsDir"));
  const parts = tokens.flatMap((token) => {
    if (
      token.kind === "string" ||
      (token.kind === "word" && scope.has(token.text) && !/^(root|settings)Dir$|^name$|^path$/.test(token.text))
    )
      return evaluate([token], scope);
    const isScaffolding =
      token.kind === "mark" ||
      /^(new|java|io|[fF]ile|resolve|as|root(Dir|Project)|(settings|project)Dir|project|from)$/.test(token.text);
    return isScaffolding ? [] : UNKNOWN;
  });
  return `${isFromRoot ? "/" : ""}${parts.join(tokens.some((token) => isMark(token, "+")) ? "" : "/") || UNKNOWN}`;
}

export function rootScope(): Scope {
  return new Map(
    ["rootDir", "settingsDir", "rootProject.projectDir", "rootProject.rootDir", "project.rootDir"].map((name) => [
      name,
      ["/"],
    ]),
  );
}

/** Return false to keep the walk out of the statement's blocks. `within` names the blocks around it. */
export type Visitor = (statement: Statement, scope: Scope, within: readonly string[]) => boolean;

/** Visits every statement, on both sides of any condition. A loop over known strings is unrolled, and any other runs once. */
export function walk(
  statements: readonly Statement[],
  scope: Scope,
  visit: Visitor,
  within: readonly string[] = [],
  budget = { statements: MOST_STATEMENTS },
): void {
  for (const statement of statements) {
    if (statement.length === 0) continue;
    budget.statements--;
    remember(statement, scope);
    if (!visit(statement, scope, within)) continue;
    const label = flatten(statement)
      .map(({ text }) => text)
      .slice(0, 4)
      .join(" ");
    const enter = (tokens: readonly Token[]): void => {
      for (const [index, token] of tokens.entries()) {
        if (token.kind !== "group") continue;
        if (token.text !== "{") {
          enter(token.statements.flat());
          continue;
        }
        const [name, values] = loopAt(tokens, index, token, scope) ?? ["it", [UNKNOWN]];
        for (const value of budget.statements > 0 ? values : [UNKNOWN]) {
          const outer = scope.get(name);
          walk(token.statements, scope.set(name, [value]), visit, [...within, label], budget);
          if (outer) scope.set(name, outer);
          else scope.delete(name);
        }
      }
    };
    enter(statement);
  }
}

function remember(statement: Statement, scope: Scope): void {
  const start = Number(isWord(statement[0], "val", "var", "def", "String", "final"));
  const [name, sign] = statement.slice(start);
  if (name?.kind !== "word") return;
  const earlier = scope.get(name.text);
  const isAppending = isMark(sign, "+=") || isMark(sign, "<") || isWord(statement[2], "add", "addAll");
  if (isMark(sign, "=")) scope.set(name.text, evaluate(statement.slice(start + 2), scope));
  else if (earlier && isAppending) scope.set(name.text, [...earlier, UNKNOWN]);
}

/** The variable and the values of the loop whose body is at an index. */
function loopAt(tokens: readonly Token[], index: number, body: Group, scope: Scope): [string, string[]] | undefined {
  const before = tokens[index - 1];
  if (isWord(tokens[index - 2], "for") && isGroup(before, "(")) {
    const header = before.statements.flat();
    const keyword = header.findIndex((token) => isWord(token, "in") || isMark(token, ":"));
    return keyword > 0 ? [header[keyword - 1]!.text, evaluate(header.slice(keyword + 1), scope)] : undefined;
  }
  const [first = []] = body.statements;
  const name = isMark(first.at(-1), "->") ? (first.at(-2)?.text ?? "it") : "it";
  return [name, isWord(before, "each", "forEach") ? evaluate(tokens.slice(0, index - 2), scope) : [UNKNOWN]];
}
