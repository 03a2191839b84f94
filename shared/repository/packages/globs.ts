import { realpathSync } from "node:fs";
import load from "./load-parsers.cts";

export type PathTest = (path: string) => boolean;

/** Matches whole paths against a build tool's own pattern. */
export function patternMatcher(pattern: string, { ignoreCase = false } = {}): PathTest {
  // The usual member lists need no library, which takes longer to start than they do to match.
  const [, folder, star] = /^([\w./@-]*?)(\/\*)?$/.exec(pattern) ?? [];
  if (folder === undefined || ignoreCase)
    return load.picomatch()(pattern, { dot: true, nonegate: true, windows: false, nocase: ignoreCase });
  return star
    ? (path) => path.startsWith(`${folder}/`) && !path.includes("/", folder.length + 1)
    : (path) => path === folder;
}

/**
 * Matches the globs of an input against paths from `root`. As in .gitignore, a glob also matches all below what it
 * names, one without a slash matches at any depth, and `!` takes back what earlier ones matched; when it comes first,
 * it takes from everything. A glob may also be written in full, from the root's own path.
 */
export function globMatcher(globs: readonly string[], root: string): PathTest {
  if (globs.length === 0) return () => false;
  const roots = [root, realpathSync(root)].map((path) => `${path.replaceAll("\\", "/").replace(/\/$/, "")}/`);
  const fold = (text: string): string => (process.platform === "win32" ? text.toLowerCase() : text);
  const rules = globs.map((glob) => {
    const tidy = glob.replace(/^!/, "").replaceAll("\\", "/").replace(/\/+$/, "");
    const patterns = [
      tidy.includes("/") ? tidy.replace(/^\.?\//, "") : `**/${tidy}`,
      ...roots.filter((path) => fold(`${tidy}/`).startsWith(fold(path))).map((path) => tidy.slice(path.length) || "**"),
    ];
    const tests = patterns.flatMap((pattern) => [pattern, `${pattern}/**`].map((each) => patternMatcher(each)));
    return { isNegated: glob.startsWith("!"), tests };
  });
  return (path) => {
    const last = rules.findLast(({ tests }) => tests.some((test) => test(path)));
    return last ? !last.isNegated : rules[0]!.isNegated;
  };
}
