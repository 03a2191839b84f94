import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Ajv } from "ajv";
import { readJson } from "../project.ts";

interface Extension {
  publisher: string;
  icons: { default: string };
  content: Record<string, { path: string }>;
  files: { path: string }[];
  contributions: { properties: { name: string } }[];
}

interface Task {
  id: string;
  name: string;
  groups?: { name: string }[];
  inputs: { name: string; groupName?: string; visibleRule?: string }[];
  execution: Record<string, { target: string }>;
}

const object = (properties: Record<string, object>): object => ({
  type: "object",
  properties,
  required: Object.keys(properties),
});
const text = (pattern: string): object => ({ type: "string", pattern });
const handler = object({ target: text(".") });
const whole = { type: "integer", minimum: 0 };
const ajv = new Ajv({ allErrors: true });
const isTask = ajv.compile<Task>(
  object({
    id: text("^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$"),
    name: text("^[A-Za-z0-9-]+$"),
    friendlyName: text("^.{1,40}$"),
    instanceNameFormat: text("."),
    version: object({ Major: whole, Minor: whole, Patch: whole }),
    inputs: {
      type: "array",
      items: object({
        name: text("^[A-Za-z][A-Za-z0-9]*$"),
        label: text("."),
        type: text("^(string|multiLine|boolean|pickList|connectedService:\\w+)$"),
      }),
    },
    execution: object({ Node20_1: handler, Node24: handler }),
  }),
);

/** What is wrong with a staged extension. tfx only warns of most of this, and packages it anyway. */
export function checkExtension(folder: string): string[] {
  const problems: string[] = [];
  const exists = (path: string): boolean => {
    const found = existsSync(join(folder, path));
    if (!found) problems.push(`${path}: the file is missing.`);
    return found;
  };
  const checkIcon = (path: string, size: number): void => {
    if (!exists(path)) return;
    const png = readFileSync(join(folder, path));
    const fits =
      png.length > 24 &&
      png.toString("latin1", 1, 4) === "PNG" &&
      png.readUInt32BE(16) === size &&
      png.readUInt32BE(20) === size;
    if (!fits) problems.push(`${path}: the icon must be a PNG of ${size}x${size}.`);
  };

  const extension = readJson(folder, "vss-extension.json") as Extension;
  if (!/^[A-Za-z0-9][\w-]*$/.test(extension.publisher))
    problems.push("The publisher id may hold only letters, digits, _ and -.");
  checkIcon(extension.icons.default, 256);
  for (const { path } of [...extension.files, ...Object.values(extension.content)]) exists(path);

  const ids = new Set<string>();
  for (const path of extension.contributions.map(({ properties }) => properties.name)) {
    const file = `${path}/task.json`;
    if (!extension.files.some((entry) => entry.path === path))
      problems.push(`vss-extension.json: "files" lacks ${path}.`);
    if (!exists(file)) continue;
    const task = readJson(folder, file);
    if (!isTask(task)) {
      problems.push(`${file}: ${ajv.errorsText(isTask.errors, { dataVar: "task" })}.`);
      continue;
    }
    if (task.name !== basename(path)) problems.push(`${file}: the name differs from the folder's.`);
    if (ids.has(task.id)) problems.push(`${file}: another task has this id.`);
    ids.add(task.id);
    if (new Set(task.inputs.map(({ name }) => name.toLowerCase())).size < task.inputs.length)
      problems.push(`${file}: two inputs have one name.`);
    for (const [index, { name, groupName, visibleRule }] of task.inputs.entries()) {
      if (groupName && !task.groups?.some((group) => group.name === groupName))
        problems.push(`${file}: the group of ${name} is not declared.`);
      const isAboutEarlier = (condition: string): boolean =>
        task.inputs.slice(0, index).some((earlier) => earlier.name === /^(\w+) !?= \S+$/.exec(condition)?.[1]);
      if (visibleRule?.split(" && ").every(isAboutEarlier) === false)
        problems.push(`${file}: the visibleRule of ${name} must compare earlier inputs with values.`);
    }
    for (const target of new Set(Object.values(task.execution).map((handler) => handler.target)))
      exists(`${path}/${target}`);
    checkIcon(`${path}/icon.png`, 32);
  }
  return problems;
}
