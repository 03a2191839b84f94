import { posix } from "node:path";
import type { XmlElement } from "@rgrove/parse-xml";
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { childOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import { patternMatcher } from "../../globs.ts";
import { childrenOf, xml } from "../../manifest-formats.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { type Context, expand, isTrue, UNKNOWN } from "./expressions.ts";

/** What differs from one build of a project to the next, whatever its files say. */
const VARYING = /^(targetframework(identifier|version|moniker)?|configuration|platform|os|runtimeidentifier)$/;
/** Imports from the SDK, Visual Studio, a package or the build's output. */
const FROM_OUTSIDE =
  /\$\((MSBuild(Tools|Bin|Extensions|SDKs|User|ProjectExtensions)\w*|VS\w+|VCTargetsPath|NuGet\w+|Pkg\w+|\w*(Intermediate)?OutputPath|NETCore\w+|FSharpTargetsPath)\)|[\\/]packages[\\/].*[\\/]build[\\/]/i;

export interface Item {
  readonly type: string;
  readonly element: XmlElement;
  /** Each part of `Include`, expanded. */
  readonly includes: readonly string[];
}

/**
 * One project as MSBuild would evaluate it, without the SDK's own files. Whatever might hold in some build counts.
 * A property that no project file sets could come from anywhere; one that others set is empty where it is not set.
 */
export class Evaluation {
  /** The files imported, and those that would be if they existed. */
  readonly imports = new Set<string>();
  /** Imports that could not be followed. */
  readonly doubts: Diagnostic[] = [];
  readonly #properties = new Map<string, string>();
  /** Properties that were set under a condition which may not hold. */
  readonly #uncertain = new Set<string>();
  readonly #itemGroups: { group: XmlElement; file: string }[] = [];
  readonly #root: string;

  /** Throws an InputError when the project itself cannot be read. `known` has the names that the repository's files set. */
  constructor(
    readonly path: string,
    private readonly repository: Repository,
    private readonly known: Set<string>,
  ) {
    this.#root = posix.join("/", repository.root.replaceAll("\\", "/"));
    const project = repository.parse(path, xml);
    this.imports.add(path);
    for (const name of ["Directory.Build.props", "Directory.Packages.props"]) this.#importNearest(name);
    this.#run(project, path, true);
    this.#importNearest("Directory.Build.targets");
    this.imports.delete(path);
  }

  /** Empty when it is not set. */
  property(name: string): string {
    return this.#properties.get(name.toLowerCase()) ?? "";
  }

  /** Whether it has that value in every build. */
  isCertainly(name: string, value: string): boolean {
    return this.property(name).toLowerCase() === value && !this.#uncertain.has(name.toLowerCase());
  }

  items(): Item[] {
    return this.#itemGroups.flatMap(({ group, file }) => {
      const [values, conditions] = [this.#context(file, "value"), this.#context(file, "condition")];
      if (isTrue(group.attributes.Condition, conditions) === false) return [];
      return childrenOf(group)
        .filter(({ attributes }) => attributes.Include && isTrue(attributes.Condition, conditions) !== false)
        .map((element) => ({
          type: element.name.toLowerCase(),
          element,
          includes: expand(element.attributes.Include!, values)
            .split(";")
            .map((part) => part.trim())
            .filter(Boolean),
        }));
    });
  }

  /** A path from the repository's root; undefined for one outside. A relative one starts at `folder`. */
  locate(path: string, folder = parentOf(this.path)): string | undefined {
    if (/^[A-Za-z]:/.test(path)) return undefined;
    return this.repository.locate("", posix.relative(this.#root, this.#fullPath(path, folder)));
  }

  #fullPath(path: string, folder: string): string {
    const tidy = path.replaceAll("\\", "/");
    return tidy.startsWith("/") ? posix.normalize(tidy) : posix.join(this.#root, folder, tidy);
  }

  /** Projects are often written on Windows, where letter case does not matter. */
  #existing(path: string | undefined): string | undefined {
    if (path === undefined || this.repository.has(path)) return path;
    let found: string | undefined = "";
    for (const name of path.split("/")) {
      const { files, folders } = this.repository.list(found);
      const match =
        name === ".." ? name : [...folders, ...files].find((each) => each.toLowerCase() === name.toLowerCase());
      if (match === undefined) return undefined;
      found = childOf(found, match);
    }
    return found;
  }

  #nearest(start: string, name: string): string | undefined {
    for (const folder of this.repository.foldersAbove(childOf(start, name))) {
      const found = name.includes("/")
        ? this.#existing(childOf(folder, name))
        : this.repository.findFile(folder, [name]);
      if (found) return folder;
    }
    return undefined;
  }

  #importNearest(name: string): void {
    for (const folder of this.repository.foldersAbove(this.path)) {
      const found = this.repository.findFile(folder, [name]);
      if (found) {
        this.#import(found, true);
        return;
      }
      this.imports.add(childOf(folder, name));
    }
  }

  #import(file: string, isCertain: boolean): void {
    if (this.imports.has(file)) return;
    this.imports.add(file);
    const { value, problem } = tryReading(() => this.repository.parse(file, xml));
    if (problem) this.doubts.push(problem);
    else this.#run(value, file, isCertain);
  }

  #run(parent: XmlElement, file: string, isCertain: boolean): void {
    const [values, conditions, guesses] = (["value", "condition", "guess"] as const).map((mode) =>
      this.#context(file, mode),
    ) as [Context, Context, Context];
    let isChosen: boolean | undefined = false;
    for (const element of childrenOf(parent)) {
      const { name, attributes } = element;
      if (name === "ItemGroup") this.#itemGroups.push({ group: element, file });
      if (parent.name === "PropertyGroup") this.known.add(name.toLowerCase());
      else if (!/^(PropertyGroup|Import|ImportGroup|Choose|When|Otherwise)$/.test(name)) continue;
      const holds: boolean | undefined = isChosen === true ? false : isTrue(attributes.Condition, conditions);
      const isSure = isCertain && holds === true && isChosen === false;
      if (name === "When" && holds !== false) isChosen = holds;
      if (holds === false) continue;

      if (parent.name === "PropertyGroup") {
        const key = name.toLowerCase();
        if (isSure) this.#uncertain.delete(key);
        else this.#uncertain.add(key);
        // Where the condition is open, the value is the one that a plain build would give.
        if (holds ?? isTrue(attributes.Condition, guesses) ?? !this.#properties.has(key))
          this.#properties.set(key, expand(element.text.trim(), values));
      } else if (name === "Import") {
        if (!attributes.Sdk && !FROM_OUTSIDE.test(attributes.Project ?? ""))
          this.#follow(element, file, values, isSure);
      } else if (name === "PropertyGroup" && holds === undefined && isTrue(attributes.Condition, guesses) === false) {
        for (const property of childrenOf(element)) this.#uncertain.add(property.name.toLowerCase());
      } else {
        this.#run(element, file, isSure);
      }
    }
  }

  #follow({ attributes }: XmlElement, file: string, values: Context, isCertain: boolean): void {
    const doubt = { message: `The import ${attributes.Project ?? ""} cannot be found.`, location: { path: file } };
    for (const target of expand(attributes.Project ?? "", values)
      .split(";")
      .map((part) => part.trim())
      .filter(Boolean)) {
      const path = target.includes(UNKNOWN) ? undefined : this.locate(target, parentOf(file));
      if (path?.includes("*")) {
        const matches = patternMatcher(nameOf(path), { ignoreCase: true });
        for (const name of this.repository.list(parentOf(path)).files.filter((each) => matches(each)))
          this.#import(childOf(parentOf(path), name), isCertain);
        continue;
      }
      const found = this.#existing(path);
      if (found) this.#import(found, isCertain);
      else if (path !== undefined) this.imports.add(path);
      // Under a condition, an import is one that need not be there.
      if (!found && isCertain && !attributes.Condition && (path !== undefined || target.includes(UNKNOWN)))
        this.doubts.push(doubt);
    }
  }

  /** A `condition` sees what may vary as unknown, a `value` only what is never set, and a `guess` takes that for empty. */
  #context(file: string, mode: "value" | "condition" | "guess"): Context {
    const folderOf = (path: string): string => posix.join(this.#root, parentOf(path));
    return {
      property: (name) => {
        const key = name.toLowerCase();
        if (key.startsWith("msbuild")) {
          const [, whose, part] =
            /^msbuild(project|thisfile)(directory|fullpath|name|file|extension|)$/.exec(key) ?? [];
          const path = whose === "project" ? this.path : file;
          if (part === "directory") return whose === "project" ? folderOf(path) : posix.join(folderOf(path), "/");
          if (part === "fullpath") return posix.join(this.#root, path);
          if (part !== undefined)
            return posix.parse(path)[part === "name" ? "name" : part === "extension" ? "ext" : "base"];
        }
        if (mode === "condition" && (VARYING.test(key) || this.#uncertain.has(key))) return UNKNOWN;
        return (
          this.#properties.get(key) ?? (mode === "guess" || (this.known.has(key) && !VARYING.test(key)) ? "" : UNKNOWN)
        );
      },
      fullPath: (path) => this.#fullPath(path, parentOf(this.path)),
      exists: (path) =>
        [file, this.path].some((from) => this.#existing(this.locate(path, parentOf(from))) !== undefined),
      folderAbove: (start, name) => {
        const located = this.locate(start);
        const found = located === undefined ? undefined : this.#nearest(located, name.replaceAll("\\", "/"));
        return found === undefined ? "" : posix.join(this.#root, found);
      },
    };
  }
}
