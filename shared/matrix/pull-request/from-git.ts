import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { InputError, type Warnings } from "../../base/diagnostics/index.ts";
import { nameOf, parentOf, tidyRelativePath } from "../../base/files/index.ts";
import { findChanges, Git, GitError, readCommit } from "../../repository/git/index.ts";
import type { Host } from "../../base/command/index.ts";
import {
  artifactNameOf,
  discoverPackages,
  ECOSYSTEMS,
  globMatcher,
  type Language,
  LANGUAGES,
  type Package,
  parseLanguages,
  Repository,
} from "../../repository/packages/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import type { Affected, MatrixEntry } from "./entries.ts";
import { findDependents, nameOfPackage, ownerFinder } from "./package-graph.ts";
import { serviceSettingsReader } from "./service-settings.ts";
import { TestProjects } from "./test-projects.ts";

export interface GitOptions {
  /** What to compare the checkout's commit with. */
  readonly base?: string;
  /** The ecosystems to look for, separated by commas. Default: all. */
  readonly language?: string;
  /** Globs of folders whose manifests are not packages, such as samples. */
  readonly ignorePackages?: readonly string[];
  /** Globs of files whose change selects every package. */
  readonly selectAllOn?: readonly string[];
}

const KEYS: Record<string, (item: Package, artifactNames: readonly string[]) => string> = {
  artifactname: (item, artifactNames) =>
    artifactNames.find((name) => name.toLowerCase() === artifactNameOf(nameOfPackage(item))) ?? nameOfPackage(item),
  name: nameOfPackage,
  directorypath: ({ folder }) => folder || ".",
};

/** The packages that changed since the base, those that depend on them, and the changed files that are in no package. */
export async function affectedFromGit(
  options: GitOptions,
  keyField: string,
  defaults: (needer: string) => readonly MatrixEntry[],
  host: Host,
  warnings: Warnings,
): Promise<{ packages: Affected[]; outsideFiles: string[]; selectedAllBy?: string }> {
  if (!Object.hasOwn(KEYS, keyField.toLowerCase()))
    throw new InputError(
      `With a base, the key must be ${listOf(["ArtifactName", "Name", "DirectoryPath"], "or")}, but is ${quote(keyField)}.`,
    );
  const chosen = parseLanguages(options.language);
  const languages = chosen.length > 0 ? chosen : LANGUAGES;
  const git = new Git(await rootOf(host), host.env);
  const { baseCommit, files } = await findChanges(git, await readCommit(git), options.base, host.pipeline);

  const isIgnored = globMatcher(options.ignorePackages ?? []);
  const hidden = (await git.filesNotCheckedOut()).find((file) => !isIgnored(file) && isManifest(file, languages));
  if (hidden)
    throw new InputError(
      "The sparse checkout leaves this manifest out, so its package would be missed. Check out every manifest.",
      { path: hidden },
    );
  const repository = new Repository(git.folder, (folder) => folder !== "" && isIgnored(folder));
  const tests = new TestProjects();
  const found = discoverPackages(repository, tests.notice(repository.foldersUnder([""])), languages);
  warnings.addAll(found.problems);
  // A manifest with no name marks no package, unless it is merely broken. Nor does a root that only gathers the others.
  const packages = tests
    .mergeInto(found.packages, repository)
    .filter(
      (item) =>
        (item.name !== undefined || item.problem) &&
        !(item.isWorkspaceRoot && item.folder === "" && found.packages.length > 1),
    );

  const selectedAllBy = files.find(globMatcher(options.selectAllOn ?? []));
  const former = (
    await formerPackages(
      git,
      baseCommit,
      files.filter((file) => !isIgnored(file)),
      languages,
    )
  ).filter((item) => item.name && !item.isWorkspaceRoot);
  const folderOwnersOf = ownerFinder(packages);
  const ownersOf = (file: string): Package[] => [...folderOwnersOf(file), ...tests.testedBy(file)];
  const formerOwnersOf = ownerFinder(former);
  const changed = new Set(selectedAllBy === undefined ? files.flatMap(ownersOf) : packages);
  // What depended on a package that was deleted or renamed is affected too.
  const chains = findDependents(packages, [...changed, ...former]);

  const settingsOf = serviceSettingsReader(repository, warnings);
  const affected = packages
    .filter((item) => changed.has(item) || chains.has(item))
    .map((item): Affected => {
      const { entries, additionalEntries, filters, replace, artifactNames } = settingsOf(item.folder);
      const key = KEYS[keyField.toLowerCase()]!(item, artifactNames);
      return {
        key,
        isDirect: changed.has(item),
        chain: chains.get(item),
        entries: [...(entries.length > 0 ? entries : defaults(key)), ...additionalEntries],
        filters,
        replace,
        location: { path: item.manifest },
      };
    });
  return {
    packages: affected,
    outsideFiles: files.filter((file) => ownersOf(file).length + formerOwnersOf(file).length === 0),
    selectedAllBy,
  };
}

function isManifest(file: string, languages: readonly Language[]): boolean {
  return languages.some((language) => ECOSYSTEMS[language].isManifest(nameOf(file), parentOf(file)));
}

async function rootOf({ cwd, env }: Host): Promise<string> {
  try {
    return await new Git(cwd, env).text(["rev-parse", "--show-toplevel"]);
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    throw new InputError(
      `The changes cannot be found, because the working folder is not in a git checkout.\n${error.message}`,
    );
  }
}

/** The packages whose manifests changed, as the base commit had them. */
async function formerPackages(
  git: Git,
  baseCommit: string,
  files: readonly string[],
  languages: readonly Language[],
): Promise<Package[]> {
  const manifests = files.filter((file) => tidyRelativePath(file) === file && isManifest(file, languages));
  if (manifests.length === 0) return [];
  const folder = mkdtempSync(join(tmpdir(), "engsys-base-"));
  try {
    for (const [i, object] of (await git.readObjects(manifests.map((path) => `${baseCommit}:${path}`))).entries()) {
      if (object?.type !== "blob") continue;
      mkdirSync(dirname(join(folder, manifests[i]!)), { recursive: true });
      writeFileSync(join(folder, manifests[i]!), object.content);
    }
    const repository = new Repository(folder);
    return discoverPackages(repository, repository.foldersUnder([""]), languages).packages;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
