import { childOf } from "../../../../base/files/index.ts";
import { byCodePoint } from "../../../../base/text/index.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";

/** A module's version is a git tag, but SDKs repeat it in a constant. The shallowest counts. */
export function findVersion(repository: Repository, folder: string): string {
  const folders = [folder];
  // Breadth first: the loop also reaches what it appends.
  for (const path of folders) {
    const { files, folders: below } = repository.list(path);
    if (path !== folder && files.includes("go.mod")) continue;
    for (const name of files.filter((file) => /(version|constants)\.go$/.test(file))) {
      const version = readConstant(tryReading(() => repository.read(childOf(path, name))).value ?? "", name);
      if (version) return version;
    }
    for (const name of below.toSorted(byCodePoint))
      if (!/^([._]|(testdata|vendor)$)/.test(name)) folders.push(childOf(path, name));
  }
  return "";
}

function readConstant(source: string, fileName: string): string | undefined {
  const code = source.replace(/("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, "$1");
  const usual = /\b(?:[mM]oduleVersion|Version|version)(?:[ \t]+string)?\s*=\s*["`]v?(\d+\.\d+\.\d[^"`]*)["`]/.exec(
    code,
  );
  if (usual || fileName !== "version.go") return usual?.[1];
  // A constant of any other name may be a protocol's version, unless it starts with "v" as Go's tags do.
  return /Version\s*=\s*"v(\d+\.\d+\.\d[^"]*)"/.exec(code)?.[1];
}
