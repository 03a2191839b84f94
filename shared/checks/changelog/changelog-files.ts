import { parentOf } from "../../base/files/index.ts";
import type { Language, Package, Repository } from "../../repository/packages/index.ts";

/** The names that a changelog may have, the preferred one first. */
export function changelogNames(language: Language): readonly string[] {
  return language === "python" ? ["CHANGELOG.md", "HISTORY.md", "HISTORY.rst"] : ["CHANGELOG.md"];
}

/** Finds the changelog in a package's folder. For .NET, one in the folder above counts too. */
export function findChangelog({ folder, language }: Package, repository: Repository): string | undefined {
  const folders = language === "net" ? [folder, parentOf(folder)] : [folder];
  return folders.map((each) => repository.findFile(each, changelogNames(language))).find(Boolean);
}
