import type { Command, Input } from "../../shared/base/command/index.ts";
import { listOf, markdownTable } from "../../shared/base/text/index.ts";

const INTRODUCTION = `# Reference

<!-- Generated from the commands' declarations by \`npm run generate\`. -->

A list input takes one item a line, and its flag is repeated. Paths start at the working folder. An empty input counts as unset.
A step needs a \`name\` for its outputs to be read, as \`$(name.output)\` or \`dependencies.<job>.outputs['name.output']\`.

A command exits with 0 on success, 1 for findings or a failed run, and 2 for bad usage or input. Results go to standard output and
everything else to standard error. With \`--set-variables\` it also sets its task's outputs, for a script step on an agent without the extension.
`;

const code = (text: string | undefined): string => (text ? `\`${text}\`` : "");
const table = (header: string[], rows: string[][]): string =>
  markdownTable(header, rows, (cell) => cell.replaceAll("|", "\\|"));

function inputRow([name, input]: [string, Input]): string[] {
  const script = input.scriptParameter?.replace(/^!(.*)/, "$1 $false");
  const notes = [
    input.help,
    input.choices && `One of ${listOf(input.choices.map(code), "or")}.`,
    input.kind === "list" && "A list.",
  ];
  return [
    input.label === undefined ? "" : code(name),
    [code(input.flag), code(script && `-${script}`)].filter(Boolean).join(", "),
    input.required ? "required" : input.taskDefault ? `${code(input.taskDefault)} in the task` : code(input.default),
    notes.filter(Boolean).join(" "),
  ];
}

function section(
  { task, calls, description, inputs, outputs }: Command,
  index: number,
  all: readonly Command[],
): string {
  const sameAs = (key: "inputs" | "outputs"): string | undefined => {
    const first = all.find((other) => other[key] === all[index]![key])!;
    return first === all[index]
      ? undefined
      : `Its ${key} are those of [${first.task!.name}](#${first.task!.name.toLowerCase()}).\n`;
  };
  const commands = calls.map(({ words }) => code(`engsys ${words}`));
  const outputRows = Object.entries(outputs).map(([name, text]) => [code(name), text]);
  return [
    `## ${task?.name ?? commands[0]!}\n`,
    `${description}${task ? ` In a terminal: ${listOf(commands, "or")}.` : ""}\n`,
    sameAs("inputs") ?? table(["Input", "Flag", "Default", "Meaning"], Object.entries(inputs).map(inputRow)),
    ...(task ? [sameAs("outputs") ?? table(["Output", "Meaning"], outputRows)] : []),
  ].join("\n");
}

export function referencePage(commands: readonly Command[]): string {
  return [INTRODUCTION, ...commands.map(section)].join("\n");
}
