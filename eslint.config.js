import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import { layout } from "./scripts/lint/layout.js";
import { noCircles } from "./scripts/lint/no-circles.js";
import { sourceRules, testRules } from "./scripts/lint/readable.js";

export default defineConfig(
  { ignores: ["dist", "**/node_modules"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error", "prefer-const": "error", ...sourceRules } },
  { files: ["test/**", ".ci/**"], languageOptions: { globals: globals.mocha }, rules: testRules },
  {
    files: ["**/*.{ts,cts}"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true, allowBoolean: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      // With noUncheckedIndexedAccess, `!` is how an index that is known to be in range is written.
      // scripts/lint/readable.js forbids it anywhere else.
      "@typescript-eslint/no-non-null-assertion": "off",
    },
  },
  { files: ["**/*.cts"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  { plugins: { engsys: { rules: { layout, "no-circles": noCircles } } }, rules: { "engsys/no-circles": "error" } },
  { files: ["shared/**"], ignores: ["shared/index.ts"], rules: { "engsys/layout": "error" } },
  {
    files: ["shared/**"],
    ignores: ["shared/hosts/**", "shared/perf/harness/**", "shared/base/command/this-process.ts"],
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
            {
              regex: "^(?!\\.\\./\\.\\./shared/[a-z]+/[a-z-]+/index\\.ts$)",
              message: "An entry only names what to run.",
            },
          ],
        },
      ],
    },
  },
);
