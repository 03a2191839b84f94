// The layout of shared/, as an ESLint rule. docs/architecture.md draws it.
import { dirname, relative, resolve, sep } from "node:path";

/** Each folder of shared/, with the others that it may use. */
export const MAY_USE = {
  base: [],
  repository: ["base"],
  forge: ["base", "repository"],
  matrix: ["base", "repository", "forge"],
  checks: ["base", "repository"],
  perf: ["base"],
  sdk: ["base", "repository", "forge", "matrix", "checks"],
  hosts: ["base", "repository", "forge", "matrix", "checks", "perf", "sdk"],
};

/** The parts of the larger modules, in order. A part may import only from itself and from the parts before it. */
const STAGES = {
  "matrix/generate": [
    "model",
    "jobs",
    "rules",
    "config",
    "diagnostics",
    "selection",
    "generate-matrix.ts",
    "command",
    "index.ts",
  ],
  "sdk/steps": [
    "run",
    "scripts",
    "packages",
    "versions",
    "init",
    "generate",
    "build",
    "changelog",
    "install-instructions",
    "state-to-outcome.ts",
    "run-steps.ts",
    "index.ts",
  ],
};

/** Libraries that only one module may import. */
const OWNERS = [
  [/^azure-pipelines-task-lib/, "hosts/azure-pipelines"],
  [/^commander$/, "hosts/terminal"],
  [/^(yaml|jsonc-parser|ajv)($|\/)/, "base/files"],
];

/** A listener for each kind of node that names another file. */
export function onImports(check) {
  const listener = ({ source }) => typeof source?.value === "string" && check(source.value, source);
  const kinds = ["ImportDeclaration", "ImportExpression", "ExportNamedDeclaration", "ExportAllDeclaration"];
  return Object.fromEntries(kinds.map((kind) => [kind, listener]));
}

export const layout = {
  meta: {
    messages: {
      unplaced: "Code belongs in shared/<folder>/<module>/, with the folder listed in scripts/lint/layout.js.",
      owned: "Only shared/{{owner}} imports this library.",
      forbidden: "shared/{{folder}} may use only: {{allowed}}.",
      deep: "Import another module through its index.ts.",
      unstaged: "In shared/{{module}}, code belongs in one of: {{stages}}.",
      laterStage: "{{from}} may not import from {{to}}, which comes after it in scripts/lint/layout.js.",
    },
  },
  create(context) {
    const partsOf = (path) => relative(resolve(context.cwd, "shared"), path).split(sep);
    const [folder, module, file] = partsOf(context.filename);
    if (!Object.hasOwn(MAY_USE, folder) || !file)
      return { Program: (node) => context.report({ node, messageId: "unplaced" }) };

    const stages = STAGES[`${folder}/${module}`];
    if (stages && !stages.includes(file)) {
      const data = { module: `${folder}/${module}`, stages: stages.join(", ") };
      return { Program: (node) => context.report({ node, messageId: "unstaged", data }) };
    }

    return onImports((specifier, node) => {
      const [, owner] = OWNERS.find(([library]) => library.test(specifier)) ?? [];
      if (owner && owner !== `${folder}/${module}`) context.report({ node, messageId: "owned", data: { owner } });
      if (!specifier.startsWith(".") || specifier.endsWith("/package.json")) return;

      const [toFolder, toModule, ...rest] = partsOf(resolve(dirname(context.filename), specifier));
      const allowed = [folder, ...MAY_USE[folder]];
      const isOwnModule = toFolder === folder && toModule === module;
      if (!allowed.includes(toFolder))
        context.report({ node, messageId: "forbidden", data: { folder, allowed: allowed.join(", ") } });
      else if (!isOwnModule && rest.join("/") !== "index.ts") context.report({ node, messageId: "deep" });
      else if (isOwnModule && stages && stages.indexOf(rest[0]) > stages.indexOf(file))
        context.report({ node, messageId: "laterStage", data: { from: file, to: rest[0] } });
    });
  },
};
