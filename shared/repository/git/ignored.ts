import type { Git } from "./git.ts";

/** What git ignores below its folder. An ignored folder is one item, so the answer is short. */
export async function ignoredPaths(git: Git): Promise<string[]> {
  const paths = await git.list(["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
  return paths.map((path) => path.replace(/\/$/, ""));
}

/** Those of some paths that git ignores. For a few thousand, that is far quicker than asking about a whole tree. */
export function ignoredAmong(git: Git, paths: readonly string[]): Set<string> {
  // Without "./", a name that starts with a colon would be read as an option of the path.
  const input = paths.map((path) => `./${path}\0`).join("");
  const matched = git.listNow(["check-ignore", "--no-index", "--stdin", "-z"], {
    input,
    env: { GIT_LITERAL_PATHSPECS: "0" },
  });
  const ignored = new Set(matched.map((path) => path.slice(2)));
  // A tracked file is not ignored, whatever pattern it matches.
  if (ignored.size > 0) for (const path of git.listNow(["ls-files", "-z"])) ignored.delete(path);
  return ignored;
}

/** Those of some files that .gitattributes marks as binary. `-text` alone only keeps their line ends. */
export async function markedBinary(git: Git, paths: readonly string[]): Promise<Set<string>> {
  const fields = await git.list(["check-attr", "--stdin", "-z", "text", "diff"], {
    input: paths.map((path) => `${path}\0`).join(""),
  });
  return new Set(paths.filter((_, i) => fields[6 * i + 2] === "unset" && fields[6 * i + 5] === "unset"));
}
