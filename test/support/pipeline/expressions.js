// Azure Pipelines' expressions, as far as the examples use them.
import assert from "node:assert/strict";

export function toText(value) {
  assert.ok(value === null || typeof value !== "object", `Unable to convert ${JSON.stringify(value)} to text`);
  if (typeof value === "boolean") return value ? "True" : "False";
  return String(value ?? "");
}

export const isTrue = (value) => Boolean(value);

/** The right side is converted to the type of the left. Text ignores letter case. */
function equal(a, b) {
  if (typeof a === "boolean") return a === isTrue(b);
  if ([a, b].some((side) => side && typeof side === "object")) return a === b;
  return toText(a).toLowerCase() === toText(b).toLowerCase();
}

const textTest = (method) => (text, part) => toText(text).toLowerCase()[method](toText(part).toLowerCase());

const FUNCTIONS = {
  and: (...all) => all.every(isTrue),
  or: (...all) => all.some(isTrue),
  not: (value) => !isTrue(value),
  eq: equal,
  ne: (a, b) => !equal(a, b),
  gt: (a, b) => a > b,
  in: (value, ...all) => all.some((other) => equal(value, other)),
  notIn: (value, ...all) => !FUNCTIONS.in(value, ...all),
  contains: textTest("includes"),
  startsWith: textTest("startsWith"),
  endsWith: textTest("endsWith"),
  coalesce: (...all) => all.find((value) => (value ?? "") !== ""),
  length: (value) => Object.keys(value ?? "").length,
  join: (separator, items) => (Array.isArray(items) ? items.map(toText).join(separator) : ""),
  convertToJson: (value) => JSON.stringify(value, null, 2),
};

/** Looks a property up by its name, ignoring letter case. */
export const member = (object, name) =>
  Object.entries(object ?? {}).find(([key]) => key.toLowerCase() === toText(name).toLowerCase())?.[1];

/** Evaluates an expression. `context` holds the names that it may use, and any further functions. */
export function evaluate(source, context) {
  const tokens = source.match(/'(?:[^']|'')*'|\d+|\w+|\S/g);

  /** Consumes the next token if it is this one. */
  function take(token) {
    if (tokens[0] !== token) return false;
    tokens.shift();
    return true;
  }

  function readCall(name) {
    const args = [];
    while (!take(")")) {
      args.push(readExpression());
      take(",");
    }
    const implementation = member(context, name) ?? member(FUNCTIONS, name);
    assert.ok(implementation, `Unrecognized function ${name}`);
    return implementation(...args);
  }

  /** Reads a name and any `.property` and `[index]` after it. */
  function readPath(name) {
    assert.ok(name in context, `Unrecognized value ${name} in ${source}`);
    let value = member(context, name);
    for (;;) {
      if (take(".")) {
        value = member(value, tokens.shift());
      } else if (take("[")) {
        value = member(value, readExpression());
        take("]");
      } else {
        return value;
      }
    }
  }

  function readExpression() {
    const token = tokens.shift();
    if (token.startsWith("'")) return token.slice(1, -1).replaceAll("''", "'");
    if (/^(\d+|true|false)$/i.test(token)) return JSON.parse(token.toLowerCase());
    return take("(") ? readCall(token) : readPath(token);
  }

  const value = readExpression();
  assert.deepEqual(tokens, [], source);
  return value;
}
