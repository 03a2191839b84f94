import { InputError, type Location } from "../../base/diagnostics/index.ts";
import { quote } from "../../base/text/index.ts";

/** On Azure Repos the owner is the project. */
export interface Repo {
  readonly owner: string;
  readonly name: string;
}

/** Neither an option of git (`-x`) nor a way out of a folder (`..`). */
const PART = /^(?!-|\.+$)[\p{L}\p{N}_. ()-]+$/u;

/** Reads `owner/name`, or a bare name that takes `defaultOwner`. Both parts are safe in a path, a URL and a git command. */
export function parseRepo(text: string, defaultOwner: string | undefined, location?: Location): Repo {
  const parts = text.split("/");
  if (parts.length > 2 || !parts.every((part) => PART.test(part)))
    throw new InputError(`${quote(text)} is not a repository. Write it as owner/name.`, location);
  const [name = "", owner = defaultOwner] = parts.reverse();
  if (!owner)
    throw new InputError(
      `The repository ${quote(text)} has no owner. Write it as owner/name, or give the spec repository with specRepo (--spec-repo).`,
      location,
    );
  return { owner, name };
}

export function formatRepo({ owner, name }: Repo): string {
  return `${owner}/${name}`;
}

export function sameRepo(a: Repo, b: Repo): boolean {
  return formatRepo(a).toLowerCase() === formatRepo(b).toLowerCase();
}
