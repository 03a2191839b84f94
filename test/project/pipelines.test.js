import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { parse } from "yaml";
import { TASK_NAMES } from "../../scripts/project.ts";
import { read, readJson, ROOT } from "../support/folders.js";

const BUILT_IN = ["UseNode@1", "PublishTestResults@2", "PublishPipelineArtifact@1", "DownloadPipelineArtifact@2"];
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((path) => path.endsWith(ending) && !path.includes("node_modules"))
    .map((path) => join(ROOT, folder, path));

const examples = filesIn("examples", ".yml").map((path) => ({ path, text: read(path) }));
const snippets = [join(ROOT, "README.md"), join(ROOT, "overview.md"), ...filesIn("docs", ".md")].flatMap((path) =>
  Array.from(read(path).matchAll(/^```yaml\n(.*?)^```/gms), ([, text]) => ({ path, text })),
);

function* objectsIn(value) {
  if (value === null || typeof value !== "object") return;
  if (!Array.isArray(value)) yield value;
  for (const child of Object.values(value)) yield* objectsIn(child);
}

/** The entries of a mapping, looking through `${{ if }}` keys. */
function listEntries(mapping = {}) {
  return Object.entries(mapping).flatMap(([key, value]) => {
    if (/^\$\{\{ (if|else)/.test(key)) return listEntries(value);
    return key.startsWith("${{") ? [] : [[key, value]];
  });
}

function checkStep(step, text) {
  const [name, major] = step.task.split("@");
  const manifest = readJson(ROOT, "tasks", name, "task.json");
  assert.equal(major, String(manifest.version.Major));
  const given = new Map(listEntries(step.inputs));
  for (const [key, value] of given) {
    const input = manifest.inputs.find((declared) => declared.name === key);
    assert.ok(input, `${name} has no input ${key}`);
    assert.notEqual(typeof value, "object", `${name}.${key} must be text`);
    const allowed = input.type === "boolean" ? ["true", "false"] : input.options && Object.keys(input.options);
    if (allowed && !String(value).includes("$"))
      assert.ok(allowed.includes(String(value)), `${name}.${key} cannot be ${value}`);
  }
  for (const input of manifest.inputs)
    assert.ok(!input.required || given.has(input.name), `${name} needs ${input.name}`);
  for (const [, stepName, output] of text.matchAll(/(?:outputs\['|\$\()([^'()\n]+)\.(\w+)(?:'\]|\))/g)) {
    if (stepName === step.name)
      assert.ok(
        manifest.outputVariables.some((declared) => declared.name === output) ||
          given.get("areas")?.includes(`${output}=`),
        `${name} has no output ${output}`,
      );
  }
}

/** Finds the template that the file at `from` refers to. A page of the manual can only mean an SDK template. */
function locateTemplate(template, from) {
  if (from.endsWith(".md")) return join(ROOT, "examples/sdk/templates", basename(template));
  return join(template.startsWith("/") ? ROOT : dirname(from), template);
}

function checkTemplateCall({ template, parameters }, path) {
  const file = locateTemplate(template, path);
  assert.ok(existsSync(file), `${template} does not exist`);
  const declared = parse(read(file)).parameters;
  const given = listEntries(parameters).map(([key]) => key);
  for (const key of given)
    assert.ok(
      declared.some(({ name }) => name === key),
      `${template} has no parameter ${key}`,
    );
  const passesAllOn = Object.keys(parameters).some((key) => key.includes("in parameters }}"));
  for (const parameter of passesAllOn ? [] : declared)
    assert.ok("default" in parameter || given.includes(parameter.name), `${template} needs ${parameter.name}`);
}

describe("pipelines in the examples and docs", () => {
  for (const { path, text } of [...examples, ...snippets]) {
    const objects = [...objectsIn(parse(text))];
    const steps = objects.filter(({ task }) => task && !BUILT_IN.includes(task));
    const calls = objects.filter(({ template }) => template && !/\$\{\{|^\/eng\//.test(template));
    if (steps.length + calls.length === 0) continue;
    it(`${relative(ROOT, path)} agrees with task.json and its templates`, () => {
      for (const step of steps) checkStep(step, text);
      for (const call of calls) checkTemplateCall(call, path);
    });
  }

  it("has an example of every task", () => {
    assert.deepEqual(
      TASK_NAMES.filter((name) => !examples.some(({ text }) => text.includes(`task: ${name}@`))),
      [],
    );
  });
});
