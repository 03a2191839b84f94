import { groupBy } from "../../../../base/collections/index.ts";
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { childOf, isWithin, parentOf } from "../../../../base/files/index.ts";
import { entriesAt, itemsAt, textAt, textsAt, valueAt } from "../../data.ts";
import type { Ecosystem } from "../../ecosystem.ts";
import { patternMatcher } from "../../globs.ts";
import type { Links } from "../../links.ts";
import { LARGEST_LOCKFILE_MEBIBYTES, toml } from "../../manifest-formats.ts";
import { tryReading, type Package, packageAt } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { type Need, needsOf, packageValue } from "./manifest.ts";
import { cargoLock, workspaceTables } from "./shared-files.ts";

const SETTINGS_FILES = ["rust-toolchain", "rust-toolchain.toml", ".cargo/config.toml", ".cargo/config"];

interface Workspace {
  readonly file: string;
  readonly folder: string;
  readonly data: unknown;
  lists(folder: string): boolean;
  excludes(folder: string): boolean;
}

interface Crate {
  readonly path: string;
  readonly data: unknown;
  readonly problem?: Diagnostic;
  /** The workspace that it would belong to, if that lists it. */
  readonly above?: Workspace;
  readonly needs: readonly Need[];
}

function workspaceReader(repository: Repository): (folder: string | undefined) => Workspace | undefined {
  const known = new Map<string, Workspace | undefined>();
  const read = (folder: string): Workspace | undefined => {
    const file = childOf(folder, "Cargo.toml");
    const data = repository.has(file) ? tryReading(() => repository.parse(file, toml)).value : undefined;
    if (valueAt(data, "workspace") === undefined) return undefined;
    const paths = (key: string): string[] =>
      textsAt(data, "workspace", key).flatMap((path) => repository.locate(folder, path) ?? []);
    const [members, excluded] = [paths("members"), paths("exclude")];
    const [named, patterns] = [
      new Set(members),
      members.filter((path) => /[*?[]/.test(path)).map((path) => patternMatcher(path)),
    ];
    // A member that is named outright is one even inside an excluded folder.
    const excludes = (path: string): boolean => !named.has(path) && excluded.some((other) => isWithin(other, path));
    const lists = (path: string): boolean =>
      path === folder || named.has(path) || (!excludes(path) && patterns.some((test) => test(path)));
    return { file, folder, data, lists, excludes };
  };
  return (folder) => {
    if (folder !== undefined && !known.has(folder)) known.set(folder, read(folder));
    return known.get(folder!);
  };
}

export const cargo: Ecosystem = {
  language: "rust",
  isManifest: (name) => name === "Cargo.toml",
  discover(manifests, repository) {
    const workspaceAt = workspaceReader(repository);
    const problems: Diagnostic[] = [];
    const crates = manifests.flatMap((path): Crate | [] => {
      const { value: data, problem } = tryReading(() => repository.parse(path, toml));
      const isCrate = problem
        ? tryReading(() => repository.read(path)).value?.includes("[package]")
        : valueAt(data, "package");
      if (problem && !isCrate) problems.push(problem);
      if (!isCrate) return [];
      const named = textAt(data, "package", "workspace");
      const above = named
        ? workspaceAt(repository.locate(parentOf(path), named))
        : repository
            .foldersAbove(path)
            .map(workspaceAt)
            .find((workspace) => workspace && !workspace.excludes(parentOf(path)));
      return { path, data, problem, above, needs: needsOf(data, above?.data) };
    });
    const folderOf = ({ path, above }: Crate, need: Need): string | undefined =>
      need.path === undefined
        ? undefined
        : repository.locate(need.isInherited ? above!.folder : parentOf(path), need.path);

    // What a member depends on by path is a member too.
    const byFolder = new Map<string | undefined, Crate>(crates.map((crate) => [parentOf(crate.path), crate]));
    const members = new Set(crates.filter(({ path, above }) => above?.lists(parentOf(path))));
    for (const member of members) {
      for (const other of member.needs.map((need) => byFolder.get(folderOf(member, need))))
        if (other && other.above === member.above) members.add(other);
    }

    const packages = new Map(
      crates.map((crate) => {
        const value = (key: string): unknown => packageValue(crate.data, crate.above?.data, key);
        const [version, publish] = [textAt(value("version")), value("publish")];
        const hasVersion = crate.problem !== undefined || valueAt(crate.data, "package", "version") !== undefined;
        const item = packageAt("rust", crate.path, {
          name: textAt(value("name")),
          version,
          isPublished: hasVersion && publish !== false && !(Array.isArray(publish) && publish.length === 0),
          workspace: members.has(crate) ? crate.above!.file : undefined,
          problem: crate.problem,
        });
        return [item, crate];
      }),
    );
    return { packages: [...packages.keys()], problems, link: (links) => link(links, packages, folderOf, repository) };
  },
  published: (name) => ({ label: "crates.io", url: `https://crates.io/crates/${name}` }),
};

function link(
  links: Links,
  crates: ReadonlyMap<Package, Crate>,
  folderOf: (crate: Crate, need: Need) => string | undefined,
  repository: Repository,
): void {
  const byFolder = new Map<string | undefined, Package>(Array.from(crates.keys(), (item) => [item.folder, item]));
  const all = [...crates.keys()];
  for (const [item, crate] of crates) {
    const root = item.workspace ? crate.above! : { folder: item.folder, data: crate.data };
    const patches = entriesAt(root.data, "patch").flatMap(([, registry]) => entriesAt(registry));
    for (const need of crate.needs) {
      const patched = patches
        .filter(([key, patch]) => need.path === undefined && (textAt(patch, "package") ?? key) === need.name)
        .flatMap(([, patch]) => textAt(patch, "path") ?? []);
      for (const folder of [folderOf(crate, need), ...patched.map((path) => repository.locate(root.folder, path))]) {
        if (byFolder.has(folder)) links.need(item, byFolder.get(folder)!, need.isTestOnly);
        else links.input(item, folder, { isTestOnly: need.isTestOnly });
      }
      if (need.isInherited && valueAt(crate.above?.data, "workspace", "dependencies", need.key) === undefined)
        links.assume(item, all, { message: `No workspace declares ${need.key}.`, location: { path: item.manifest } });
    }
    for (const key of ["lib", "bin", "test", "bench", "example"]) {
      for (const path of itemsAt(crate.data, key).flatMap((target) => textAt(target, "path") ?? []))
        if (path.startsWith(".."))
          links.input(item, repository.locate(item.folder, path), { isTestOnly: key !== "lib" });
    }
    const buildScript = textAt(crate.data, "package", "build");
    if (buildScript?.startsWith("..")) links.input(item, repository.locate(item.folder, buildScript));
    for (const folder of repository.foldersAbove(item.manifest))
      for (const name of SETTINGS_FILES) links.input(item, childOf(folder, name));
  }

  const describe = (user: Package): Crate => crates.get(user)!;
  for (const [file, members] of groupBy(all, ({ workspace }) => workspace)) {
    if (file === undefined) continue;
    const path = childOf(parentOf(file), "Cargo.lock");
    links.share({ path: file, users: members, resolve: (side) => workspaceTables(side.parse(file, toml), describe) });
    links.share({
      path,
      users: members,
      resolve: (side) => cargoLock(toml(side.read(path, LARGEST_LOCKFILE_MEBIBYTES), path), path, describe),
    });
  }
}
