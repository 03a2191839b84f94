import { join } from "node:path";
import validate from "#validators/package-properties";
import { InputError, reasonOf } from "../../base/diagnostics/index.ts";
import { childOf, displayPath, type Document, readDocument } from "../../base/files/index.ts";
import { byCodePoint } from "../../base/text/index.ts";
import { Repository } from "./repository.ts";

export interface PackageProperties {
  readonly document: Document;
  readonly values: Readonly<Record<string, unknown>> & {
    readonly DirectoryPath?: string | null;
    /** True for a package that did not change itself, but depends on one that did. */
    readonly IncludedForValidation?: boolean | null;
  };
}

/** Reads, in name order, the JSON files in which the Azure SDK's scripts describe the packages that a change affects. */
export function readPackageProperties(folder: string, cwd: string): PackageProperties[] {
  const paths = [...new Repository(folder).foldersUnder([""])].flatMap(({ path, files, error }) => {
    if (error)
      throw new InputError(`Cannot read the package properties folder: ${reasonOf(error)}.`, {
        path: displayPath(cwd, join(folder, path)),
      });
    return files.filter((name) => /\.json$/i.test(name)).map((name) => childOf(path, name));
  });
  return paths
    .sort((a, b) => byCodePoint(a.toLowerCase(), b.toLowerCase()))
    .map((path) => {
      const document = readDocument(join(folder, path), { shownAs: displayPath(cwd, join(folder, path)) });
      return { document, values: document.check(validate) as PackageProperties["values"] };
    });
}
