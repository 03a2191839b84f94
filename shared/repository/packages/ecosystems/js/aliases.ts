// The `paths` and `baseUrl` of tsconfig files, by which source code imports another folder under a name.
import { childOf, parentOf } from "../../../../base/files/index.ts";
import { entriesAt, textAt, textsAt, valueAt } from "../../data.ts";
import { json } from "../../manifest-formats.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";

/** What one tsconfig says. Its targets start at the repository's root, and may hold a `*`. */
interface AliasTable {
  readonly exact: ReadonlyMap<string, readonly string[]>;
  /** The longest prefix first, as TypeScript tries them. */
  readonly patterns: readonly { prefix: string; suffix: string; targets: readonly string[] }[];
}

export class Aliases {
  readonly #byFolder = new Map<string, readonly AliasTable[]>();
  readonly #byFile = new Map<string, readonly AliasTable[]>();

  /** `locatePackage` gives the path that a name such as `@acme/config/base.json` stands for, if it is a member's. */
  constructor(
    private readonly repository: Repository,
    private readonly locatePackage: (name: string) => string | undefined,
  ) {}

  /** The paths that a name may stand for in a file, by the nearest tsconfig that has it. */
  resolve(name: string, file: string): readonly string[] {
    const paths: string[] = [];
    for (const { exact, patterns } of this.#forFolder(parentOf(file))) {
      const whole = exact.get(name);
      if (whole) return whole;
      const pattern = patterns.find(({ prefix, suffix }) => name.startsWith(prefix) && name.endsWith(suffix));
      if (!pattern) continue;
      const middle = name.slice(pattern.prefix.length, name.length - pattern.suffix.length);
      paths.push(...pattern.targets.map((target) => target.replace("*", () => middle)));
      // A baseUrl matches every name, so a farther tsconfig may still be the one that is meant.
      if (pattern.prefix !== "") break;
    }
    return paths;
  }

  #forFolder(folder: string): readonly AliasTable[] {
    const known = this.#byFolder.get(folder);
    if (known) return known;
    const configs = this.repository.list(folder).files.filter((name) => /^[jt]sconfig.*\.json$/.test(name));
    const own = configs.flatMap((name) => this.#forConfig(childOf(folder, name)));
    const tables = [...new Set([...own, ...(folder === "" ? [] : this.#forFolder(parentOf(folder)))])];
    this.#byFolder.set(folder, tables);
    return tables;
  }

  /** The tables of a tsconfig and of those that it extends. */
  #forConfig(path: string): readonly AliasTable[] {
    const known = this.#byFile.get(path);
    if (known) return known;
    // Set first, so that a circle of `extends` ends.
    this.#byFile.set(path, []);
    const data = tryReading(() => this.repository.parse(path, json)).value;
    const inherited = textsAt(data, "extends")
      .flatMap(
        (name) =>
          (name.startsWith(".") ? this.repository.locate(parentOf(path), name) : this.locatePackage(name)) ?? [],
      )
      .flatMap((base) => this.#forConfig(base.endsWith(".json") ? base : `${base}.json`));
    const tables = [...this.#readTable(valueAt(data, "compilerOptions"), parentOf(path)), ...inherited];
    this.#byFile.set(path, tables);
    return tables;
  }

  #readTable(options: unknown, folder: string): AliasTable[] {
    const baseUrl = textAt(options, "baseUrl");
    const base = this.repository.locate(folder, baseUrl ?? ".");
    const aliases = [...entriesAt(options, "paths"), ...(baseUrl ? [["*", ["*"]] as const] : [])];
    if (base === undefined || aliases.length === 0) return [];
    const exact = new Map<string, string[]>();
    const patterns = [];
    for (const [alias, list] of aliases) {
      const targets = textsAt(list).flatMap((target) => this.repository.locate(base, target) ?? []);
      const [prefix = "", suffix] = alias.split("*");
      if (suffix === undefined) exact.set(alias, targets);
      else patterns.push({ prefix, suffix, targets });
    }
    return [{ exact, patterns: patterns.sort((a, b) => b.prefix.length - a.prefix.length) }];
  }
}
