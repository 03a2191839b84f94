import { extname, resolve } from "node:path";
import { InputError, type Location, RunError } from "../diagnostics/index.ts";
import { isFile, readText } from "../files/index.ts";
import type { Environment } from "../command/index.ts";
import { quote } from "../text/index.ts";
import { endingsFor, findProgram, variableOf } from "./find-program.ts";

/** Splits at white space, with quotes keeping a word together. Nothing is expanded, and a backslash is a plain character. */
export function splitCommandLine(line: string, location?: Location): string[] {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  if (/["']/.test(line.replace(quoted, "")))
    throw new InputError(`The command ${quote(line)} has a quote that is never closed.`, location);
  return (line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? []).map((word) => word.replace(quoted, "$1$2"));
}

const PYTHON = ["python", "py", "python3"];
const INTERPRETERS: Record<string, string[]> = {
  ".js": ["node"],
  ".cjs": ["node"],
  ".mjs": ["node"],
  ".sh": ["sh"],
  ".py": PYTHON,
};

/** Windows does not read a script's first line. Gives the names to try. */
function interpretersOf(file: string, program: string): string[] {
  const named = /^#!\s*(?:\S*\/)?(?:env\s+(?:-S\s+)?)?(\S+)/.exec(readText(file, { maxMebibytes: 64 }))?.[1];
  const names = [...(INTERPRETERS[extname(file).toLowerCase()] ?? []), ...(named ? [named] : [])];
  if (names.length === 0) throw new RunError(`Windows cannot start ${quote(program)}. Name its interpreter first.`);
  return names[0]!.startsWith("python") ? PYTHON : names;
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
  const onPath = (names: readonly string[], purpose = `, which runs ${program},`): string => {
    const found = names.map((name) => findProgram(name, env, platform)).find(Boolean);
    if (!found)
      throw new RunError(`The program ${quote(names[0]!)}${purpose} is not on PATH. Install it, or give its path.`);
    return found;
  };
  const isPowerShell = /\.ps1$/i.test(program);
  const isPath = /[\\/]/.test(program) || (isPowerShell && isFile(resolve(cwd, program)));
  // As cmd.exe does, take gradlew.bat for ./gradlew.
  const file = isPath
    ? (endingsFor(program, platform)
        .map((ending) => resolve(cwd, program.replaceAll("\\", "/") + ending))
        .find(isFile) ?? resolve(cwd, program.replaceAll("\\", "/")))
    : onPath([program], "");
  if (!isFile(file)) throw new RunError(`The script ${quote(program)} does not exist.`);
  if (isPowerShell) return { file: onPath(["pwsh"]), args: ["-NoProfile", "-NonInteractive", "-File", file, ...args] };
  if (platform !== "win32" || /\.(exe|com)$/i.test(file)) return { file, args };
  if (!/\.(cmd|bat)$/i.test(file)) return { file: onPath(interpretersOf(file, program)), args: [file, ...args] };

  // Only cmd.exe can run a batch file, and no quoting makes these characters safe there.
  const unsafe = [file, ...args].find((word) => /["%!^&|<>\r\n]/.test(word));
  if (unsafe !== undefined)
    throw new RunError(`${quote(unsafe)} cannot be passed safely to the batch file ${program}.`);
  // A batch file sees the quotes, so `if "%1"=="--fast"` fails when there are needless ones.
  const quoted = (word: string): string => (/^$|[\s,;=()]/.test(word) ? `"${word.replace(/\\+$/, "$&$&")}"` : word);
  const line = [`"${file}"`, ...args.map(quoted)].join(" ");
  return {
    file: variableOf(env, "ComSpec", platform) ?? onPath(["cmd"]),
    args: ["/d", "/s", "/c", `"${line}"`],
    windowsVerbatimArguments: true,
  };
}

/** Whether a line has an operator that only a shell would act on. */
export function needsShell(line: string): boolean {
  return /\s(&&|\|\|?|;|2?>>?)\s/.test(line.replace(/"[^"]*"|'[^']*'/g, ""));
}
