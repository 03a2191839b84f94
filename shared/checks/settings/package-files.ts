import { ancestorsOf, nameOf, parentOf } from "../../base/files/index.ts";
import type { Language, Package, Repository } from "../../repository/packages/index.ts";

/** The kind of file that a check looks at. */
export type Target = "readme" | "changelog";

const EXTENSIONS = [".md", ".rst", ".adoc", ".asciidoc", ".markdown", ".txt", ""];
const withExtensions = (...stems: string[]): string[] => stems.flatMap((stem) => EXTENSIONS.map((end) => stem + end));

/** The names that are taken when a folder has none of the usual ones. */
const OTHER_NAMES = {
  readme: ["README.adoc", "README.asciidoc", "README.markdown"],
  changelog: withExtensions("CHANGELOG", "CHANGES", "HISTORY", "NEWS"),
};

/** The names that doc-warden knows for a language, the preferred one first. Messages ask for these. */
export function usualNames(target: Target, language: Language): readonly string[] {
  if (target === "readme") return language === "python" ? ["README.md", "README.rst"] : ["README.md"];
  return language === "python" ? ["CHANGELOG.md", "HISTORY.md", "HISTORY.rst"] : ["CHANGELOG.md"];
}

const isAmong = (names: readonly string[], path: string): boolean =>
  names.some((name) => name.toLowerCase() === nameOf(path).toLowerCase());

/** Whether a file is where doc-warden would look for it. Only then can its lists have been written for that file. */
export function isClassicName(path: string, target: Target, item: Package): boolean {
  return isAmong(usualNames(target, item.language), path) && (path !== item[target] || parentOf(path) === item.folder);
}

export function targetNamedBy(path: string): Target | undefined {
  // A bare NEWS or HISTORY may just as well be a package's folder.
  if (!nameOf(path).includes(".")) return undefined;
  if (isAmong(OTHER_NAMES.changelog, path)) return "changelog";
  return isAmong(withExtensions("README"), path) ? "readme" : undefined;
}

/** Finds the readme and the changelog of a package. Every check asks here. */
export class PackageFiles {
  constructor(
    private readonly repository: Repository,
    private readonly settings: { readonly traversalStops: ReadonlySet<string> },
  ) {}

  inFolder(folder: string, target: Target, language: Language): string | undefined {
    return (
      this.repository.findFile(folder, usualNames(target, language)) ??
      this.repository.findFile(folder, OTHER_NAMES[target])
    );
  }

  /** The file that the manifest names, if it exists. */
  named(item: Package, target: Target): string | undefined {
    const path = item[target];
    return path !== undefined && !path.startsWith("../") && this.repository.has(path) ? path : undefined;
  }

  /** The file in the package's folder, or else the one that its manifest names. .NET projects may share one further up. */
  own(item: Package, target: Target): string | undefined {
    const { language, folder } = item;
    const found = language === "net" ? this.#aboveProject(item, target) : this.inFolder(folder, target, language);
    return found ?? this.named(item, target);
  }

  #aboveProject({ language, manifest }: Package, target: Target): string | undefined {
    // The root's files count only for a project in the root or one folder below it.
    const isNearRoot = parentOf(parentOf(manifest)) === "";
    for (const above of ancestorsOf(manifest)) {
      if ((above === "" && !isNearRoot) || this.settings.traversalStops.has(above)) break;
      const found = this.inFolder(above, target, language);
      if (found) return found;
      const hasSolution = this.repository.list(above).files.some((name) => name.endsWith(".sln"));
      if (hasSolution) break;
    }
    return undefined;
  }
}
