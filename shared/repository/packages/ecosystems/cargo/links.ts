import { groupBy } from "../../../../base/collections/index.ts";
import { childOf, parentOf } from "../../../../base/files/index.ts";
import { entriesAt, textAt, valueAt } from "../../data.ts";
import type { Links } from "../../links.ts";
import { linkChains } from "../../lockfile-edges.ts";
import { LARGEST_LOCKFILE_MEBIBYTES, toml } from "../../manifest-formats.ts";
import { nameOfPackage, type Package, tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { pathArgument, type TestTarget } from "../../test-target.ts";
import type { Crate } from "./crate.ts";
import { cargoLock, workspaceTables } from "./shared-files.ts";

const SETTINGS_FILES = ["rust-toolchain", "rust-toolchain.toml", ".cargo/config.toml", ".cargo/config"];

type Crates = ReadonlyMap<Package, Crate>;

export function linkCrates(links: Links, crates: Crates, repository: Repository): void {
  const all = [...crates.keys()];
  const byFolder = new Map<string | undefined, Package>(all.map((item) => [item.folder, item]));
  for (const [item, crate] of crates) {
    links.testTargets.set(item, () => findTestTarget(item));
    const patches = listPatches(item, crate, repository);
    for (const { key, name, folder, isByPath, isInherited, isTestOnly } of crate.dependencies) {
      const folders = isByPath ? [folder] : patches.filter((patch) => patch.name === name).map((patch) => patch.folder);
      for (const each of folders) {
        const target = byFolder.get(each);
        if (target) links.depend(item, target, isTestOnly);
        else links.input(item, each, { isTestOnly });
      }
      if (isInherited && valueAt(crate.above?.data, "workspace", "dependencies", key) === undefined)
        links.assume(item, all, { message: `No workspace declares ${key}.`, location: { path: item.manifest } });
    }

    for (const folder of repository.foldersAbove(item.manifest))
      for (const name of SETTINGS_FILES) links.input(item, childOf(folder, name));
  }
  for (const [file, members] of groupBy(crates, ([{ workspace }]) => workspace))
    if (file !== undefined) linkWorkspace(links, file, new Map(members), repository);
}

function findTestTarget(item: Package): TestTarget {
  const manifest = item.workspace ?? item.manifest;
  const folder = parentOf(manifest);
  const inFolder = folder === "" ? [] : ["--manifest-path", pathArgument(manifest)];
  return {
    tool: "cargo",
    folder,
    selectors: [nameOfPackage(item)],
    toArguments: (names) => [...inFolder, ...names.flatMap((name) => ["-p", name])],
  };
}

/** The folders that `[patch]` puts in place of registry crates. Only a workspace's root can patch. */
function listPatches(item: Package, crate: Crate, repository: Repository): { name: string; folder?: string }[] {
  const root = item.workspace && crate.above ? crate.above : { folder: item.folder, data: crate.data };
  return entriesAt(root.data, "patch")
    .flatMap(([, registry]) => entriesAt(registry))
    .flatMap(([key, patch]) => {
      const path = textAt(patch, "path");
      return path ? { name: textAt(patch, "package") ?? key, folder: repository.locate(root.folder, path) } : [];
    });
}

function linkWorkspace(links: Links, file: string, members: Crates, repository: Repository): void {
  const users = [...members.keys()];
  const lockfile = childOf(parentOf(file), "Cargo.lock");
  const readLock = (side: Repository): unknown => toml(side.read(lockfile, LARGEST_LOCKFILE_MEBIBYTES), lockfile);
  links.share({ path: file, users, resolve: (side) => workspaceTables(side.parse(file, toml), members) });
  links.share({ path: lockfile, users, resolve: (side) => cargoLock(readLock(side), lockfile, members) });

  // Only a patch can lead from a registry's crate back to a member.
  if (!valueAt(repository.parse(file, toml), "patch")) return;
  const lock = tryReading(() => cargoLock(readLock(repository), lockfile, members)).value;
  if (lock) linkChains(links, lock, users);
}
