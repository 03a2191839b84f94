// Unlike the usual plugins, this also counts imports of types, which tie a reader's mind as much as the others.
import { readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";
import { onImports } from "./layout.js";

const known = new Map();

function importsOf(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (known.get(file)?.changed !== changed) {
    const names = ts.preProcessFile(readFileSync(file, "utf8")).importedFiles.map(({ fileName }) => fileName);
    const imports = names.filter((name) => name.startsWith(".")).map((name) => resolve(dirname(file), name));
    known.set(file, { changed, imports });
  }
  return known.get(file).imports;
}

/** A shortest chain of imports from one file to another. */
function route(from, to) {
  const routes = new Map([[from, [from]]]);
  for (const [file, steps] of routes) {
    if (file === to) return steps;
    for (const next of importsOf(file)) if (!routes.has(next)) routes.set(next, [...steps, next]);
  }
  return undefined;
}

export const noCircles = {
  meta: { messages: { circle: "This import closes a circle: {{files}}." } },
  create: (context) =>
    onImports((specifier, node) => {
      const here = dirname(context.filename);
      const circle = specifier.startsWith(".") && route(resolve(here, specifier), context.filename);
      if (circle)
        context.report({
          node,
          messageId: "circle",
          data: { files: circle.map((file) => relative(here, file)).join(" -> ") },
        });
    }),
};
