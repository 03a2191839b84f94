import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

/** The folders of shared/, lowest first. A folder may import only from the layers before its own. */
const LAYERS = [
  ["text"],
  ["diagnostics"],
  ["files", "regex", "threads", "covering"],
  ["host"],
  ["process", "markup", "findings", "repository"],
  ["git", "tracing", "sdk-config", "perf", "perf-harness"],
  ["hosting", "http", "sdk-report"],
  ["matrix", "docs", "changelog", "ascii", "sdk-plan", "forge"],
  ["pr-matrix", "sdk-steps", "sdk-publish"],
  ["sdk"],
  ["azure-pipelines", "terminal"],
  ["cli"],
];

const TASK_LIB = { regex: "^azure-pipelines-task-lib", message: "Only shared/azure-pipelines talks to the agent." };
const COMMANDER = { regex: "^commander$", message: "Only shared/terminal parses command lines." };
const PARSERS = { regex: "^(yaml|jsonc-parser|ajv)($|/)", message: "Read files through shared/files." };
const OWN_LIBRARY = { "azure-pipelines": TASK_LIB, terminal: COMMANDER, files: PARSERS };

function boundary(folder, layer) {
  const notBelow = LAYERS.slice(layer)
    .flat()
    .filter((other) => other !== folder);
  const others = LAYERS.flat().filter((other) => other !== folder);
  const patterns = [
    ...Object.entries(OWN_LIBRARY).flatMap(([owner, pattern]) => (owner === folder ? [] : [pattern])),
    { regex: `^(\\.\\./)+(${others.join("|")})/(?!index\\.ts$)`, message: "Import a folder through its index.ts." },
    { regex: `^(\\.\\./)+(${[...notBelow, "tasks", "scripts"].join("|")})/`, message: "Imports run down the layers." },
  ];
  return { files: [`shared/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  { ignores: ["dist", "**/node_modules"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["test/**", ".ci/**"], languageOptions: { globals: globals.mocha } },
  {
    files: ["**/*.{ts,cts}"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true, allowBoolean: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      // With noUncheckedIndexedAccess, `!` is how an index that is known to be in range is written.
      "@typescript-eslint/no-non-null-assertion": "off",
    },
  },
  { files: ["**/*.cts"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  LAYERS.flatMap((folders, layer) => folders.map((folder) => boundary(folder, layer))),
  {
    files: ["shared/**"],
    ignores: ["shared/{azure-pipelines,terminal,cli,perf-harness}/**"],
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["stdout", "stderr", "argv", "exit", "exitCode"].map((property) => ({
          object: "process",
          property,
          message: "The library reaches the outside through its host.",
        })),
      ],
    },
  },
  {
    files: ["tasks/**"],
    rules: {
      "max-lines": ["error", 8],
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            { regex: "^(?!\\.\\./\\.\\./shared/[a-z-]+/index\\.ts$)", message: "An entry only names what to run." },
          ],
        },
      ],
    },
  },
);
