import { parentOf } from "../../base/files/index.ts";
import type { Finding } from "../findings/index.ts";
import type { Pages } from "./pages.ts";

/** Windows limits the length of a path, so a long one can keep a repository from being cloned there. */
export function checkPathLengths(pages: Pages): Finding[] {
  const { maxPathLength = Infinity, maxFolderPathLength = Infinity } = pages.settings;
  const check = (path: string, limit: number): Finding[] => {
    if (path.length <= limit) return [];
    const message = `The path has ${path.length} characters, and the limit is ${limit}. Shorten it.`;
    return [pages.judge({ rule: "path-too-long", severity: "error", path, message })];
  };
  pages.known.markChecked("path-too-long");
  const folders = [...new Set(pages.selected.map(parentOf))];
  return [
    ...pages.selected.flatMap((path) => check(path, maxPathLength)),
    ...folders.flatMap((path) => check(path, maxFolderPathLength)),
  ];
}
