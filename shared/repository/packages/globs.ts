import picomatch from "picomatch";

/** Matches a path, or anything below one that matches. As in .gitignore, a glob without a slash matches at any depth. */
export function globMatcher(globs: readonly string[]): (path: string) => boolean {
  if (globs.length === 0) return () => false;
  const patterns = globs.flatMap((glob) => {
    const tidy = glob.replaceAll("\\", "/").replace(/\/+$/, "");
    const pattern = tidy.includes("/") ? tidy.replace(/^\.?\//, "") : `**/${tidy}`;
    return [pattern, `${pattern}/**`];
  });
  return picomatch(patterns, { dot: true, nonegate: true, windows: false });
}
