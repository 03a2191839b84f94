// The ways in which a statement of a build script names another project.
import { evaluate, type Scope, UNKNOWN } from "./evaluate.ts";
import { flatten, type Group, isGroup, isMark, isWord, splitAt, type Token } from "./syntax.ts";

/** A project's path, which may have unknown parts; or else the words of an accessor, after `projects.`. */
export type ProjectName = string | readonly string[];

/** The projects that a statement names, outside its blocks. `within` names the blocks around it. */
export function findNamedProjects(tokens: readonly Token[], scope: Scope, within: readonly string[]): ProjectName[] {
  return tokens.flatMap((token, i): ProjectName[] => {
    const next = tokens[i + 1];
    if (token.kind === "group")
      return token.text === "{" ? [] : findNamedProjects(token.statements.flat(), scope, within);
    if (isWord(token, "project", "findProject") && isGroup(next, "(")) return evaluate(findPathArgument(next), scope);
    if (isWord(token, "projects") && isMark(next, ".")) return [readAccessor(tokens, i)];
    if (isWord(token, "subprojects", "allprojects", "childProjects"))
      return addsDependencies(tokens, within) ? [UNKNOWN] : [];
    return isWord(token, "rootProject") && within.at(-1) === "dependencies" && !isMark(next, ".") ? [":"] : [];
  });
}

/** The words that follow the token at an index, each after a dot. */
export function readAccessor(tokens: readonly Token[], index: number): string[] {
  const words: string[] = [];
  for (let i = index + 1; isMark(tokens[i], ".") && tokens[i + 1]?.kind === "word"; i += 2)
    words.push(tokens[i + 1]!.text);
  return words;
}

/** The path in `project(":a")`, `project(path = ":a")` or `project(mapOf("path" to ":a"))`. */
function findPathArgument(call: Group): Token[] {
  const tokens = call.statements.flat();
  const items = splitAt(tokens, ",");
  const named = items.find(([key]) => key?.text === "path");
  if (named && named.length > 2) return named.slice(2);
  return isWord(tokens[0], "mapOf") ? flatten(tokens).slice(3, 4) : (items[0] ?? []);
}

function addsDependencies(tokens: readonly Token[], within: readonly string[]): boolean {
  const inBlocks = tokens.filter((token) => isGroup(token, "{")).flatMap((block) => flatten(block.statements.flat()));
  return (
    within.includes("dependencies") || inBlocks.some((token) => isWord(token, "dependencies", "api", "implementation"))
  );
}
