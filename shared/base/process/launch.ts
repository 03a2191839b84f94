// Works out which file to start for a command, and with which arguments, on each system.
import { extname, resolve } from "node:path";
import type { Environment } from "../command/index.ts";
import { RunError } from "../diagnostics/index.ts";
import { isFile, readText, resolveUserPath } from "../files/index.ts";
import { quote } from "../text/index.ts";
import { endingsFor, findProgram, variableOf } from "./find-program.ts";

export interface Launch {
  readonly file: string;
  readonly args: readonly string[];
  readonly windowsVerbatimArguments?: boolean;
}

const PYTHON = ["python", "py", "python3"];
const INTERPRETERS: Record<string, string[]> = {
  ".js": ["node"],
  ".cjs": ["node"],
  ".mjs": ["node"],
  ".sh": ["sh"],
  ".py": PYTHON,
};

/** How to start a command. A program with a slash is taken from `cwd`, and any other from PATH. */
export function planLaunch(
  [program = "", ...args]: readonly string[],
  cwd: string,
  env: Environment,
  platform = process.platform,
): Launch {
  const requireOnPath = (names: readonly string[], purpose = ""): string => {
    const found = names.map((name) => findProgram(name, env, platform)).find(Boolean);
    if (!found)
      throw new RunError(`The program ${quote(names[0]!)}${purpose} is not on PATH. Install it, or give its path.`);
    return found;
  };
  const requireInterpreter = (names: readonly string[]): string => requireOnPath(names, `, which runs ${program},`);

  const isPowerShell = /\.ps1$/i.test(program);
  const isPath = /[\\/]/.test(program) || (isPowerShell && isFile(resolve(cwd, program)));
  const file = isPath ? requireScript(program, cwd, platform) : requireOnPath([program]);
  if (isPowerShell)
    return { file: requireInterpreter(["pwsh"]), args: ["-NoProfile", "-NonInteractive", "-File", file, ...args] };
  if (platform !== "win32" || /\.(exe|com)$/i.test(file)) return { file, args };

  const isBatchFile = /\.(cmd|bat)$/i.test(file);
  if (!isBatchFile) return { file: requireInterpreter(listInterpreters(file, program)), args: [file, ...args] };
  const line = batchCommandLine(file, args, program);
  return {
    file: variableOf(env, "ComSpec", platform) ?? requireInterpreter(["cmd"]),
    args: ["/d", "/s", "/c", `"${line}"`],
    windowsVerbatimArguments: true,
  };
}

/** Finds a program that is given as a path. On Windows this takes gradlew.bat for ./gradlew, as cmd.exe does. */
function requireScript(program: string, cwd: string, platform: string): string {
  const endings = [...endingsFor(program, platform), ""];
  const file = endings.map((ending) => resolveUserPath(cwd, program + ending)).find(isFile);
  if (!file) throw new RunError(`The script ${quote(program)} does not exist.`);
  return file;
}

/** The programs that may run a script on Windows, which does not read a `#!` line itself. */
function listInterpreters(file: string, program: string): string[] {
  const named = /^#!\s*(?:\S*\/)?(?:env\s+(?:-S\s+)?)?(\S+)/.exec(readText(file, { maxMebibytes: 64 }))?.[1];
  const names = [...(INTERPRETERS[extname(file).toLowerCase()] ?? []), ...(named ? [named] : [])];
  if (names.length === 0) throw new RunError(`Windows cannot start ${quote(program)}. Name its interpreter first.`);
  return names[0]!.startsWith("python") ? PYTHON : names;
}

function batchCommandLine(file: string, args: readonly string[], program: string): string {
  // Only cmd.exe can run a batch file, and no quoting makes these characters safe there.
  const unsafe = [file, ...args].find((word) => /["%!^&|<>\r\n]/.test(word));
  if (unsafe !== undefined)
    throw new RunError(`${quote(unsafe)} cannot be passed safely to the batch file ${program}.`);
  return [`"${file}"`, ...args.map(quoteForBatchFile)].join(" ");
}

/** Quotes a word only where it must be: a batch file sees the quotes, so needless ones break `if "%1"=="--fast"`. */
function quoteForBatchFile(word: string): string {
  if (!/^$|[\s,;=()]/.test(word)) return word;
  // Backslashes at the end are doubled, or they would escape the closing quote.
  return `"${word.replace(/\\+$/, "$&$&")}"`;
}
