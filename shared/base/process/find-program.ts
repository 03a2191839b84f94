import { accessSync, constants } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { isFile } from "../files/index.ts";
import type { Environment } from "../command/index.ts";

/** Reads a variable, ignoring letter case on Windows. `process.env` does that itself, but a copy of it does not. */
export function variableOf(env: Environment, name: string, platform = process.platform): string | undefined {
  const key =
    platform === "win32" ? Object.keys(env).find((candidate) => candidate.toUpperCase() === name.toUpperCase()) : name;
  return key !== undefined && Object.hasOwn(env, key) ? env[key] : undefined;
}

/** The extensions to try after a program's name. */
export function endingsFor(name: string, platform: string): string[] {
  return platform === "win32" && !/\.(exe|com|cmd|bat)$/i.test(name) ? [".exe", ".com", ".cmd", ".bat"] : [""];
}

/** Looks a program up on PATH alone. Left to itself, Windows would first try the working folder, which may be a stranger's. */
export function findProgram(name: string, env: Environment, platform = process.platform): string | undefined {
  const folders = (variableOf(env, "PATH", platform) ?? "")
    .split(delimiter)
    .map((folder) => folder.replaceAll('"', ""))
    .filter((folder) => isAbsolute(folder));
  const endings = endingsFor(name, platform);
  return folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending))).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}
