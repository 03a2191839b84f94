import { mkdtempSync, writeFileSync } from "node:fs";

import { join } from "node:path";
import { TaskCommand } from "azure-pipelines-task-lib/taskcommand.js";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import type { Result } from "../../base/command/index.ts";
import { count, defuse, oneLine } from "../../base/text/index.ts";

import { agentTempFolder } from "./step-environment.ts";

const RESULTS: Record<Result, string> = { succeeded: "Succeeded", warning: "SucceededWithIssues", failed: "Failed" };
const WINDOWS_VARIABLE_CHARACTERS = 32_766;
const LINUX_VARIABLE_BYTES = 131_000;

function send(command: string, properties: Record<string, string | number | undefined>, data = ""): void {
  process.stdout.write(`${new TaskCommand(command, properties, data).toString()}\n`);
}

export function logText(text: string): void {
  process.stdout.write(`${defuse(text)}\n`);
}

export function logIssue(type: "error" | "warning", { message, location }: Diagnostic, code?: string): void {
  const sourcepath = location && oneLine(location.path);
  send(
    "task.logissue",
    { type, sourcepath, linenumber: location?.line, columnnumber: location?.column, code },
    defuse(message),
  );
}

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
  send("task.setvariable", { variable, isOutput: "true" }, value);
}

export function attachSummary(name: string, markdown: string): void {
  send(
    "task.addattachment",
    { type: "Distributedtask.Core.Summary", name: oneLine(name) },
    leaveForAgent("summary.md", markdown),
  );
}

export function attachToLog(name: string, content: string): void {
  send("task.uploadfile", {}, leaveForAgent(name, content));
}

export function publishTestResults(runTitle: string, junit: string): void {
  send("results.publish", { type: "JUnit", runTitle, mergeResults: "false" }, leaveForAgent("results.xml", junit));
}

/** With no message and no exit code: either would make the agent log a failure a second time. */
export function complete(result: Result): void {
  send("task.complete", { result: RESULTS[result] });
}

/** The agent uploads after the step has ended, and empties its temporary folder when the job has. */
function leaveForAgent(name: string, content: string): string {
  const path = join(mkdtempSync(join(agentTempFolder(), "engsys-")), name);
  writeFileSync(path, content);
  return path;
}
