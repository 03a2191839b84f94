import { count, defuseJson, markdownTable, textTable } from "../text/index.ts";
import { JOBS_IN_A_STAGE } from "./limits.ts";
import { type Job, type Value, valueJson, valueText } from "./model.ts";

export const MATRIX_FORMATS = ["json", "table", "github"] as const;
export type MatrixFormat = (typeof MATRIX_FORMATS)[number];

const MOST_SUMMARY_COLUMNS = 12;

/** `json` is what Azure Pipelines takes, `github` a GitHub Actions matrix on one line, and `table` is for people. */
export function formatMatrix({ jobs }: { readonly jobs: readonly Job[] }, format: MatrixFormat = "json"): string {
  if (format === "table") return textTable(["Job", "Variables"], jobs.map(listRow));
  if (format === "github") return `${githubJson(jobs)}\n`;
  return jobs.length === 0 ? "{}\n" : defuseJson(`{\n  ${members(jobs, ": ", ", ").join(",\n  ")}\n}\n`);
}

/** The value of the `matrix` variable. */
export function matrixVariable(jobs: readonly Job[]): string {
  return defuseJson(`{${members(jobs, ":", ",").join(",")}}`);
}

// Written by hand because JSON.stringify would move keys such as "8" to the front.
function members(jobs: readonly Job[], colon: string, comma: string): string[] {
  const known = new Map<string, Map<Value, string>>();
  return jobs.map((job) => {
    const variables: string[] = [];
    for (const [name, value] of job.variables) {
      let byValue = known.get(name);
      if (!byValue) known.set(name, (byValue = new Map<Value, string>()));
      let json = byValue.get(value);
      if (json === undefined) byValue.set(value, (json = JSON.stringify(name) + colon + valueJson(value)));
      variables.push(json);
    }
    return `"${job.name}"${colon}{${variables.join(comma)}}`;
  });
}

/** Each entry carries the job's name as `name`, or with underscores in front if a variable is called that. */
function githubJson(jobs: readonly Job[]): string {
  const variables = columnsOf(jobs);
  let nameKey = "name";
  while (variables.has(nameKey)) nameKey = `_${nameKey}`;
  const entries = jobs.map((job) => valueJson(new Map<string, Value>([[nameKey, job.name], ...job.variables])));
  return defuseJson(`{"include":[${entries.join(",")}]}`);
}

function listRow({ name, variables }: Job): string[] {
  return [name, Array.from(variables, ([variable, value]) => `${variable}=${valueText(value)}`).join(", ")];
}

/** From each variable's lower-case name to a spelling of it. */
function columnsOf(jobs: readonly Job[]): Map<string, string> {
  const columns = new Map<string, string>();
  for (const { variables } of jobs) for (const name of variables.keys()) columns.set(name.toLowerCase(), name);
  return columns;
}

/** The log and the summary of a task. They list no more jobs than a stage can run. */
export function describeJobs(jobs: readonly Job[]): { log: string; markdown: string } {
  const shown = jobs.slice(0, JOBS_IN_A_STAGE);
  const headline = `${count(jobs.length, "job")}${shown.length < jobs.length ? `; the first ${shown.length} are listed` : ""}.\n`;
  if (jobs.length === 0) return { log: headline, markdown: headline };

  const columns = columnsOf(shown);
  const gridRow = ({ name, variables }: Job): string[] => {
    const texts = new Map(Array.from(variables, ([variable, value]) => [variable.toLowerCase(), valueText(value)]));
    return [name, ...Array.from(columns.keys(), (key) => texts.get(key) ?? "")];
  };
  const table =
    columns.size > MOST_SUMMARY_COLUMNS
      ? markdownTable(["Job", "Variables"], shown.map(listRow))
      : markdownTable(["Job", ...columns.values()], shown.map(gridRow));
  return { log: `${headline}${formatMatrix({ jobs: shown }, "table")}`, markdown: `${headline}\n${table}` };
}
