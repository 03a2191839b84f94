// The plugins that a repository's own buildSrc and included builds make.
import { append } from "../../../../base/collections/index.ts";
import { nameOf, parentOf } from "../../../../base/files/index.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";

/** An id in letters alone: a catalog's alias has dots where the id may have hyphens. */
const squash = (id: string): string => id.replace(/[\W_]/g, "").toLowerCase();
const ALIAS = /^(?:alias)?\w+\.plugins\.(.*?)(?:\.asProvider\W*)?(?:\.get\W*\.pluginId)?$/;
const REGISTRATION = /\{[^{}]*\bimplementationClass\s*=\s*["'](?:[\w.]+\.)?(\w+)["'][^{}]*\}/g;

export class OwnPlugins {
  /** The build files of the plugins' own builds, whose dependencies every project is built with. */
  readonly buildFiles: readonly string[];
  /** The source files that define no plugin themselves, and that any plugin may call. */
  readonly helpers: readonly string[];
  readonly #byId = new Map<string, string[]>();

  /** `scripts` are the Gradle scripts in those builds. */
  constructor(scripts: readonly string[], repository: Repository) {
    const read = (path: string): string => tryReading(() => repository.read(path)).value ?? "";
    this.buildFiles = scripts.filter((path) => !path.includes("/src/"));
    for (const path of scripts.filter((each) => each.includes("/src/"))) {
      const [, packageName = ""] = /^package\s+([\w.`]+)/m.exec(read(path)) ?? [];
      append(this.#byId, squash(packageName + nameOf(path).replace(/\.gradle(\.kts)?$/, "")), path);
    }

    const starts = this.buildFiles.map((path) => `${parentOf(path)}/src/main`);
    const classes = [...repository.foldersUnder(starts)].flatMap(({ path, files }) =>
      files.filter((name) => /\.(kt|java|groovy)$/.test(name)).map((name) => `${path}/${name}`),
    );
    for (const [block, className] of this.buildFiles.flatMap((path) => [...read(path).matchAll(REGISTRATION)])) {
      const [, id = ""] = /\bid\s*=\s*["']?([\w.()-]+)/.exec(block) ?? [];
      for (const path of classes.filter((each) => nameOf(each).replace(/\.\w+$/, "") === className))
        append(this.#byId, squash(ALIAS.exec(id)?.[1] ?? id), path);
    }
    const defining = new Set([...this.#byId.values()].flat());
    this.helpers = classes.filter((path) => !defining.has(path));
  }

  /** The files that define the plugin of an id, or of a catalog's alias, which may leave the id's start out. */
  find(id: string): string[] {
    const [, alias] = ALIAS.exec(id) ?? [];
    const wanted = squash(alias ?? id);
    const exact = this.#byId.get(wanted);
    if (exact || alias === undefined) return exact ?? [];
    return [...this.#byId].filter(([own]) => own.endsWith(wanted)).flatMap(([, paths]) => paths);
  }
}
