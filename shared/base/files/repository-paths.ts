// Paths inside a repository: from its root, with `/` on every system, and "" for the root itself.
import { posix } from "node:path";

export function childOf(folder: string, name: string): string {
  return folder === "" ? name : `${folder}/${name}`;
}

/** The root is its own parent. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The folders above a path, nearest first and ending with the root. */
export function ancestorsOf(path: string): string[] {
  const folders = [parentOf(path)];
  while (folders.at(-1) !== "") folders.push(parentOf(folders.at(-1)!));
  return folders;
}

/** `.git`, also as Windows would open it: by its short name, with dots or spaces after it, or with a stream's name. */
const GIT_FOLDER = /^(\.git|git~1)[. ]*(:|$)/i;

/** Normalises a relative path that someone wrote. Returns undefined when it is absolute, climbs out, or enters .git on any system. */
export function tidyRelativePath(path: string): string | undefined {
  if (/^([\\/]|[A-Za-z]:)|\0/.test(path)) return undefined;
  const segments: string[] = [];
  for (const segment of path.split(/[\\/]/)) {
    if (GIT_FOLDER.test(segment)) return undefined;
    if (segment === "..") {
      if (segments.length === 0) return undefined;
      segments.pop();
    } else if (segment !== "" && segment !== ".") {
      segments.push(segment);
    }
  }
  return segments.join("/");
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  return folder === "" || path === folder || path.startsWith(`${folder}/`);
}

/** The way from a folder to a path, which may climb with `..`. It is "" when they are the same. */
export function pathFrom(folder: string, path: string): string {
  return posix.relative(`/${folder}`, `/${path}`);
}
