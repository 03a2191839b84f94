import * as tl from "azure-pipelines-task-lib/task.js";
import { diagnose, InputError } from "../diagnostics/index.ts";
import { type Command, type Host, type InputSource, type Outcome, readInputs, type Result } from "../host/index.ts";
import { quote } from "../text/index.ts";
import { attachSummary, logIssue, logText, setOutput } from "./logging-commands.ts";

const RESULTS: Record<Result, string> = { succeeded: "Succeeded", warning: "SucceededWithIssues", failed: "Failed" };
const MACRO = /\$\([A-Za-z_][\w. -]*\)/;

const taskInputs: InputSource = {
  given(name, input) {
    const text = input.label === undefined ? "" : (tl.getInput(name) ?? "");
    const macro = MACRO.exec(text)?.[0];
    if (macro) {
      throw new InputError(
        `The input ${name} holds ${quote(macro)}, which was not expanded because no such variable is set. Define the variable, or correct its name.`,
      );
    }
    return (input.kind === "list" ? text.split(/[\r\n]+/) : [text]).map((value) => value.trim());
  },
  nameOf: (name) => `The input ${name}`,
};

/** Runs a command as a pipeline step. This is the one place where an error becomes a failed step. */
export async function runTask(command: Command): Promise<void> {
  const host: Host = {
    cwd: process.cwd(),
    env: process.env,
    log: { info: logText, warn: (warning) => logIssue("warning", warning) },
  };
  let result: Result = "failed";
  try {
    const outcome = await command.run(readInputs(command.inputs, taskInputs), host);
    show(outcome);
    result = outcome.result;
  } catch (error) {
    logIssue("error", diagnose(error));
  }
  // No message and no exit code: either would make the agent log the failure a second time.
  tl.command("task.complete", { result: RESULTS[result] }, "");
}

function show(outcome: Outcome): void {
  const { log, summary } = outcome.pipelineView();
  if (log) logText(log.trimEnd());
  if (summary) attachSummary(summary.title, summary.markdown);
  for (const [name, value] of Object.entries(outcome.outputs)) setOutput(name, value);
}
