const LONGEST_PART = 200;

/** With a pull request's number, a package's generation branch; without, its integration branch. */
export function branchName(prefix: string, pr: number | undefined, packageName: string): string {
  const part = packageName.slice(0, LONGEST_PART).replace(/[\0-\x20\x7f~^:?*[\\/]|^\.|\.(?=\.|$|lock$)|@(?=\{)/g, "_");
  return [prefix, pr, part || "_"].filter((item) => item !== undefined).join("/");
}
