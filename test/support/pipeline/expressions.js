// Azure Pipelines' expressions, as far as the examples use them.
import assert from "node:assert/strict";

export function toText(value) {
  assert.ok(value === null || typeof value !== "object", `Unable to convert ${JSON.stringify(value)} to text`);
  return typeof value === "boolean" ? (value ? "True" : "False") : String(value ?? "");
}

export const isTrue = (value) => Boolean(value);
const equal = (a, b) =>
  typeof a === "boolean"
    ? a === isTrue(b)
    : [a, b].some((side) => side && typeof side === "object")
      ? a === b
      : toText(a).toLowerCase() === toText(b).toLowerCase();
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

/** Names ignore letter case. */
export const member = (object, name) =>
  Object.entries(object ?? {}).find(([key]) => key.toLowerCase() === toText(name).toLowerCase())?.[1];

/** `context` holds the names, and any further functions. */
export function evaluate(source, context) {
  const tokens = source.match(/'(?:[^']|'')*'|\d+|\w+|\S/g);
  const take = (token) => tokens[0] === token && tokens.shift();
  function expression() {
    const token = tokens.shift();
    if (token.startsWith("'")) return token.slice(1, -1).replaceAll("''", "'");
    if (/^(\d+|true|false)$/i.test(token)) return JSON.parse(token.toLowerCase());
    let value = member(context, token);
    if (take("(")) {
      const args = [];
      while (!take(")")) (args.push(expression()), take(","));
      return (value ?? member(FUNCTIONS, token) ?? assert.fail(`Unrecognized function ${token}`))(...args);
    }
    assert.ok(token in context, `Unrecognized value ${token} in ${source}`);
    while (tokens[0] === "." || tokens[0] === "[")
      value = member(value, tokens.shift() === "." ? tokens.shift() : [expression(), take("]")][0]);
    return value;
  }
  const value = expression();
  assert.deepEqual(tokens, [], source);
  return value;
}
