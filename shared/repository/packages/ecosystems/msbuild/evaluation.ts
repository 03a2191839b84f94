import type { XmlElement } from "@rgrove/parse-xml";
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { childOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import { patternMatcher } from "../../globs.ts";
import { childElements, xml } from "../../manifest-formats.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { isTrue, type Truth } from "./conditions.ts";
import { type Context, expand, UNKNOWN } from "./expressions.ts";
import { ProjectPaths } from "./project-paths.ts";

/** What differs from one build of a project to the next, whatever its files say. */
const VARYING = /^(targetframework(identifier|version|moniker)?|configuration|platform|os|runtimeidentifier)$/;
/** Imports from the SDK, Visual Studio, a package or the build's output. */
const FROM_OUTSIDE =
  /\$\((MSBuild(Tools|Bin|Extensions|SDKs|User|ProjectExtensions)\w*|VS\w+|VCTargetsPath|NuGet\w+|Pkg\w+|\w*(Intermediate)?OutputPath|NETCore\w+|FSharpTargetsPath)\)|[\\/]packages[\\/].*[\\/]build[\\/]/i;

const splitList = (text: string): string[] =>
  text
    .split(";")
    .map((part) => part.trim())
    .filter(Boolean);

/** How a property is read. See `Evaluation.#readProperty`. */
type Mode = "value" | "condition" | "guess";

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
  readonly unresolvedImports: Diagnostic[] = [];
  readonly #properties = new Map<string, string>();
  /** Properties that were set under a condition which may not hold. */
  readonly #uncertain = new Set<string>();
  readonly #itemGroups: { group: XmlElement; file: string }[] = [];
  readonly paths: ProjectPaths;

  /** Throws an InputError when the project itself cannot be read. `known` has the names that the repository's files set. */
  constructor(
    readonly path: string,
    private readonly repository: Repository,
    private readonly known: Set<string>,
  ) {
    this.paths = new ProjectPaths(path, repository);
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
      const values = this.#context(file, "value");
      const conditions = this.#context(file, "condition");
      if (isTrue(group.attributes.Condition, conditions) === false) return [];
      return childElements(group)
        .filter(({ attributes }) => attributes.Include && isTrue(attributes.Condition, conditions) !== false)
        .map((element) => ({
          type: element.name.toLowerCase(),
          element,
          includes: splitList(expand(element.attributes.Include ?? "", values)),
        }));
    });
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
    if (problem) this.unresolvedImports.push(problem);
    else this.#run(value, file, isCertain);
  }

  /** Evaluates the children of a project, an import group or a choice. `isCertain`: every build gets here. */
  #run(parent: XmlElement, file: string, isCertain: boolean): void {
    const conditions = this.#context(file, "condition");
    let isEarlierWhenChosen: Truth = false;
    for (const element of childElements(parent)) {
      const { name, attributes } = element;
      if (name === "ItemGroup") this.#itemGroups.push({ group: element, file });
      if (!/^(PropertyGroup|Import|ImportGroup|Choose|When|Otherwise)$/.test(name)) continue;
      const holds: Truth = isEarlierWhenChosen === true ? false : isTrue(attributes.Condition, conditions);
      if (holds === false) continue;
      const isSure = isCertain && holds === true && isEarlierWhenChosen === false;
      if (name === "When") isEarlierWhenChosen = holds;

      if (name === "Import") this.#follow(element, file, isSure);
      else if (name !== "PropertyGroup") this.#run(element, file, isSure);
      else if (holds === undefined && isTrue(attributes.Condition, this.#context(file, "guess")) === false)
        for (const property of childElements(element)) this.#uncertain.add(property.name.toLowerCase());
      else for (const property of childElements(element)) this.#setProperty(property, file, isSure);
    }
  }

  #setProperty({ name, attributes, text }: XmlElement, file: string, isCertain: boolean): void {
    const key = name.toLowerCase();
    this.known.add(key);
    const holds = isTrue(attributes.Condition, this.#context(file, "condition"));
    if (holds === false) return;
    if (isCertain && holds) this.#uncertain.delete(key);
    else this.#uncertain.add(key);
    // Where the condition is undecided, the value is the one that a plain build would give.
    const applies = holds ?? isTrue(attributes.Condition, this.#context(file, "guess")) ?? !this.#properties.has(key);
    if (applies) this.#properties.set(key, expand(text.trim(), this.#context(file, "value")));
  }

  #follow({ attributes }: XmlElement, file: string, isCertain: boolean): void {
    const { Project: project = "", Sdk: sdk, Condition: condition } = attributes;
    if (sdk || FROM_OUTSIDE.test(project)) return;
    for (const target of splitList(expand(project, this.#context(file, "value")))) {
      const isResolved = this.#importTarget(target, file, isCertain);
      // An import under a condition need not be there.
      if (!isResolved && isCertain && !condition)
        this.unresolvedImports.push({ message: `The import ${project} cannot be found.`, location: { path: file } });
    }
  }

  /** Returns false when the target should be a file of the repository, and is not found. */
  #importTarget(target: string, file: string, isCertain: boolean): boolean {
    if (target.includes(UNKNOWN)) return false;
    const path = this.paths.locate(target, parentOf(file));
    if (path === undefined) return true;
    if (path.includes("*")) {
      const matches = patternMatcher(nameOf(path), { ignoreCase: true });
      for (const name of this.repository.list(parentOf(path)).files.filter((each) => matches(each)))
        this.#import(childOf(parentOf(path), name), isCertain);
      return true;
    }
    const found = this.paths.findExisting(path);
    if (found) this.#import(found, isCertain);
    else this.imports.add(path);
    return Boolean(found);
  }

  /**
   * A `condition` takes whatever may vary between builds for unknown. A `value` takes only what is never set for
   * unknown. A `guess` takes that for empty, as a plain build does.
   */
  #readProperty(name: string, file: string, mode: Mode): string {
    const key = name.toLowerCase();
    const reserved = this.paths.reservedProperty(key, file);
    if (reserved !== undefined) return reserved;
    if (mode === "condition" && (VARYING.test(key) || this.#uncertain.has(key))) return UNKNOWN;
    const isEmptyWhenUnset = mode === "guess" || (this.known.has(key) && !VARYING.test(key));
    return this.#properties.get(key) ?? (isEmptyWhenUnset ? "" : UNKNOWN);
  }

  #context(file: string, mode: Mode): Context {
    const { paths } = this;
    return {
      property: (name) => this.#readProperty(name, file, mode),
      fullPath: (path) => paths.fullPath(path),
      exists: (path) =>
        [file, this.path].some((from) => paths.findExisting(paths.locate(path, parentOf(from))) !== undefined),
      folderAbove(start, name) {
        const located = paths.locate(start);
        const found = located === undefined ? undefined : paths.findFolderAbove(located, name.replaceAll("\\", "/"));
        return found === undefined ? "" : paths.fullPath("", found);
      },
    };
  }
}
