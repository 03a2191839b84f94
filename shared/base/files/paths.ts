import { existsSync, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

/** Resolves a path that someone wrote. `\` separates on every system, since pipelines are shared between them. */
export function resolveUserPath(base: string, path: string): string {
  return resolve(base, path.replaceAll("\\", "/"));
}

/** `path` from `base` with `/` ("" for `base` itself), or undefined when it lies outside. Links are not resolved. */
export function relativeInside(base: string, path: string): string | undefined {
  const route = relative(base, path);
  return route === ".." || route.startsWith(`..${sep}`) || isAbsolute(route) ? undefined : route.replaceAll(sep, "/");
}

/** How messages name a path: from `base` when it lies inside, otherwise in full. */
export function displayPath(base: string, path: string): string {
  const inside = relativeInside(base, path);
  return inside === undefined ? path : inside || ".";
}

/** Whether a path, which need not exist, is inside `root` and outside its .git once links are followed. `root` has no links in it. */
export function staysInside(root: string, path: string): boolean {
  if (!existsSync(path)) return dirname(path) !== path && staysInside(root, dirname(path));
  const inside = relativeInside(root, realpathSync(path));
  return inside !== undefined && !/^\.git(\/|$)/i.test(inside);
}

/** A path from `root`, spelt as the disk has it. Windows and macOS open a path in any letter case, but patterns and git compare it. */
export function asOnDisk(root: string, path: string): string {
  const spelt: string[] = [];
  for (const name of path.split("/")) spelt.push(nameOnDisk(join(root, ...spelt), name));
  return spelt.join("/");
}

function nameOnDisk(folder: string, name: string): string {
  // The folder is listed only when the name opens in both cases, as it does on a disk that ignores case.
  const opensInAnyCase = [name.toLowerCase(), name.toUpperCase()].every((other) => existsSync(join(folder, other)));
  if (name === "" || !opensInAnyCase) return name;
  const names = readdirSync(folder);
  if (names.includes(name)) return name;
  return names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name;
}

function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statOrNothing(path)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return statOrNothing(path)?.isDirectory() ?? false;
}
