import { readText, resolveUserPath } from "../../base/files/index.ts";

/** The lines of a file. A `#` starts a comment at the start of a line or after a space; in a link it does not. */
export function readListFile(path: string, cwd: string): string[] {
  return readText(resolveUserPath(cwd, path), { shownAs: path, maxMebibytes: 64 })
    .split("\n")
    .map((line) => line.replace(/(^|\s)#.*/, "").trim())
    .filter(Boolean);
}
