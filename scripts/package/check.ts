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
  const extension = readJson(folder, "vss-extension.json") as Extension;
  const problems: string[] = [];
  if (!/^[A-Za-z0-9][\w-]*$/.test(extension.publisher))
    problems.push("The publisher id may hold only letters, digits, _ and -.");
  problems.push(...checkIcon(folder, extension.icons.default, 256));
  for (const { path } of [...extension.files, ...Object.values(extension.content)])
    problems.push(...checkExists(folder, path));

  const taskIds = new Set<string>();
  for (const path of extension.contributions.map(({ properties }) => properties.name)) {
    if (!extension.files.some((file) => file.path === path))
      problems.push(`vss-extension.json: "files" lacks ${path}.`);
    problems.push(...checkTask(folder, path, taskIds));
  }
  return problems;
}

function checkExists(folder: string, path: string): string[] {
  return existsSync(join(folder, path)) ? [] : [`${path}: the file is missing.`];
}

function checkIcon(folder: string, path: string, size: number): string[] {
  const missing = checkExists(folder, path);
  if (missing.length > 0) return missing;
  const png = readFileSync(join(folder, path));
  const isPng = png.length > 24 && png.toString("latin1", 1, 4) === "PNG";
  const fits = isPng && png.readUInt32BE(16) === size && png.readUInt32BE(20) === size;
  return fits ? [] : [`${path}: the icon must be a PNG of ${size}x${size}.`];
}

/** Checks the task in the folder `path`, and adds its id to `seenIds`. */
function checkTask(folder: string, path: string, seenIds: Set<string>): string[] {
  const file = `${path}/task.json`;
  const missing = checkExists(folder, file);
  if (missing.length > 0) return missing;
  const task = readJson(folder, file);
  if (!isTask(task)) return [`${file}: ${ajv.errorsText(isTask.errors, { dataVar: "task" })}.`];

  const problems: string[] = [];
  if (task.name !== basename(path)) problems.push(`${file}: the name differs from the folder's.`);
  if (seenIds.has(task.id)) problems.push(`${file}: another task has this id.`);
  seenIds.add(task.id);
  problems.push(...checkInputs(task).map((problem) => `${file}: ${problem}`));
  const targets = new Set(Object.values(task.execution).map(({ target }) => target));
  for (const target of targets) problems.push(...checkExists(folder, `${path}/${target}`));
  return [...problems, ...checkIcon(folder, `${path}/icon.png`, 32)];
}

function checkInputs({ inputs, groups = [] }: Task): string[] {
  const problems: string[] = [];
  const distinctNames = new Set(inputs.map(({ name }) => name.toLowerCase()));
  if (distinctNames.size < inputs.length) problems.push("two inputs have one name.");
  for (const [index, { name, groupName, visibleRule }] of inputs.entries()) {
    if (groupName && !groups.some((group) => group.name === groupName))
      problems.push(`the group of ${name} is not declared.`);
    const isAboutEarlier = (condition: string): boolean =>
      inputs.slice(0, index).some((earlier) => earlier.name === /^(\w+) !?= \S+$/.exec(condition)?.[1]);
    const conditions = visibleRule?.split(" && ") ?? [];
    if (!conditions.every(isAboutEarlier))
      problems.push(`the visibleRule of ${name} must compare earlier inputs with values.`);
  }
  return problems;
}
