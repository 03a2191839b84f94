import { diagnose } from "../../base/diagnostics/index.ts";
import {
  cancelOnSignals,
  type Command,
  type Host,
  idleInputs,
  type Outcome,
  readInputs,
  redacting,
  type Result,
  Secrets,
} from "../../base/command/index.ts";
import { complete, logIssue, logText, setOutput, Uploads } from "./logging-commands.ts";
import { describePipeline } from "./pipeline.ts";
import { StepEnvironment } from "./step-environment.ts";
import { outputBacklog } from "./step-output.ts";

/** Runs a command as a pipeline step. This is the one place where an error becomes a failed step. */
export async function runTask(command: Command): Promise<void> {
  const step = new StepEnvironment(process.env);
  const host = createHost(step);
  let result: Result = "failed";
  try {
    const inputs = readInputs(command.inputs, step.inputs);
    for (const warning of idleInputs(command.inputs, step.inputs)) host.log.warn(warning);
    const outcome = await command.run(inputs, host);
    show(outcome, host.secrets);
    result = outcome.result;
  } catch (error) {
    host.log.error(diagnose(error));
  }
  complete(result);
}

function createHost(step: StepEnvironment): Host {
  const secrets = Secrets.fromEnvironment(process.env);
  for (const value of step.secretValues()) secrets.add(value);
  return {
    cwd: process.cwd(),
    env: process.env,
    secrets,
    pipeline: describePipeline(process.env, step),
    cancellation: cancelOnSignals,
    log: redacting(secrets, {
      info: logText,
      warn: (warning) => logIssue("warning", warning),
      error: (error) => logIssue("error", error),
      backlog: outputBacklog,
    }),
  };
}

function show(outcome: Outcome, secrets: Secrets): void {
  const { log, issues = [], summary, testResults, attachment, record } = outcome.pipelineView();
  const uploads = new Uploads(secrets);
  for (const issue of issues) logIssue(issue.severity, secrets.redactDiagnostic(issue), issue.code);
  if (log) logText(secrets.redact(log.trimEnd()));
  if (summary) uploads.summary(summary.title, summary.markdown);
  if (attachment) uploads.attachToLog(attachment.name, attachment.content);
  if (record) uploads.attachToRun(record.type, record.name, record.content);
  if (testResults) uploads.testResults(testResults.title, testResults.junit);
  for (const [name, value] of Object.entries(outcome.outputs)) setOutput(name, value);
}
