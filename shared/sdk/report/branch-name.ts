const MAX_PACKAGE_NAME_LENGTH = 200;
/** What git forbids in one part of a ref's name: these characters, a leading or trailing dot, `..`, `.lock` and `@{`. */
const FORBIDDEN = /[\0-\x20\x7f~^:?*[\\/]|^\.|\.(?=\.|$|lock$)|@(?=\{)/g;

/** With a pull request's number, a package's generation branch; without, its integration branch. */
export function branchName(prefix: string, pr: number | undefined, packageName: string): string {
  const lastPart = packageName.slice(0, MAX_PACKAGE_NAME_LENGTH).replace(FORBIDDEN, "_") || "_";
  return pr === undefined ? `${prefix}/${lastPart}` : `${prefix}/${pr}/${lastPart}`;
}

/** A package's usual branch, and the one that it takes when another SDK's package of the same name has that. */
export function listBranchNames(
  prefix: string,
  pr: number | undefined,
  packageName: string,
  sdkName: string,
): [usual: string, own: string] {
  const shortName = packageName.slice(0, MAX_PACKAGE_NAME_LENGTH / 2 - 1);
  return [branchName(prefix, pr, packageName), branchName(prefix, pr, `${shortName}-${sdkName}`)];
}

/** The header of a release's commit that names the spec commit of the release before. */
export const RELEASED_COMMIT_HEADER = "engsys-since v1";
