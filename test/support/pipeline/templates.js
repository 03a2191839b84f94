// Expands a pipeline's templates and `${{ }}` expressions, and refuses parameters as the service does.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { isMap, isSeq, parseDocument } from "yaml";
import { read } from "../folders.js";
import { evaluate, isTrue, toText } from "./expressions.js";

const EXPRESSION = /\$\{\{\s*(.*?)\s*\}\}/gs;

function expandText(text, context) {
  const [first, ...others] = text.matchAll(EXPRESSION);
  if (first?.[0] === text && others.length === 0) return evaluate(first[1], context);
  return text.replace(EXPRESSION, (_, source) => toText(evaluate(source, context)));
}

/** The contexts in which the body under a key such as `${{ if }}` is to be expanded; undefined for an ordinary key. */
function repetitions(key, context, branch) {
  const [, word, rest] = /^\$\{\{\s*(if|elseif|else|each|insert)\b(.*)\}\}$/s.exec(key) ?? [];
  if (word === "insert") return [context];
  if (word === "each") {
    const [, name, source] = /(\w+) in (.*)/.exec(rest);
    const all = evaluate(source, context) ?? [];
    const items = Array.isArray(all) ? all : Object.entries(all).map(([itemKey, value]) => ({ key: itemKey, value }));
    return items.map((item) => ({ ...context, [name]: item }));
  }
  if (!word) return undefined;
  if (word === "if") branch.isTaken = false;
  if (branch.isTaken || (word !== "else" && !isTrue(evaluate(rest, context)))) return [];
  branch.isTaken = true;
  return [context];
}

/** `branch` is shared by sibling keys, and records whether an `if` or `elseif` among them was taken. */
export function expandNode(node, context, branch = {}) {
  if (isSeq(node)) {
    return node.items.flatMap((item) => {
      const contexts = isMap(item) && item.items.length === 1 && repetitions(item.items[0].key.value, context, branch);
      return contexts
        ? contexts.flatMap((each) => expandNode(item.items[0].value, each))
        : (expandNode(item, context) ?? []);
    });
  }
  if (!isMap(node)) return typeof node?.value === "string" ? expandText(node.value, context) : node?.value;
  const entries = node.items.flatMap(({ key, value }) => {
    const contexts = repetitions(String(key.value), context, branch);
    if (contexts) return contexts.flatMap((each) => Object.entries(expandNode(value, each) ?? {}));
    return [[expandNode(key, context), expandNode(value, context)]];
  });
  return Object.fromEntries(entries);
}

function convert(value, type) {
  if (type === "string") return toText(value);
  if (type === "boolean") return /true/i.test(value);
  return value;
}

/** Gives each declared parameter its given value or its default. */
function bindParameters(declared = [], given, path) {
  if (!Array.isArray(declared)) return { ...declared, ...given };
  for (const name of Object.keys(given))
    assert.ok(
      declared.some((parameter) => parameter.name === name),
      `${path}: Unexpected parameter '${name}'`,
    );
  const entries = declared.map(({ name, type, ...rest }) => {
    assert.ok(name in given || "default" in rest, `${path}: A value for the '${name}' parameter must be provided`);
    const value = name in given ? given[name] : rest.default;
    return [name, convert(value, type)];
  });
  return Object.fromEntries(entries);
}

/** The file with all its templates in place. `place.root` is where a path with a leading slash starts. */
export function expandFile(path, parameters, place) {
  const { contents } = parseDocument(read(path), { uniqueKeys: false });
  const context = {
    parameters: bindParameters(contents.get("parameters")?.toJSON(), parameters, path),
    variables: place.variables,
  };
  contents.delete("parameters");
  const inline = (value, key) => {
    if (value === null || typeof value !== "object") return value;
    if (!Array.isArray(value))
      return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, inline(each, name)]));
    return value.flatMap((item) => {
      if (!item?.template) return [inline(item)];
      const file = join(item.template.startsWith("/") ? place.root : dirname(path), item.template);
      return expandFile(file, item.parameters ?? {}, place)[key];
    });
  };
  return inline(expandNode(contents, context));
}
