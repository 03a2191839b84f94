import { quote } from "../text/index.ts";

export interface Translation {
  /** For JavaScript's `u` flag. */
  readonly pattern: string;
  readonly ignoreCase: boolean;
  /** From a group's number or name in the source to the JavaScript groups that stand for it. */
  readonly groups: ReadonlyMap<string, readonly string[]>;
}

type Dialect = "dotnet" | "python";

const WORD = String.raw`\p{L}\p{Mn}\p{Nd}\p{Pc}`;
const BOUNDARY = `(?:(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}]))`;
const END_OR_LAST_NEWLINE = String.raw`(?=\n?$)`;
const CONTROLS: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const SHORTHANDS: Record<string, string> = {
  d: String.raw`\p{Nd}`,
  D: String.raw`\P{Nd}`,
  s: "\\s",
  S: "\\S",
  w: `[${WORD}]`,
  W: `[^${WORD}]`,
};

/** Rewrites a .NET or Python regex for JavaScript, or throws an Error that names what has no equivalent. */
export function translate(source: string, dialect: Dialect, ignoreCase: boolean): Translation {
  return new Translator(source, dialect, ignoreCase).run();
}

/** A pattern that matches just this text, in any of the dialects. */
export function escapeRegex(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

function literal(character: string): string {
  return /\w/.test(character) ? character : `\\u{${character.codePointAt(0)!.toString(16)}}`;
}

function unsupported(construct: string): never {
  throw new Error(`it has ${construct}, which JavaScript's regexes lack`);
}

class Translator {
  #at = 0;
  #options = "";
  #atomicGroups = 0;
  /** The name of each capturing group in the order written, "" when it has none. */
  readonly #captures: string[] = [];
  readonly #open: { closer: string; options: string }[] = [];

  constructor(
    private readonly source: string,
    private readonly dialect: Dialect,
    private ignoreCase: boolean,
  ) {}

  run(): Translation {
    let pattern = "";
    while (this.#at < this.source.length) pattern += this.#next();
    if (this.#open.length > 0) throw new Error("a ( is never closed");
    const groups = this.#numberGroups();
    // Back-references wait until now, because .NET's numbers depend on the groups that follow.
    pattern = pattern.replace(/\\k<(\w+)>/g, (_, name: string) => {
      const captures = groups.get(name);
      if (!captures) throw new Error(`it refers to a group ${quote(name)} that it does not have`);
      return `(?:${captures.map((capture) => `\\k<${capture}>`).join("")})`;
    });
    return { pattern, ignoreCase: this.ignoreCase, groups };
  }

  /** .NET numbers the named groups after all the others; Python goes from left to right. */
  #numberGroups(): Map<string, string[]> {
    const groups = new Map<string, string[]>();
    const captures = this.#captures.map((name, index) => ({ name, index }));
    if (this.dialect === "dotnet") captures.sort((a, b) => Number(a.name !== "") - Number(b.name !== ""));
    let number = 0;
    for (const { name, index } of captures) {
      const targets = groups.get(name) ?? [];
      if (targets.length === 0) groups.set(String(++number), targets);
      if (name) groups.set(name, targets);
      targets.push(`$${index}`);
    }
    return groups;
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.source);
    if (match) this.#at = token.lastIndex;
    return match;
  }

  #character(): string {
    return this.#take(/[^]/uy)![0];
  }

  #next(): string {
    if (this.#take(/\(\?#[^)]*\)/y) || (this.#options.includes("x") && this.#take(/\s+|#.*/y))) return "";
    const repeat = this.#take(this.dialect === "python" ? /[*+?]|\{(?:\d+,?\d*|,\d+)\}/y : /[*+?]|\{\d+,?\d*\}/y);
    if (repeat) return repeat[0].replace("{,", "{0,");
    const character = this.#character();
    switch (character) {
      case "\\":
        return this.#anchorOrReference() ?? this.#shorthand() ?? literal(this.#escapedCharacter());
      case "[":
        return this.#characterClass();
      case "(":
        return this.#openGroup();
      case ")":
        return this.#closeGroup();
      case "|":
        return "|";
      case ".":
        return this.#options.includes("s") ? "[^]" : "[^\\n]";
      // The wrappers let a quantifier follow an anchor, which the `u` flag forbids.
      case "^":
        return this.#options.includes("m") ? "(?:(?<![^\\n]))" : "(?:^)";
      case "$":
        return this.#options.includes("m") ? "(?:(?![^\\n]))" : `(?:${END_OR_LAST_NEWLINE})`;
      default:
        return literal(character);
    }
  }

  #openGroup(): string {
    const begin = (opener: string, closer = ")"): string => {
      this.#open.push({ closer, options: this.#options });
      return opener;
    };
    const capture = (name: string): string => begin(`(?<$${this.#captures.push(name) - 1}>`);

    const isFirst = this.#at === 1;
    if (!this.#take(/\?/y)) return this.#options.includes("n") ? begin("(?:") : capture("");
    const lookaround = this.#take(/<?[=!]/y);
    if (lookaround) return begin(`(?:(?${lookaround[0]}`, "))");
    if (this.#take(/>/y)) {
      const name = `$atomic${this.#atomicGroups++}`;
      return begin(`(?:(?=(?<${name}>`, `))\\k<${name}>)`);
    }
    const named = this.#take(/P?<([A-Za-z_]\w*)>|'([A-Za-z_]\w*)'/y);
    if (named) return capture(named[1] ?? named[2]!);
    const reference = this.#take(/P=(\w+)\)/y);
    if (reference) return `\\k<${reference[1]!}>`;
    if (this.#take(/\(/y)) unsupported("a conditional, (?(...)...)");
    if (this.#take(/[<']\w*-/y)) unsupported("a balancing group, (?<a-b>...)");
    if (this.#take(/[<']\d/y)) unsupported("an explicitly numbered group, (?<1>...)");

    const options = this.#take(/([imnsxu]*)(?:-([imnsx]+))?([:)])/iy);
    if (!options) throw new Error("(? starts a kind of group that is not known");
    const [on, off] = [options[1]!.toLowerCase(), options[2]?.toLowerCase() ?? ""];
    const opener = options[3] === ":" ? begin("(?:") : "";
    if (isFirst && !opener && (on + off).includes("i")) this.ignoreCase = on.includes("i");
    else if ((this.ignoreCase ? off : on).includes("i"))
      unsupported("a change of case sensitivity past its start, (?i) or (?-i)");
    this.#options = (this.#options + on).replace(/./g, (option) => (off.includes(option) ? "" : option));
    return opener;
  }

  #closeGroup(): string {
    const group = this.#open.pop();
    if (!group) throw new Error("a ) closes nothing");
    this.#options = group.options;
    return group.closer;
  }

  #anchorOrReference(): string | undefined {
    const reference = this.#take(/([1-9]\d*)|k<(\w+)>|k'(\w+)'/y);
    if (reference) return `\\k<${reference[1] ?? reference[2] ?? reference[3]!}>`;
    if (this.#take(/G/y)) unsupported("the anchor \\G");
    const anchor = this.#take(/[AZzbB]/y)?.[0];
    const anchors = {
      A: "^",
      z: "$",
      Z: this.dialect === "python" ? "$" : END_OR_LAST_NEWLINE,
      b: BOUNDARY,
      B: `(?!${BOUNDARY})`,
    };
    return anchor && `(?:${anchors[anchor as keyof typeof anchors]})`;
  }

  /** After a backslash: a set of characters such as \d or \p{Lu}. */
  #shorthand(): string | undefined {
    const property = this.#take(/[pP]\{([^}]*)\}/y);
    if (property?.[1]?.startsWith("Is")) unsupported(`a named Unicode block, \\${property[0]}`);
    return property ? `\\${property[0]}` : SHORTHANDS[this.#take(/[dDsSwW]/y)?.[0] ?? ""];
  }

  /** After a backslash: one character. */
  #escapedCharacter(): string {
    if (this.#at === this.source.length) throw new Error("it ends in a lone backslash");
    const code = this.#take(/x([\da-fA-F]{2})|u([\da-fA-F]{4})|([0-7]{1,3})|c([A-Za-z])/y);
    if (code?.[3]) return String.fromCharCode(parseInt(code[3], 8));
    if (code?.[4]) return String.fromCharCode(code[4].charCodeAt(0) % 32);
    if (code) return String.fromCharCode(parseInt(code[1] ?? code[2]!, 16));
    const character = this.#character();
    if (character in CONTROLS) return String.fromCharCode(CONTROLS[character]!);
    if (/[A-Za-z\d]/.test(character))
      throw new Error(`\\${character} is not a known escape; write a backslash as \\\\`);
    return character;
  }

  #characterClass(): string {
    const negated = this.#take(/\^/y) !== null;
    const sets: string[] = [];
    let characters = "";
    let subtracted = "";
    const member = (): string => literal(this.#take(/\\/y) ? this.#escapedCharacter() : this.#character());
    // A ] in first place is a member.
    for (let isFirst = true; isFirst || !this.#take(/\]/y); isFirst = false) {
      if (this.#at === this.source.length) throw new Error("a [ is never closed");
      if (!isFirst && this.dialect === "dotnet" && this.#take(/-\[/y)) subtracted = `(?!${this.#characterClass()})`;
      else if (this.#take(/\\(?=[dDsSwW]|[pP]\{[^}]*\})/y)) sets.push(this.#shorthand()!);
      else characters += member() + (this.#take(/-(?=[^[\]])/y) ? `-${member()}` : "");
    }
    // Sets are negated by a lookahead and merged when they can be: alternatives that overlap would backtrack.
    const complement = sets.includes(SHORTHANDS.W!);
    const listed =
      characters +
      sets
        .filter((set) => set !== SHORTHANDS.W)
        .map((set) => set.replace(/^\[|\]$/g, ""))
        .join("");
    if (!complement) return `(?:${subtracted}[${negated ? "^" : ""}${listed}])`;
    return `(?:${subtracted}(?${negated ? "!" : "="}[${listed}]|${SHORTHANDS.W!})[^])`;
  }
}
