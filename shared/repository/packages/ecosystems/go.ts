import { groupBy } from "../../../base/collections/index.ts";
import type { Diagnostic } from "../../../base/diagnostics/index.ts";
import { childOf, nameOf, parentOf } from "../../../base/files/index.ts";
import { byCodePoint } from "../../../base/text/index.ts";
import type { Ecosystem } from "../ecosystem.ts";
import { tryReading, packageAt, withLateVersion } from "../package.ts";
import type { Repository } from "../repository.ts";

type Directives = Map<string, string[][]>;

/** The words of each directive of a go.mod or go.work, by its verb. */
function directives(text: string): Directives {
  const lines: string[][] = [];
  let block: string | undefined;
  for (const line of text.split("\n")) {
    const tokens: string[] = line.match(/"[^"]*"|`[^`]*`|\/\/.*|[()]|=>|(?:(?!\/\/|=>)[^\s()])+/g) ?? [];
    const words = tokens
      .filter((token) => !/^(\/\/|[()]$)/.test(token))
      .map((word) => word.replace(/^["`]|["`]$/g, ""));
    if (tokens[1] === "(") block = words.shift();
    if (words.length > 0) lines.push(block ? [block, ...words] : words);
    if (tokens.includes(")")) block = undefined;
  }
  const byVerb = groupBy(lines, ([verb]) => verb!);
  return new Map(Array.from(byVerb, ([verb, group]) => [verb, group.map((words) => words.slice(1))]));
}

/** A module's version is a git tag, but SDKs repeat it in a constant. The shallowest counts. */
function versionOf(repository: Repository, folder: string): string {
  const folders = [folder];
  // Breadth first: the loop also reaches what it appends.
  for (const path of folders) {
    const { files, folders: below } = repository.list(path);
    if (path !== folder && files.includes("go.mod")) continue;
    for (const name of files.filter((file) => /(version|constants)\.go$/.test(file))) {
      const source = tryReading(() => repository.read(childOf(path, name))).value ?? "";
      const code = source.replace(/("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, "$1");
      const [, version] =
        /\b(?:[mM]oduleVersion|Version|version)(?:[ \t]+string)?\s*=\s*["`]v?(\d+\.\d+\.\d[^"`]*)["`]/.exec(code) ??
        // Under any other name, only Go's own "v" tells it from the version of a protocol.
        (name === "version.go" ? /Version\s*=\s*"v(\d+\.\d+\.\d[^"]*)"/.exec(code) : undefined) ??
        [];
      if (version) return version;
    }
    for (const name of below.toSorted(byCodePoint))
      if (!/^([._]|(testdata|vendor)$)/.test(name)) folders.push(childOf(path, name));
  }
  return "";
}

export const go: Ecosystem = {
  language: "go",
  isManifest: (name) => name === "go.mod" || name === "go.work",
  discover(manifests, repository) {
    const problems: Diagnostic[] = [];
    const workspaceOf = new Map<string | undefined, { path: string; data: Directives }>();
    for (const path of manifests.filter((file) => nameOf(file) === "go.work")) {
      const { value: data, problem } = tryReading(() => repository.parse(path, directives));
      if (problem) problems.push(problem);
      for (const [used] of data?.get("use") ?? [])
        workspaceOf.set(repository.locate(parentOf(path), used!), { path, data: data! });
    }
    const modules = manifests
      .filter((file) => nameOf(file) === "go.mod")
      .map((path) => {
        const { value: data, problem } = tryReading(() => repository.parse(path, directives));
        const folder = parentOf(path);
        const item = packageAt("go", path, {
          name: data?.get("module")?.[0]?.[0],
          workspace: workspaceOf.get(folder)?.path,
          isFixture: /(^|\/)testdata(\/|$)/.test(folder),
          isPublished:
            !/(^|\/)(internal|testdata)(\/|$)/.test(folder) || repository.has(childOf(folder, "CHANGELOG.md")),
          problem,
        });
        return { data, item: withLateVersion(item, () => versionOf(repository, folder)) };
      });

    return {
      packages: modules.map(({ item }) => item),
      problems,
      link(links) {
        const byFolder = new Map(modules.map(({ item }) => [item.folder, item]));
        const byName = groupBy(modules, ({ item }) => item.name);
        for (const { data, item } of modules) {
          const workspace = workspaceOf.get(item.folder);
          const required = new Set(data?.get("require")?.map(([name]) => name));
          for (const file of [{ path: item.manifest, data }, ...(workspace ? [workspace] : [])]) {
            for (const words of file.data?.get("replace") ?? []) {
              const target = words[words.indexOf("=>") + 1] ?? "";
              // Before Go 1.17 a go.mod need not list what it gets indirectly.
              const listsAll = !/^1\.(\d|1[0-6])(\.|$)/.test(data?.get("go")?.[0]?.[0] ?? "1.16");
              if (!/^\.\.?([\\/]|$)/.test(target) || (listsAll && !required.has(words[0]))) continue;
              const folder = repository.locate(parentOf(file.path), target);
              if (byFolder.has(folder!)) links.need(item, byFolder.get(folder!)!);
              else links.input(item, folder);
            }
          }
          if (!workspace) continue;
          for (const path of [workspace.path, `${workspace.path}.sum`]) links.input(item, path);
          for (const { item: other } of [...required].flatMap((name) => byName.get(name) ?? []))
            if (other.workspace === workspace.path) links.need(item, other);
        }
      },
    };
  },
  published: (name) => ({ label: "Go", url: `https://pkg.go.dev/${name}` }),
};
