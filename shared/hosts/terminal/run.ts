import { CommanderError } from "commander";
import { diagnose, type Diagnostic, EngsysError, formatLocation } from "../../base/diagnostics/index.ts";
import {
  backlogOf,
  cancelOnSignals,
  type Command,
  type Host,
  idleInputs,
  readInputs,
  reportOutputFailures,
  Secrets,
} from "../../base/command/index.ts";
import { COLOURED, defuse, type Paint, PLAIN } from "../../base/text/index.ts";
import { parseCommandLine, type Program } from "./command-line.ts";
import type { Progress } from "./progress.ts";

const isTerminal = (stream: NodeJS.WriteStream): boolean => stream.isTTY && process.env.TERM !== "dumb";
const paintFor = (stream: NodeJS.WriteStream): Paint =>
  isTerminal(stream) && !process.env.NO_COLOR ? COLOURED : PLAIN;

/** Runs the command that the arguments name, and sets the exit code. Only results go to standard output. */
export async function runInTerminal(
  program: Program,
  commands: readonly Command[],
  args: readonly string[],
): Promise<void> {
  reportOutputFailures();
  const secrets = Secrets.fromEnvironment(process.env);
  let progress: Progress | undefined;
  const say = (line: string): void => {
    const write = (): void => void process.stderr.write(`${line}\n`);
    if (progress) progress.aside(write);
    else write();
  };
  const safe = (text: string): string => defuse(secrets.redact(text));
  const report = (severity: string, { message, location }: Diagnostic): void => {
    const place = location ? `${safe(formatLocation(location))}: ` : "";
    say(`${place}${paintFor(process.stderr)(severity, severity)}: ${safe(message)}`);
  };
  const host: Host = {
    cwd: process.cwd(),
    env: process.env,
    secrets,
    cancellation: cancelOnSignals,
    log: {
      info: (text) => say(safe(text)),
      warn: (warning) => report("warning", warning),
      error: (error) => report("error", error),
      progress: (activity) => progress?.show(secrets.redact(activity)),
      backlog: () => backlogOf(process.stderr),
    },
  };
  try {
    const { command, source, setVariables } = parseCommandLine(program, commands, args);
    const inputs = readInputs(command.inputs, source);
    for (const warning of idleInputs(command.inputs, source)) host.log.warn(warning);
    if (isTerminal(process.stderr)) progress = new (await import("./progress.ts")).Progress();
    const outcome = await (async () => command.run(inputs, host))().finally(() => progress?.stop());
    process.stdout.write(outcome.print(paintFor(process.stdout)));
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
