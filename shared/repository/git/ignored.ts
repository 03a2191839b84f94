import type { Git } from "./git.ts";

/** What git ignores below its folder. An ignored folder is one item, so the answer is short. */
export async function ignoredPaths(git: Git): Promise<string[]> {
  const paths = await git.list(["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
  return paths.map((path) => path.replace(/\/$/, ""));
}
