import type { Command, Input } from "../../shared/base/command/index.ts";
import { PACKAGE } from "../project.ts";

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

export function taskManifest({ task, description, inputs, outputs, calls }: Command): object {
  const { id, name, friendlyName } = task!;
  const execution = { target: "main.js" };
  return {
    id,
    name,
    friendlyName,
    description,
    helpMarkDown: `\`engsys ${calls[0]!.words}\` does the same in a terminal.`,
    category: "Utility",
    author: "engsys-tasks",
    version: taskVersion(PACKAGE.version),
    minimumAgentVersion: "4.248.0",
    instanceNameFormat: friendlyName,
    inputs: Object.entries(inputs)
      .filter(([, input]) => input.label !== undefined)
      .map(([inputName, input]) => ({
        name: inputName,
        type: input.connection ? `connectedService:${input.connection}` : INPUT_TYPES[input.kind],
        label: input.label,
        required: input.required ?? false,
        defaultValue: input.taskDefault ?? input.default ?? "",
        helpMarkDown: input.kind === "list" ? `${input.help} One item a line.` : input.help,
        options: input.choices && Object.fromEntries(input.choices.map((choice) => [choice, choice])),
      })),
    outputVariables: Object.entries(outputs).map(([variable, text]) => ({ name: variable, description: text })),
    execution: { Node20_1: execution, Node24: execution },
  };
}

/** The hand-written manifest with its version, files and contributions brought up to date. */
export function extensionManifest(current: object, taskNames: readonly string[]): object {
  return {
    ...current,
    version: PACKAGE.version,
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
