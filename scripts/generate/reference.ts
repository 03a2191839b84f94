import { type Command, type Input, sectionsOf } from "../../shared/base/command/index.ts";
import { listOf, markdownTable } from "../../shared/base/text/index.ts";

const INTRODUCTION = `# Reference

<!-- Generated from the commands' declarations by \`npm run generate\`. -->

A list input takes one item a line, and its flag is repeated. Paths start at the working folder. An empty input counts
as unset. A step needs a \`name\` for its outputs to be read, as \`$(name.output)\` or
\`dependencies.<job>.outputs['name.output']\`. An input that is given a value which can have no effect draws a warning;
each SDK task accepts the inputs of the others in that way.

A command exits with 0 on success, 1 for findings or a failed run, and 2 for bad usage or input. Results go to standard
output and everything else to standard error. With \`--set-variables\` it also sets its task's outputs, for a script step
on an agent without the extension. On a terminal, findings and verdicts are coloured unless \`NO_COLOR\` is set, and work
that takes over two seconds shows its progress.
`;

const code = (text: string | undefined): string => (text ? `\`${text}\`` : "");
const table = (header: string[], rows: string[][]): string =>
  markdownTable(header, rows, (cell) => cell.replaceAll("|", "\\|"));

function describeCondition(when: NonNullable<Input["when"]>): string {
  const [isWanted, value] = "is" in when ? [true, when.is] : [false, when.isNot];
  if (value === "") return `Only ${isWanted ? "without" : "with"} ${code(when.input)}.`;
  return `${isWanted ? "Only" : "Not"} when ${code(when.input)} is ${code(value)}.`;
}

function describeDefault(input: Input): string {
  if (input.required) return "required";
  return input.taskDefault ? `${code(input.taskDefault)} in the task` : code(input.default);
}

function inputRow([name, input]: readonly [string, Input]): string[] {
  const script = input.scriptParameter?.replace(/^!(.*)/, "$1 $false");
  const notes = [
    input.help,
    input.choices && `One of ${listOf(input.choices.map(code), "or")}.`,
    input.kind === "list" && "A list.",
    input.when && describeCondition(input.when),
  ];
  return [
    input.label === undefined ? "" : code(name),
    [code(input.flag), code(script && `-${script}`)].filter(Boolean).join(", "),
    describeDefault(input),
    notes.filter(Boolean).join(" "),
  ];
}

function section({ task, calls, description, page, inputs, outputs }: Command): string {
  const commands = calls.map(({ words }) => code(`engsys ${words}`));
  const inputRows = sectionsOf(inputs).flatMap(({ group, inputs: members }) => [
    ...(group ? [[`**${group}**`, "", "", ""]] : []),
    ...members.map(inputRow),
  ]);
  const outputRows = Object.entries(outputs).map(([name, text]) => [code(name), text]);
  return [
    `## ${task?.name ?? commands[0]!}\n`,
    `${description}\n${task ? `In a terminal: ${listOf(commands, "or").replace(/(?<=^.{80,}) or /, " or\n")}.\n` : ""}See [the manual](${page}).\n`,
    table(["Input", "Flag", "Default", "Meaning"], inputRows),
    ...(task ? [table(["Output", "Meaning"], outputRows)] : []),
  ].join("\n");
}

export function referencePage(commands: readonly Command[]): string {
  return [INTRODUCTION, ...commands.map(section)].join("\n");
}
