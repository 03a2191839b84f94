import { escapeRegex } from "../../base/regex/index.ts";

/** Stars; a set such as `[!a-c]`, with its `!` and its members captured; or any one character. */
const TOKEN = /\*+|\[(!?)(\][^\]]*|[^\]]+)\]|[^]/gu;

/** Translates one of Python's fnmatch patterns. Unlike in a glob, `*` also matches `/`. */
export function fnmatchToRegex(pattern: string): RegExp {
  const [first = "", ...afterStars] = translateBetweenStars(pattern);
  const last = afterStars.pop();
  // Between two stars, the first place that fits is always good enough. A lookahead commits to it, so nothing backtracks.
  const middle = afterStars.map((part, i) => `(?=(?<part${i}>.*?${part}))\\k<part${i}>`).join("");
  const end = last === undefined ? "" : `.*${last}`;
  return new RegExp(`^${first}${middle}${end}$`, "su");
}

/** Splits a pattern at its stars, and gives each part as a regex. */
function translateBetweenStars(pattern: string): string[] {
  const parts: string[] = [];
  let part = "";
  for (const [token, negation, members] of pattern.matchAll(TOKEN)) {
    if (token.startsWith("*")) {
      parts.push(part);
      part = "";
    } else if (members !== undefined) {
      part += translateSet(members, negation === "!");
    } else {
      part += token === "?" ? "." : escapeRegex(token);
    }
  }
  return [...parts, part];
}

function translateSet(members: string, isNegated: boolean): string {
  const escape = (point: number): string => `\\u{${point.toString(16)}}`;
  const ranges = members.replace(/([^])(?:-([^]))?/gu, (_, first: string, last: string = first) => {
    const from = Number(first.codePointAt(0));
    const to = Number(last.codePointAt(0));
    // A backward range matches nothing in Python, but is an error in a regex.
    return from <= to ? `${escape(from)}-${escape(to)}` : "";
  });
  return `[${isNegated ? "^" : ""}${ranges}]`;
}
