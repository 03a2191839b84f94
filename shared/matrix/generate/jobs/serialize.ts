import { defuseJson, textTable } from "../../../base/text/index.ts";
import type { Job, Value } from "../model/types.ts";
import { valueJson, valueText } from "../model/values.ts";

export const MATRIX_FORMATS = ["json", "table", "github"] as const;
export type MatrixFormat = (typeof MATRIX_FORMATS)[number];

/** From a variable's name to the keys that lead to it in an object. */
export type Fields = ReadonlyMap<string, readonly string[]>;

/** `json` is what Azure Pipelines takes, `github` a GitHub Actions matrix on one line, and `table` is for people. */
export function formatMatrix(
  { jobs, fields }: { readonly jobs: readonly Job[]; readonly fields?: Fields },
  format: MatrixFormat = "json",
): string {
  if (format === "table") return textTable(["Job", "Variables"], jobs.map(listRow));
  if (format === "github") return `${githubJson(fields ? jobs.map((job) => withObjects(job, fields)) : jobs)}\n`;
  return jobs.length === 0 ? "{}\n" : defuseJson(`{\n  ${members(jobs, ": ", ", ").join(",\n  ")}\n}\n`);
}

/** The value of the `matrix` variable. */
export function matrixVariable(jobs: readonly Job[]): string {
  return defuseJson(`{${members(jobs, ":", ",").join(",")}}`);
}

// Written by hand because JSON.stringify would move keys such as "8" to the front.
function members(jobs: readonly Job[], colon: string, comma: string): string[] {
  // Jobs repeat the same few values, so the JSON of each variable is cached by its name and value.
  const cache = new Map<string, Map<Value, string>>();
  return jobs.map((job) => {
    const variables: string[] = [];
    for (const [name, value] of job.variables) {
      let byValue = cache.get(name);
      if (!byValue) {
        byValue = new Map();
        cache.set(name, byValue);
      }
      let json = byValue.get(value);
      if (json === undefined) {
        json = JSON.stringify(name) + colon + valueJson(value);
        byValue.set(value, json);
      }
      variables.push(json);
    }
    return `"${job.name}"${colon}{${variables.join(comma)}}`;
  });
}

/** A workflow reads `matrix.os.name`, so the objects that it had are put together again. */
function withObjects(job: Job, fields: Fields): Job {
  const variables = new Map<string, Value>();
  for (const [name, value] of job.variables) {
    const keys = fields.get(name) ?? [name];
    let object = variables;
    for (const key of keys.slice(0, -1)) {
      if (!(object.get(key) instanceof Map)) object.set(key, new Map());
      object = object.get(key) as Map<string, Value>;
    }
    object.set(keys.at(-1)!, value);
  }
  return { ...job, variables };
}

/** Each item carries the job's name as `name`, or with underscores in front if a variable is called that. */
function githubJson(jobs: readonly Job[]): string {
  const variables = variableNames(jobs);
  let nameKey = "name";
  while (variables.has(nameKey)) nameKey = `_${nameKey}`;
  const items = jobs.map((job) => valueJson(new Map<string, Value>([[nameKey, job.name], ...job.variables])));
  return defuseJson(`{"include":[${items.join(",")}]}`);
}

export function listRow({ name, variables }: Job): string[] {
  return [name, Array.from(variables, ([variable, value]) => `${variable}=${valueText(value)}`).join(", ")];
}

/** From each variable's lower-case name to a spelling of it. */
export function variableNames(jobs: readonly Job[]): Map<string, string> {
  const columns = new Map<string, string>();
  for (const { variables } of jobs) for (const name of variables.keys()) columns.set(name.toLowerCase(), name);
  return columns;
}
