import { afterBracket, type Context, expand, splitOutside, UNKNOWN, unquoted } from "./expressions.ts";

/** Undefined when it depends on something that only a build knows. */
export type Truth = boolean | undefined;

const not = (truth: Truth): Truth => (truth === undefined ? undefined : !truth);

function or(truths: readonly Truth[]): Truth {
  if (truths.includes(true)) return true;
  return truths.includes(undefined) ? undefined : false;
}

/** Evaluates a `Condition` attribute. */
export function isTrue(condition: string | undefined, context: Context): Truth {
  const text = condition?.trim() ?? "";
  if (text === "") return true;
  const alternatives = splitOutside(text, /(?<![\w$])or\b/iy);
  if (alternatives.length > 1) return or(alternatives.map((part) => isTrue(part, context)));
  const conjuncts = splitOutside(text, /(?<![\w$])and\b/iy);
  if (conjuncts.length > 1) return not(or(conjuncts.map((part) => not(isTrue(part, context)))));
  const equal = splitOutside(text, /==/y);
  if (equal.length === 2) return areEqual(equal, context);
  const unequal = splitOutside(text, /!=/y);
  if (unequal.length === 2) return not(areEqual(unequal, context));
  if (text.startsWith("!")) return not(isTrue(text.slice(1), context));
  if (text.startsWith("(") && afterBracket(text, 0) === text.length) return isTrue(text.slice(1, -1), context);
  return isTermTrue(text, context);
}

function evaluateOperand(operand: string, context: Context): string | undefined {
  const value = expand(unquoted(operand), context);
  return value.includes(UNKNOWN) ? undefined : value;
}

function areEqual(operands: readonly string[], context: Context): Truth {
  const [left, right] = operands.map((operand) => evaluateOperand(operand, context)?.toLowerCase());
  return left === undefined || right === undefined ? undefined : left === right;
}

/** A call of `Exists` or `HasTrailingSlash`, or a value that is `true` or `false`. */
function isTermTrue(text: string, context: Context): Truth {
  const [, name, argument] = /^(Exists|HasTrailingSlash)\s*\((.*)\)$/is.exec(text) ?? [];
  const value = evaluateOperand(argument?.trim() ?? text, context);
  if (value === undefined) return undefined;
  if (name?.toLowerCase() === "exists") return value !== "" && context.exists(value);
  if (name) return /[\\/]$/.test(value);
  return /^(true|false)$/i.test(value) ? /^t/i.test(value) : undefined;
}
