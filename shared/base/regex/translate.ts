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
const NON_WORD = `[^${WORD}]`;
const SHORTHANDS: Record<string, string> = {
  d: String.raw`\p{Nd}`,
  D: String.raw`\P{Nd}`,
  s: "\\s",
  S: "\\S",
  w: `[${WORD}]`,
  W: NON_WORD,
};

/** Rewrites a .NET or Python regex for JavaScript, or throws an Error that names what has no equivalent. */
export function translate(source: string, dialect: Dialect, ignoreCase: boolean): Translation {
  return new Translator(source, dialect, ignoreCase).run();
}

/** A pattern that matches just this text, in any of the dialects. */
export function escapeRegex(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

/** A pattern for one character, which is safe both inside and outside a character class. */
function literal(character: string): string {
  if (/\w/.test(character)) return character;
  const codePoint = character.codePointAt(0);
  if (codePoint === undefined) throw new Error("it ends too early");
  return `\\u{${codePoint.toString(16)}}`;
}

function unsupported(construct: string): never {
  throw new Error(`it has ${construct}, which JavaScript's regexes lack`);
}

/** Reads the source from left to right. Each method that reads a construct returns the JavaScript for it. */
class Translator {
  #at = 0;
  /** The letters of the inline options, such as (?x), that are on. */
  #options = "";
  #atomicGroups = 0;
  /** The name of each capturing group in the order written, "" when it has none. */
  readonly #captures: string[] = [];
  /** For each group that is still open: the JavaScript that closes it, and the options to go back to. */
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
      if (targets.length === 0) {
        number++;
        groups.set(String(number), targets);
      }
      if (name) groups.set(name, targets);
      targets.push(`$${index}`);
    }
    return groups;
  }

  /** Consumes `token`, a sticky regex, if it comes next. */
  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.source);
    if (match) this.#at = token.lastIndex;
    return match;
  }

  #character(): string {
    const match = this.#take(/[^]/uy);
    if (!match) throw new Error("it ends too early");
    return match[0];
  }

  #next(): string {
    if (this.#take(/\(\?#[^)]*\)/y) || (this.#options.includes("x") && this.#take(/\s+|#.*/y))) return "";
    const repeat = this.#take(this.dialect === "python" ? /[*+?]|\{(?:\d+,?\d*|,\d+)\}/y : /[*+?]|\{\d+,?\d*\}/y);
    if (repeat) return repeat[0].replace("{,", "{0,");
    const character = this.#character();
    switch (character) {
      case "\\":
        return this.#anchorOrReference() ?? this.#namedSet() ?? literal(this.#escapedCharacter());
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

  #beginGroup(opener: string, closer = ")"): string {
    this.#open.push({ closer, options: this.#options });
    return opener;
  }

  /** Every capturing group becomes a named one, `$0`, `$1` and so on, so that the groups we add shift no numbers. */
  #beginCapture(name: string): string {
    const index = this.#captures.length;
    this.#captures.push(name);
    return this.#beginGroup(`(?<$${index}>`);
  }

  #openGroup(): string {
    const isAtStart = this.#at === 1;
    if (!this.#take(/\?/y)) return this.#options.includes("n") ? this.#beginGroup("(?:") : this.#beginCapture("");
    const lookaround = this.#take(/<?[=!]/y);
    if (lookaround) return this.#beginGroup(`(?:(?${lookaround[0]}`, "))");
    if (this.#take(/>/y)) {
      // An atomic group is a lookahead, which never backtracks, and then a reference to what that matched.
      const name = `$atomic${this.#atomicGroups++}`;
      return this.#beginGroup(`(?:(?=(?<${name}>`, `))\\k<${name}>)`);
    }
    const named = this.#take(/P?<([A-Za-z_]\w*)>|'([A-Za-z_]\w*)'/y);
    if (named) return this.#beginCapture(named[1] ?? named[2]!);
    const reference = this.#take(/P=(\w+)\)/y);
    if (reference) return `\\k<${reference[1]!}>`;
    if (this.#take(/\(/y)) unsupported("a conditional, (?(...)...)");
    if (this.#take(/[<']\w*-/y)) unsupported("a balancing group, (?<a-b>...)");
    if (this.#take(/[<']\d/y)) unsupported("an explicitly numbered group, (?<1>...)");
    return this.#inlineOptions(isAtStart);
  }

  /** After `(?`: options for the rest of the enclosing group, as in `(?x)`, or for a group of their own, as in `(?x:`. */
  #inlineOptions(isAtStart: boolean): string {
    const options = this.#take(/([imnsxu]*)(?:-([imnsx]+))?([:)])/iy);
    if (!options) throw new Error("(? starts a kind of group that is not known");
    const on = options[1]!.toLowerCase();
    const off = options[2]?.toLowerCase() ?? "";
    const opener = options[3] === ":" ? this.#beginGroup("(?:") : "";
    // JavaScript sets case sensitivity only for a whole regex.
    if (isAtStart && !opener && (on + off).includes("i")) this.ignoreCase = on.includes("i");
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
  #namedSet(): string | undefined {
    const property = this.#take(/[pP]\{([^}]*)\}/y);
    if (property?.[1]?.startsWith("Is")) unsupported(`a named Unicode block, \\${property[0]}`);
    if (property) return `\\${property[0]}`;
    const shorthand = this.#take(/[dDsSwW]/y);
    return shorthand ? SHORTHANDS[shorthand[0]] : undefined;
  }

  /** After a backslash: one character. */
  #escapedCharacter(): string {
    if (this.#at === this.source.length) throw new Error("it ends in a lone backslash");
    const hexadecimal = this.#take(/x[\da-fA-F]{2}|u[\da-fA-F]{4}/y);
    if (hexadecimal) return String.fromCharCode(parseInt(hexadecimal[0].slice(1), 16));
    const octal = this.#take(/[0-7]{1,3}/y);
    if (octal) return String.fromCharCode(parseInt(octal[0], 8));
    const control = this.#take(/c[A-Za-z]/y);
    if (control) return String.fromCharCode(control[0].charCodeAt(1) % 32);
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
    // A ] in first place is a member.
    for (let isFirst = true; isFirst || !this.#take(/\]/y); isFirst = false) {
      if (this.#at === this.source.length) throw new Error("a [ is never closed");
      if (!isFirst && this.dialect === "dotnet" && this.#take(/-\[/y)) {
        subtracted = `(?!${this.#characterClass()})`;
        continue;
      }
      const isEscaped = this.#take(/\\/y) !== null;
      const set = isEscaped ? this.#namedSet() : undefined;
      if (set) sets.push(set);
      else characters += this.#characterOrRange(isEscaped);
    }
    return `(?:${subtracted}${joinClass(characters, sets, negated)})`;
  }

  #characterOrRange(isEscaped: boolean): string {
    const first = this.#classMember(isEscaped);
    if (!this.#take(/-(?=[^[\]])/y)) return first;
    const isLastEscaped = this.#take(/\\/y) !== null;
    return `${first}-${this.#classMember(isLastEscaped)}`;
  }

  #classMember(isEscaped: boolean): string {
    return literal(isEscaped ? this.#escapedCharacter() : this.#character());
  }
}

/** Joins the members of a character class into one class, since alternatives that overlap would backtrack. */
function joinClass(characters: string, sets: readonly string[], negated: boolean): string {
  const mergeable = sets.filter((set) => set !== NON_WORD).map((set) => set.replace(/^\[|\]$/g, ""));
  const members = characters + mergeable.join("");
  if (!sets.includes(NON_WORD)) return `[${negated ? "^" : ""}${members}]`;
  // \W is itself a negated class, which cannot go inside another. A lookahead, which never backtracks, tests for both.
  return `(?${negated ? "!" : "="}[${members}]|${NON_WORD})[^]`;
}
