import { childOf, isWithin, parentOf } from "../../../../base/files/index.ts";
import { textAt, textsAt, valueAt } from "../../data.ts";
import { patternMatcher } from "../../globs.ts";
import { toml } from "../../manifest-formats.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";

export interface Workspace {
  readonly file: string;
  readonly folder: string;
  readonly data: unknown;
  lists(folder: string): boolean;
  excludes(folder: string): boolean;
}

/** Reads workspaces, each once. */
export class Workspaces {
  readonly #byFolder = new Map<string, Workspace | undefined>();

  constructor(private readonly repository: Repository) {}

  /** The workspace that a crate would belong to: the one that it names, or the nearest that does not exclude it. */
  findAbove(manifest: string, data: unknown): Workspace | undefined {
    const folder = parentOf(manifest);
    const named = textAt(data, "package", "workspace");
    if (named) {
      const root = this.repository.locate(folder, named);
      return root === undefined ? undefined : this.#at(root);
    }
    const above = this.repository.foldersAbove(manifest).map((each) => this.#at(each));
    return above.find((workspace) => workspace && !workspace.excludes(folder));
  }

  #at(folder: string): Workspace | undefined {
    if (!this.#byFolder.has(folder)) this.#byFolder.set(folder, readWorkspace(folder, this.repository));
    return this.#byFolder.get(folder);
  }
}

function readWorkspace(folder: string, repository: Repository): Workspace | undefined {
  const file = childOf(folder, "Cargo.toml");
  const data = repository.has(file) ? tryReading(() => repository.parse(file, toml)).value : undefined;
  if (valueAt(data, "workspace") === undefined) return undefined;
  const listPaths = (key: string): string[] =>
    textsAt(data, "workspace", key).flatMap((path) => repository.locate(folder, path) ?? []);
  const named = new Set(listPaths("members"));
  const patterns = [...named].filter((path) => /[*?[]/.test(path)).map((path) => patternMatcher(path));
  const excluded = listPaths("exclude");
  // A member that is named outright is one even inside an excluded folder.
  const excludes = (path: string): boolean => !named.has(path) && excluded.some((other) => isWithin(other, path));
  const lists = (path: string): boolean =>
    path === folder || named.has(path) || (!excludes(path) && patterns.some((test) => test(path)));
  return { file, folder, data, lists, excludes };
}
