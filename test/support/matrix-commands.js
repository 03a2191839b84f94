import { libraryHost, readInputs } from "../../shared/base/command/index.ts";
import { formatDiagnostic } from "../../shared/base/diagnostics/index.ts";

/** Runs a matrix command in this process. `given` has each input's text, or list of texts, by the task's name for it. */
export async function runMatrixCommand(command, given, { cwd, env = {} }) {
  const info = [];
  const warnings = [];
  const log = { info: (text) => info.push(text), warn: (warning) => warnings.push(formatDiagnostic(warning)) };
  const inputs = readInputs(command.inputs, {
    given: (name) => [given[name] ?? []].flat(),
    displayName: (name) => name,
  });
  const outcome = await command.run(inputs, libraryHost({ cwd, env, log }));
  return { ...outcome, info: info.join("\n"), warnings };
}
