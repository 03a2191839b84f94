import { CommanderError } from "commander";
import { diagnose, type Diagnostic, EngsysError, formatLocation } from "../../base/diagnostics/index.ts";
import {
  backlogOf,
  cancelOnSignals,
  type Command,
  type Host,
  idleInputs,
  type Outcome,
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
  let progress: Progress | undefined;
  const host = createHost(() => progress);
  try {
    const { command, source, setVariables } = parseCommandLine(program, commands, args);
    const inputs = readInputs(command.inputs, source);
    for (const warning of idleInputs(command.inputs, source)) host.log.warn(warning);
    if (isTerminal(process.stderr)) progress = new (await import("./progress.ts")).Progress();
    let outcome: Outcome;
    try {
      outcome = await command.run(inputs, host);
    } finally {
      progress?.stop();
    }
    show(outcome, setVariables);
    process.exitCode = exitCodeFor(outcome);
  } catch (error) {
    if (error instanceof CommanderError) {
      // Commander has already printed the help, the version or the usage error.
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    host.log.error(diagnose(error));
    process.exitCode = error instanceof EngsysError ? error.exitCode : 1;
  }
}

/** A host that logs to standard error, around the progress line once there is one. */
function createHost(currentProgress: () => Progress | undefined): Host {
  const secrets = Secrets.fromEnvironment(process.env);
  const say = (line: string): void => {
    const write = (): void => void process.stderr.write(`${line}\n`);
    const progress = currentProgress();
    if (progress) progress.whileErased(write);
    else write();
  };
  const safe = (text: string): string => defuse(secrets.redact(text));
  const report = (severity: string, { message, location }: Diagnostic): void => {
    const place = location ? `${safe(formatLocation(location))}: ` : "";
    say(`${place}${paintFor(process.stderr)(severity, severity)}: ${safe(message)}`);
  };
  return {
    cwd: process.cwd(),
    env: process.env,
    secrets,
    cancellation: cancelOnSignals,
    log: {
      info: (text) => say(safe(text)),
      warn: (warning) => report("warning", warning),
      error: (error) => report("error", error),
      progress: (activity) => currentProgress()?.show(secrets.redact(activity)),
      backlog: () => backlogOf(process.stderr),
    },
  };
}

function show(outcome: Outcome, setVariables: boolean): void {
  process.stdout.write(outcome.print(paintFor(process.stdout)));
  if (!setVariables) return;
  for (const [name, value] of Object.entries(outcome.outputs)) process.stderr.write(setVariableCommand(name, value));
}

function exitCodeFor({ isBadInput, result }: Outcome): number {
  if (isBadInput) return 2;
  return result === "failed" ? 1 : 0;
}

/** For a script step on an agent where the extension is not installed. */
function setVariableCommand(name: string, value: string): string {
  const data = value.replaceAll("%", "%AZP25").replaceAll("\r", "%0D").replaceAll("\n", "%0A");
  return `##vso[task.setvariable variable=${name};isOutput=true;]${data}\n`;
}
