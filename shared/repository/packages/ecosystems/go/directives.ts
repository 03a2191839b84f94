import { append } from "../../../../base/collections/index.ts";

/** The words of each directive of a go.mod or go.work, by its verb. */
export type Directives = ReadonlyMap<string, readonly string[][]>;

export function parseDirectives(text: string): Directives {
  const directives = new Map<string, string[][]>();
  let blockVerb: string | undefined;
  for (const line of text.split("\n")) {
    const tokens: string[] = line.match(/"[^"]*"|`[^`]*`|\/\/.*|[()]|=>|(?:(?!\/\/|=>)[^\s()])+/g) ?? [];
    const words = tokens
      .filter((token) => !/^(\/\/|[()]$)/.test(token))
      .map((word) => word.replace(/^["`]|["`]$/g, ""));
    if (tokens[1] === "(") blockVerb = words.shift();
    const [verb, ...rest] = blockVerb ? [blockVerb, ...words] : words;
    if (verb && words.length > 0) append(directives, verb, rest);
    if (tokens.includes(")")) blockVerb = undefined;
  }
  return directives;
}
