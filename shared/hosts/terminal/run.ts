import { CommanderError } from "commander";
import { diagnose, EngsysError, errorCode, formatDiagnostic } from "../../base/diagnostics/index.ts";
import {
  backlogOf,
  cancelOnSignals,
  type Command,
  type Host,
  idleInputs,
  readInputs,
  Secrets,
} from "../../base/command/index.ts";
import { defuse } from "../../base/text/index.ts";
import { parseCommandLine, type Program } from "./command-line.ts";

/** Runs the command that the arguments name, and sets the exit code. Only results go to standard output. */
export async function runInTerminal(
  program: Program,
  commands: readonly Command[],
  args: readonly string[],
): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error) => {
      // A reader such as `head` may leave early.
      if (errorCode(error) !== "EPIPE") throw error;
    });
  }
  const secrets = Secrets.fromEnvironment(process.env);
  const say = (text: string): void => void process.stderr.write(`${defuse(secrets.redact(text))}\n`);
  const host: Host = {
    cwd: process.cwd(),
    env: process.env,
    secrets,
    cancellation: cancelOnSignals,
    log: {
      info: say,
      warn: (warning) => say(formatDiagnostic(warning, "warning")),
      error: (error) => say(formatDiagnostic(error, "error")),
      backlog: () => backlogOf(process.stderr),
    },
  };
  try {
    const { command, source, setVariables } = parseCommandLine(program, commands, args);
    const inputs = readInputs(command.inputs, source);
    for (const warning of idleInputs(command.inputs, source)) host.log.warn(warning);
    const outcome = await command.run(inputs, host);
    process.stdout.write(outcome.print());
    if (setVariables)
      for (const output of Object.entries(outcome.outputs)) process.stderr.write(setVariableCommand(...output));
    process.exitCode = outcome.isBadInput ? 2 : outcome.result === "failed" ? 1 : 0;
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    host.log.error(diagnose(error));
    process.exitCode = error instanceof EngsysError ? error.exitCode : 1;
  }
}

/** For a script step on an agent where the extension is not installed. */
function setVariableCommand(name: string, value: string): string {
  const data = value.replaceAll("%", "%AZP25").replaceAll("\r", "%0D").replaceAll("\n", "%0A");
  return `##vso[task.setvariable variable=${name};isOutput=true;]${data}\n`;
}
