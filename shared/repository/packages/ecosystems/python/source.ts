interface Token {
  readonly text: string;
  /** The content, when the token is a plain string literal. */
  readonly literal?: string;
  /** How many brackets are open around it. */
  readonly depth: number;
  /** It is in the first column, outside any bracket. */
  readonly isTopLevel: boolean;
}

const TOKEN =
  /#.*|\\\n|([A-Za-z]{0,2})(?:("""|''')([^]*?)(?:\2|$)|"((?:[^"\\\n]|\\[^])*)"?|'((?:[^'\\\n]|\\[^])*)'?)|\w+|[=!<>+]=|\S|\n/g;

/** Reads string constants and `setup(...)` arguments from Python source, which is never run. */
export class PythonSource {
  readonly #tokens: Token[] = [];

  constructor(source: string) {
    let depth = 0;
    for (const { 0: text, 1: prefix, 3: long, 4: double, 5: single, index } of source.matchAll(TOKEN)) {
      if (/^(#|\\\n)/.test(text) || (text === "\n" && depth > 0)) continue;
      if (/^[)\]}]$/.test(text)) depth = Math.max(0, depth - 1);
      const literal = prefix !== undefined && !/f/i.test(prefix) ? (long ?? double ?? single) : undefined;
      this.#tokens.push({
        text,
        literal,
        depth,
        isTopLevel: depth === 0 && (index === 0 || source[index - 1] === "\n"),
      });
      if (/^[([{]$/.test(text)) depth++;
    }
  }

  /** The string last assigned to a top-level name. */
  constant(name: string): string | undefined {
    return readLiterals(this.#assignedTo(name))[0];
  }

  literals(): string[] {
    return this.#tokens.flatMap(({ literal }) => literal ?? []);
  }

  callsSetup(): boolean {
    return this.#tokens.some((_, i) => this.#isSetupCall(i));
  }

  /** The string, or the strings of the list, that a keyword argument of `setup` holds, directly or through one name. */
  setupArgument(keyword: string): string[] {
    return readLiterals(this.#argument(keyword) ?? []);
  }

  /** Whether an argument may hold more than `setupArgument` can see. */
  isComputed(keyword: string): boolean {
    const tokens = this.#tokens;
    const value = this.#argument(keyword);
    if (!value) {
      const isSpread = (call: number): boolean =>
        this.#expressionAt(call + 1).some(
          ({ text, depth }, i, all) => depth === all[0]!.depth + 1 && text === "*" && all[i + 1]?.text === "*",
        );
      return keyword === "install_requires" && tokens.some((_, i) => this.#isSetupCall(i) && isSpread(i));
    }
    const name = this.#argument(keyword, false)?.[0]?.text ?? "";
    const isExtended = /^\w/.test(name) && tokens.some(({ text }, i) => text === name && this.#isExtension(i + 1));
    return (
      isExtended ||
      value.length === 0 ||
      value.some(({ text, literal }) => literal === undefined && !/^[[\]{}(),:]$/.test(text))
    );
  }

  /** Whether the tokens at an index add to the list before them. */
  #isExtension(i: number): boolean {
    const [operator, method] = this.#tokens.slice(i, i + 2).map(({ text }) => text);
    return operator === "+=" || (operator === "." && /^(append|extend|insert|update)$/.test(method ?? ""));
  }

  #isSetupCall(i: number): boolean {
    const tokens = this.#tokens;
    return tokens[i]!.text === "setup" && tokens[i + 1]?.text === "(" && tokens[i - 1]?.text !== "def";
  }

  #argument(keyword: string, followName = true): Token[] | undefined {
    const tokens = this.#tokens;
    for (const [call, { depth }] of tokens.entries()) {
      if (!this.#isSetupCall(call)) continue;
      for (let i = call + 2; (tokens[i]?.depth ?? 0) > depth; i++) {
        if (tokens[i]!.depth > depth + 1 || tokens[i]!.text !== keyword || tokens[i + 1]?.text !== "=") continue;
        const value = this.#expressionAt(i + 2);
        return followName && value.length === 1 && value[0]!.literal === undefined
          ? this.#assignedTo(value[0]!.text)
          : value;
      }
    }
    return undefined;
  }

  #assignedTo(name: string): Token[] {
    const tokens = this.#tokens;
    const start = tokens.findLastIndex(
      ({ text, isTopLevel }, i) => isTopLevel && text === name && /^(\+?=|:)$/.test(tokens[i + 1]?.text ?? ""),
    );
    if (start === -1 || tokens[start + 1]!.text === "+=") return [];
    // Between the name and the = there may be a type annotation.
    return this.#expressionAt(tokens.findIndex(({ text }, i) => i > start && text === "=") + 1);
  }

  #expressionAt(start: number): Token[] {
    const level = this.#tokens[start]?.depth ?? 0;
    const end = this.#tokens.findIndex(
      ({ text, depth }, i) => i >= start && (depth < level || (depth === level && /^[,;\n]$/.test(text))),
    );
    return this.#tokens.slice(start, end === -1 ? undefined : end);
  }
}

export const parsePython = (text: string): PythonSource => new PythonSource(text);

/** Nothing for a computed value such as `"1." + minor`. */
function readLiterals(expression: readonly Token[]): string[] {
  const bare = expression.filter(({ text }) => text !== "(" && text !== ")");
  const literals = bare.flatMap(({ literal }) => literal || []);
  // Python joins adjacent literals.
  if (literals.length > 0 && literals.length === bare.length) return [literals.join("")];
  const [first] = expression;
  const isTuple = first?.text === "(" && bare.some(({ text, depth }) => text === "," && depth === first.depth + 1);
  return isTuple || first?.text === "[" || first?.text === "{" ? literals : [];
}
