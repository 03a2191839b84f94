import { allCommands } from "../../shared/hosts/cli/index.ts";
import { readJson, ROOT, toJson } from "../project.ts";
import { extensionManifest, type TaskCommand, taskManifest } from "./manifests.ts";
import { referencePage } from "./reference.ts";

/** The content that each generated file should have, by its path from the root. */
export function derivedFiles(): Map<string, string> {
  const tasks = allCommands.filter((command): command is TaskCommand => command.task !== undefined);
  const names = tasks.map((command) => command.task.name);
  return new Map([
    ...tasks.map((command) => [`tasks/${command.task.name}/task.json`, toJson(taskManifest(command))] as const),
    ["vss-extension.json", toJson(extensionManifest(readJson(ROOT, "vss-extension.json") as object, names))],
    ["docs/reference.md", referencePage(allCommands)],
  ]);
}
