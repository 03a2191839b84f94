import { resolve } from "node:path";
import { InputError, type Location, RunError } from "../diagnostics/index.ts";
import { isFile } from "../files/index.ts";
import type { Environment } from "../command/index.ts";
import { quote } from "../text/index.ts";
import { findProgram, variableOf } from "./find-program.ts";

/** Splits at white space, with quotes keeping a word together. Nothing is expanded, and a backslash is a plain character. */
export function splitCommandLine(line: string, location?: Location): string[] {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  if (/["']/.test(line.replace(quoted, "")))
    throw new InputError(`The command ${quote(line)} has a quote that is never closed.`, location);
  return (line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? []).map((word) => word.replace(quoted, "$1$2"));
}

export interface Launch {
  readonly file: string;
  readonly args: readonly string[];
  readonly windowsVerbatimArguments?: boolean;
}

/** How to start a command. A program with a slash is taken from `cwd`, and any other from PATH. */
export function planLaunch(
  [program = "", ...args]: readonly string[],
  cwd: string,
  env: Environment,
  platform = process.platform,
): Launch {
  const onPath = (name: string, purpose = ""): string => {
    const found = findProgram(name, env, platform);
    if (!found)
      throw new RunError(`The program ${quote(name)}${purpose} is not on PATH. Install it, or give its path.`);
    return found;
  };
  const isPowerShell = /\.ps1$/i.test(program);
  const isPath = /[\\/]/.test(program) || (isPowerShell && isFile(resolve(cwd, program)));
  const file = isPath ? resolve(cwd, program.replaceAll("\\", "/")) : onPath(program);
  if (!isFile(file)) throw new RunError(`The script ${quote(program)} does not exist.`);
  if (isPowerShell)
    return {
      file: onPath("pwsh", `, which runs ${program},`),
      args: ["-NoProfile", "-NonInteractive", "-File", file, ...args],
    };
  if (platform !== "win32") return { file, args };

  // Windows knows no interpreter lines.
  if (/\.[cm]?js$/i.test(file)) return { file: onPath("node"), args: [file, ...args] };
  if (/\.sh$/i.test(file)) return { file: onPath("sh"), args: [file, ...args] };
  if (!/\.(cmd|bat)$/i.test(file)) return { file, args };
  // Only cmd.exe can run a batch file, and no quoting makes these characters safe there.
  const unsafe = [file, ...args].find((word) => /["%!^&|<>\r\n]/.test(word));
  if (unsafe !== undefined)
    throw new RunError(`${quote(unsafe)} cannot be passed safely to the batch file ${program}.`);
  const line = [file, ...args].map((word) => `"${word.replace(/\\+$/, "$&$&")}"`).join(" ");
  return {
    file: variableOf(env, "ComSpec", platform) ?? onPath("cmd"),
    args: ["/d", "/s", "/c", `"${line}"`],
    windowsVerbatimArguments: true,
  };
}
