import { type Command, type Input, sectionsOf } from "../../shared/base/command/index.ts";
import { PACKAGE } from "../project.ts";
import { linkTo } from "./links.ts";

/** A command that is also a pipeline task. */
export type TaskCommand = Command & Required<Pick<Command, "task">>;

const INPUT_TYPES: Record<Input["kind"], string> = {
  // Never filePath: the agent turns an empty one into the repository's root, and hides an unknown macro in a path.
  text: "string",
  number: "string",
  list: "multiLine",
  boolean: "boolean",
  choice: "pickList",
};

export function taskVersion(version: string): { Major: number; Minor: number; Patch: number } {
  const [Major = 0, Minor = 0, Patch = 0] = version.split(".").map(Number);
  return { Major, Minor, Patch };
}

const HIDDEN_GROUP = "Not used by this task";
const groupName = (group: string): string => group.replace(/\W+(\w)/g, (_, letter: string) => letter.toUpperCase());
const displayedGroup = ({ hidden, group }: Input): string | undefined => (hidden ? HIDDEN_GROUP : group);

function toVisibleRule(when: NonNullable<Input["when"]>): string {
  return "is" in when ? `${when.input} = ${when.is || '""'}` : `${when.input} != ${when.isNot || '""'}`;
}

function inputManifest(name: string, input: Input, hidingRule: string): object {
  const group = displayedGroup(input);
  return {
    name,
    type: input.connection ? `connectedService:${input.connection}` : INPUT_TYPES[input.kind],
    label: input.label,
    required: input.required ?? false,
    defaultValue: input.taskDefault ?? input.default ?? "",
    helpMarkDown: input.kind === "list" ? `${input.help} One item a line.` : input.help,
    groupName: group && groupName(group),
    visibleRule: input.hidden ? hidingRule : input.when && toVisibleRule(input.when),
    options: input.choices && Object.fromEntries(input.choices.map((choice) => [choice, choice])),
  };
}

export function taskManifest({ task, description, page, inputs, outputs, calls }: TaskCommand): object {
  const declared = [
    ...sectionsOf(inputs).flatMap((section) => section.inputs),
    ...Object.entries(inputs).filter(([, { hidden }]) => hidden),
  ].filter(([, { label }]) => label !== undefined);
  // task.json has no flag that hides an input, so a hidden one gets a rule that nothing meets.
  const hidingRule = `${declared[0]![0]} = hidden && ${declared[0]![0]} != hidden`;
  const { id, name, friendlyName } = task;
  const execution = { target: "main.js" };
  return {
    id,
    name,
    friendlyName,
    description,
    helpMarkDown: `\`engsys ${calls[0]!.words}\` does the same in a terminal.`,
    helpUrl: linkTo(`docs/${page}`),
    category: "Utility",
    author: "engsys-tasks",
    version: taskVersion(PACKAGE.version),
    minimumAgentVersion: "3.232.1",
    instanceNameFormat: friendlyName,
    groups: [...new Set(declared.flatMap(([, input]) => displayedGroup(input) ?? []))].map((group) => ({
      name: groupName(group),
      displayName: group,
      isExpanded: false,
      visibleRule: group === HIDDEN_GROUP ? hidingRule : undefined,
    })),
    inputs: declared.map(([inputName, input]) => inputManifest(inputName, input, hidingRule)),
    outputVariables: Object.entries(outputs).map(([variable, text]) => ({ name: variable, description: text })),
    execution: { Node20_1: execution, Node24: execution },
  };
}

/** The hand-written manifest with its version, links, files and contributions brought up to date. */
export function extensionManifest(current: object, taskNames: readonly string[]): object {
  return {
    ...current,
    version: PACKAGE.version,
    links: {
      home: { uri: PACKAGE.repository },
      getstarted: { uri: linkTo("README.md") },
      learn: { uri: linkTo("docs/reference.md") },
      license: { uri: linkTo("LICENSE") },
    },
    repository: { type: "git", uri: PACKAGE.repository },
    files: [
      { path: "images", addressable: true },
      { path: "THIRD-PARTY-NOTICES.txt" },
      ...taskNames.map((name) => ({ path: `tasks/${name}` })),
    ],
    contributions: taskNames.map((name) => ({
      id: name.replace(/(?<!^)[A-Z]/g, "-$&").toLowerCase(),
      type: "ms.vss-distributed-task.task",
      targets: ["ms.vss-distributed-task.tasks"],
      properties: { name: `tasks/${name}` },
    })),
  };
}
