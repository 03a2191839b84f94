import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { allCommands } from "../../shared/hosts/cli/index.ts";
import type { Command } from "../../shared/base/command/index.ts";
import { PACKAGE, ROOT } from "../project.ts";

export const RECORD = join(ROOT, "test", "project", "released-interface.txt");

export function recordedNames(): string[] {
  return readFileSync(RECORD, "utf8").split("\n").filter(Boolean);
}

/** One line for each thing that a pipeline or a program can depend on. */
export function publicNames(): string[] {
  const schemas = readdirSync(join(ROOT, "schemas")).map((name) => `schema ${name}`);
  return [
    ...Object.keys(PACKAGE.bin).map((name) => `bin ${name}`),
    ...schemas,
    ...allCommands.flatMap(listCommandNames),
    ...libraryExports(),
  ];
}

function listCommandNames({ task, calls, inputs, outputs }: Command): string[] {
  const withChoices = (line: string, choices: readonly string[] = []): string[] => [
    line,
    ...choices.map((choice) => `${line} = ${choice}`),
  ];
  const declared = Object.entries(inputs);
  const flags = declared.flatMap(([, { flag, scriptParameter, choices }]) => [
    ...(flag?.match(/(?<![\w<[-])--?[a-z][\w-]*/g) ?? (flag ? ["argument"] : [])).flatMap((spelling) =>
      withChoices(spelling, spelling.startsWith("--") ? choices : []),
    ),
    ...(scriptParameter ? [`-${scriptParameter.replace("!", "")}`] : []),
  ]);
  const taskParts = [
    `id ${task?.id ?? ""}`,
    // Listing what is optional makes it a break to start requiring it.
    ...declared
      .filter(([, { label }]) => label)
      .flatMap(([name, { choices, required }]) => [
        ...withChoices(`input ${name}`, choices),
        ...(required ? [] : [`input ${name} is optional`]),
      ]),
    ...Object.keys(outputs).map((name) => `output ${name}`),
  ];
  return [
    ...calls.flatMap(({ words }) => flags.map((flag) => `engsys ${words} ${flag}`)),
    ...(task ? taskParts.map((part) => `${task.name} ${part}`) : []),
  ];
}

/** Types too, which do not exist at run time. */
function libraryExports(): string[] {
  const source = ts.createSourceFile(
    "index.ts",
    readFileSync(join(ROOT, "shared", "index.ts"), "utf8"),
    ts.ScriptTarget.Latest,
  );
  return source.statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) =>
      exportClause && ts.isNamedExports(exportClause)
        ? exportClause.elements.map(({ name }) => `export ${name.text}`)
        : [],
    );
}
