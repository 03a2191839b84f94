// A stand-in for the pipeline agent: it starts a task from the unzipped VSIX and obeys its logging commands.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { unzipSync } from "fflate";
import { folderWith, read, readJson, ROOT, writeFiles } from "./folders.js";
import { runNode } from "./processes.js";

const ESCAPES = { "%0D": "\r", "%0A": "\n", "%3B": ";", "%5D": "]", "%AZP25": "%" };
const unescape = (text) => text.replace(/%(0D|0A|3B|5D|AZP25)/g, (escape) => ESCAPES[escape]);

export function unzip(vsix) {
  const files = Object.entries(unzipSync(readFileSync(vsix))).filter(([path]) => !path.endsWith("/"));
  // An agent may well be installed below someone's ES module project.
  return writeFiles(join(folderWith({ "package.json": { type: "module" } }), "vsix"), Object.fromEntries(files));
}

let unzipped;
export function extensionFolder() {
  const packages = readdirSync(join(ROOT, "dist")).filter((name) => name.endsWith(".vsix"));
  assert.equal(packages.length, 1, "run `npm run package` first");
  unzipped ??= unzip(join(ROOT, "dist", packages[0]));
  return unzipped;
}

/** Like the agent, this finds a command anywhere in a line and also ends a line at a lone CR. */
export function commandsIn(log) {
  const commands = [];
  for (const line of log.split(/[\r\n]/)) {
    const start = line.indexOf("##vso[");
    if (start === -1) continue;
    const end = line.indexOf("]", start);
    const [name, ...rest] = line.slice(start + 6, end).split(" ");
    const properties = {};
    for (const [, key, value] of rest.join(" ").matchAll(/([^;=]+)=([^;]*)/g))
      properties[key.toLowerCase()] = unescape(value);
    commands.push({ name: name.toLowerCase(), properties, data: unescape(line.slice(end + 1)) });
  }
  return commands;
}

export function runTask(name, inputs, { cwd, env, temp = folderWith() }) {
  const folder = join(extensionFolder(), "tasks", name);
  const manifest = readJson(folder, "task.json");
  const values = Object.fromEntries(manifest.inputs.map((input) => [input.name, input.defaultValue]));
  for (const key of Object.keys(inputs)) assert.ok(key in values, `${name} has no input ${key}`);
  const inputEnv = Object.entries({ ...values, ...inputs }).map(([key, value]) => [
    `INPUT_${key.toUpperCase()}`,
    String(value).trim().replace("$(Agent.TempDirectory)", temp),
  ]);
  const agentEnv = { TF_BUILD: "True", AGENT_TEMPDIRECTORY: temp, SYSTEM_DEFAULTWORKINGDIRECTORY: cwd };
  const run = runNode([join(folder, manifest.execution.Node20_1.target)], {
    cwd,
    env: { ...agentEnv, ...env, ...Object.fromEntries(inputEnv) },
  });
  return Object.assign(
    run.then((ended) => interpret(ended, cwd)),
    { child: run.child },
  );
}

/** The agent shows a path relative to the sources folder. In a container it refuses a path that is not absolute. */
function displayPath(sourcepath, cwd) {
  assert.ok(isAbsolute(sourcepath), `the sourcepath ${sourcepath} is relative`);
  return relative(cwd, sourcepath).replaceAll("\\", "/") || ".";
}

function formatIssue({ properties: { sourcepath, linenumber, columnnumber }, data }, cwd) {
  const place = [sourcepath && displayPath(sourcepath, cwd), linenumber, columnnumber].filter(Boolean).join(":");
  return `${place} ${data}`.trim();
}

/** What the agent makes of a task's exit code and log. */
function interpret({ code, stdout, stderr }, cwd) {
  const log = `${stdout}\n${stderr}`;
  const commands = commandsIn(log);
  const all = (name) => commands.filter((command) => command.name === name);
  const issues = (type) =>
    all("task.logissue")
      .filter(({ properties }) => properties.type === type)
      .map((issue) => formatIssue(issue, cwd));
  const outputs = all("task.setvariable").filter(({ properties }) => properties.isoutput === "true");
  const [summary] = all("task.addattachment");
  const reportedResults = all("task.complete").map(({ properties }) => properties.result);
  return {
    result: code === 0 ? reportedResults.join() : "Failed",
    outputs: Object.fromEntries(outputs.map(({ properties, data }) => [properties.variable, data])),
    errors: issues("error"),
    warnings: issues("warning"),
    summary: summary && read(summary.data),
    commands,
    log,
  };
}
