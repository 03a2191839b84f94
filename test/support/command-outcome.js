import { libraryHost, readInputs } from "../../shared/base/command/index.ts";
import { PLAIN } from "../../shared/base/text/index.ts";
import { GIT_ENV } from "./git.js";

/** A log that keeps what it is given: `lines` has the text of each level's calls. */
export function recordingLog() {
  const lines = { info: [], warn: [], error: [], progress: [] };
  return {
    lines,
    info: (text) => lines.info.push(text),
    warn: ({ message }) => lines.warn.push(message),
    error: ({ message }) => lines.error.push(message),
    progress: (text) => lines.progress.push(text),
  };
}

/** The inputs that have a value, other than false or an empty list, when the user gives only these. */
export function effectiveInputs(command, inputs = {}) {
  const values = Object.entries(parseInputs(command, inputs));
  return Object.fromEntries(values.filter(([, value]) => value !== undefined && value !== false && value.length !== 0));
}

function parseInputs(command, inputs) {
  return readInputs(command.inputs, {
    given: (name) => [inputs[name] ?? []].flat().map(String),
    nameOf: (name) => name,
  });
}

/** Runs a command in this process, with its inputs by name. Gives its outcome, what it prints, and what it logged. */
export async function runCommand(command, inputs, { cwd, env }) {
  const values = parseInputs(command, inputs);
  const log = recordingLog();
  const outcome = await command.run(values, libraryHost({ cwd, env: { ...GIT_ENV, ...env }, log }));
  return { ...outcome, printed: outcome.print(PLAIN), logged: log.lines };
}
