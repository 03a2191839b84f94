import { PACKAGE } from "../project.ts";

/** The web address of a file of this project, which may end in an #anchor. `repository` in package.json says where it is. */
export function linkTo(path: string, repository = PACKAGE.repository): string {
  const home = repository.replace(/(\.git)?\/*$/, "");
  return home.includes("/_git/")
    ? `${home}?path=/${path.replace("#", "&_a=preview&anchor=")}`
    : `${home}/blob/HEAD/${path}`;
}
