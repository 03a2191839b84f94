import { mkdtempSync } from "node:fs";
import { join, resolve } from "node:path";
import { TaskCommand } from "azure-pipelines-task-lib/taskcommand.js";
import { type Diagnostic, formatDiagnostic } from "../../base/diagnostics/index.ts";
import type { Result, Secrets } from "../../base/command/index.ts";
import { relativeInside } from "../../base/files/index.ts";
import { count, defuse, oneLine } from "../../base/text/index.ts";
import { agentTempFolder } from "./step-environment.ts";
import { writeOutput } from "./step-output.ts";

const RESULTS: Record<Result, string> = { succeeded: "Succeeded", warning: "SucceededWithIssues", failed: "Failed" };
const WINDOWS_VARIABLE_CHARACTERS = 32_766;
const LINUX_VARIABLE_BYTES = 131_000;

function send(command: string, properties: Record<string, string | number | undefined>, data = ""): void {
  writeOutput(`${new TaskCommand(command, properties, data).toString()}\n`);
}

export function logText(text: string): void {
  writeOutput(`${defuse(text)}\n`);
}

/** In a container job, the agent fails the step for a `sourcepath` that is relative, or outside AGENT_WORKFOLDER. */
export function logIssue(type: "error" | "warning", issue: Diagnostic, code?: string): void {
  const { location, message } = issue;
  const path = location && resolve(oneLine(location.path));
  const isSafe = path && relativeInside(process.env.AGENT_WORKFOLDER ?? process.cwd(), path) !== undefined;
  const place = isSafe ? { sourcepath: path, linenumber: location.line, columnnumber: location.column } : {};
  send("task.logissue", { type, ...place, code }, defuse(isSafe ? message : formatDiagnostic(issue)));
}

/** The agent puts every variable into the environment of later steps, where each system limits its length. */
function warnOfLongVariable(variable: string, value: string): void {
  const isTooLongForLinux = Buffer.byteLength(value) > LINUX_VARIABLE_BYTES;
  const effect = isTooLongForLinux ? "cannot start on Linux, and may fail on Windows" : "may fail on Windows";
  logIssue("warning", {
    message: `The variable ${variable} holds ${count(value.length, "character")}, so later steps of this job ${effect}. Make this the job's last step, or select less.`,
  });
}

export function setOutput(variable: string, value: string): void {
  if (value.length > WINDOWS_VARIABLE_CHARACTERS) warnOfLongVariable(variable, value);
  send("task.setvariable", { variable, isOutput: "true" }, value);
}

/** Everything that the agent uploads for a step goes through here, because the agent masks none of it. */
export class Uploads {
  constructor(private readonly secrets: Secrets) {}

  summary(title: string, markdown: string): void {
    const name = oneLine(this.secrets.redact(title));
    send(
      "task.addattachment",
      { type: "Distributedtask.Core.Summary", name },
      this.#writeForUpload("summary.md", markdown),
    );
  }

  attachToLog(name: string, content: string): void {
    send("task.uploadfile", {}, this.#writeForUpload(name, content));
  }

  attachToRun(type: string, name: string, content: string): void {
    send("task.addattachment", { type, name }, this.#writeForUpload(name, content));
  }

  testResults(title: string, junit: string): void {
    const runTitle = this.secrets.redact(title);
    send(
      "results.publish",
      { type: "JUnit", runTitle, mergeResults: "false" },
      this.#writeForUpload("results.xml", junit),
    );
  }

  /** The agent uploads after the step has ended, and empties its temporary folder when the job has. */
  #writeForUpload(name: string, content: string): string {
    const path = join(mkdtempSync(join(agentTempFolder(), "engsys-")), name);
    this.secrets.writeMasked(path, content);
    return path;
  }
}

/** Sets the step's result. It gives no message and no exit code, since either would make the agent log a failure twice. */
export function complete(result: Result): void {
  send("task.complete", { result: RESULTS[result] });
}
