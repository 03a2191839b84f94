import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as tl from "azure-pipelines-task-lib/task.js";
import type { Diagnostic } from "../diagnostics/index.ts";
import { count, defuse, oneLine } from "../text/index.ts";

const WINDOWS_VARIABLE_CHARACTERS = 32_766;
const LINUX_VARIABLE_BYTES = 131_000;

export function logText(text: string): void {
  process.stdout.write(`${defuse(text)}\n`);
}

export function logIssue(type: "error" | "warning", { message, location }: Diagnostic): void {
  const sourcepath = location && oneLine(location.path);
  tl.command(
    "task.logissue",
    { type, sourcepath, linenumber: location?.line, columnnumber: location?.column },
    defuse(message),
  );
}

/** Unlike task-lib's setVariable, this does not copy a value of many megabytes into our own environment. */
export function setOutput(variable: string, value: string): void {
  if (value.length > WINDOWS_VARIABLE_CHARACTERS) {
    const effect =
      Buffer.byteLength(value) > LINUX_VARIABLE_BYTES
        ? "cannot start on Linux, and may fail on Windows"
        : "may fail on Windows";
    logIssue("warning", {
      message: `The variable ${variable} holds ${count(value.length, "character")}, so later steps of this job ${effect}. Make this the job's last step, or select less.`,
    });
  }
  tl.command("task.setvariable", { variable, isOutput: "true" }, value);
}

export function attachSummary(name: string, markdown: string): void {
  tl.addAttachment("Distributedtask.Core.Summary", oneLine(name), leaveForAgent("summary.md", markdown));
}

/** The agent uploads after the step has ended, and empties its temporary folder when the job has. */
function leaveForAgent(name: string, content: string): string {
  const path = join(mkdtempSync(join(tl.getVariable("Agent.TempDirectory") ?? tmpdir(), "engsys-")), name);
  writeFileSync(path, content);
  return path;
}
