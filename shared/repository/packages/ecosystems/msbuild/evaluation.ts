import type { XmlElement } from "@rgrove/parse-xml";
import type { Diagnostic } from "../../../../base/diagnostics/index.ts";
import { childOf, nameOf, parentOf } from "../../../../base/files/index.ts";
import { textAt } from "../../data.ts";
import { patternMatcher } from "../../globs.ts";
import { childElements, xml } from "../../manifest-formats.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";
import { propertiesNamedIn } from "./central-versions.ts";
import { isTrue, type Truth } from "./conditions.ts";
import { type Context, expand, UNKNOWN } from "./expressions.ts";
import { ProjectPaths } from "./project-paths.ts";

/** What differs from one build of a project to the next, whatever its files say. */
const VARYING = /^(targetframework(identifier|version|moniker)?|configuration|platform|os|runtimeidentifier)$/;
/** Properties that the SDK gives a value when a project does not. So, most likely, has any that a project sets to false. */
const SDK_DEFAULTS =
  /^(ispackable|ispublishable|outputtype|assemblyname|rootnamespace|packageid|language|langversion)$/;
const MOST_ALTERNATIVES = 64;
/** Imports from the SDK, Visual Studio, a package or the build's output. */
const FROM_OUTSIDE =
  /\$\((MSBuild(Tools|Bin|Extensions|SDKs|User|ProjectExtensions)\w*|VS\w+|VCTargetsPath|NuGet\w+|Pkg\w+|\w*(Intermediate)?OutputPath|NETCore\w+|FSharpTargetsPath)\)|[\\/]packages[\\/].*[\\/]build[\\/]/i;

const splitList = (text: string): string[] =>
  text
    .split(";")
    .map((part) => part.trim())
    .filter(Boolean);

/** How a property is read. See `Evaluation.#readProperty`. */
type Mode = "value" | "condition" | "item condition" | "guess";

/** The properties that any of the repository's files set, by name in lower case. */
export class KnownProperties {
  readonly names = new Set<string>();
  readonly turnedOff = new Set<string>();

  add({ name, text }: XmlElement): void {
    this.names.add(name.toLowerCase());
    if (text.trim().toLowerCase() === "false") this.turnedOff.add(name.toLowerCase());
  }
}

export interface Item {
  readonly type: string;
  readonly element: XmlElement;
  /** Each part of `Include`, expanded. */
  readonly includes: readonly string[];
  /** Every build has it. */
  readonly isCertain: boolean;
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
  /** For a property that differs between builds, every value that it may have. */
  readonly #alternatives = new Map<string, readonly string[]>();
  readonly #itemGroups: { group: XmlElement; file: string; isCertain: boolean }[] = [];
  readonly paths: ProjectPaths;

  /** Throws an InputError when the project itself cannot be read.  */
  constructor(
    readonly path: string,
    private readonly repository: Repository,
    private readonly known: KnownProperties,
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
    return this.#itemGroups.flatMap(({ group, file, isCertain }) => {
      const conditions = this.#context(file, "item condition");
      if (isTrue(group.attributes.Condition, conditions) === false) return [];
      return childElements(group)
        .filter(({ attributes }) => attributes.Include && isTrue(attributes.Condition, conditions) !== false)
        .map((element) => ({
          type: element.name.toLowerCase(),
          element,
          includes: this.#expandEveryWay(element.attributes.Include ?? "", file).flatMap(splitList),
          isCertain:
            isCertain && [group, element].every(({ attributes }) => isTrue(attributes.Condition, conditions) === true),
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
      if (name === "ItemGroup") this.#itemGroups.push({ group: element, file, isCertain });
      if (!/^(PropertyGroup|Import|ImportGroup|Choose|When|Otherwise)$/.test(name)) continue;
      const holds: Truth = isEarlierWhenChosen === true ? false : isTrue(attributes.Condition, conditions);
      if (holds === false) continue;
      const isSure = isCertain && holds === true && isEarlierWhenChosen === false;
      if (name === "When") isEarlierWhenChosen = holds;

      if (name === "Import") this.#follow(element, file, isSure);
      else if (name !== "PropertyGroup") this.#run(element, file, isSure);
      else if (holds === undefined && isTrue(attributes.Condition, this.#context(file, "guess")) === false)
        for (const property of childElements(element)) this.#notePossibleValues(property, file, false);
      else for (const property of childElements(element)) this.#setProperty(property, file, isSure);
    }
  }

  #setProperty(element: XmlElement, file: string, isCertain: boolean): void {
    const { name, attributes, text } = element;
    const key = name.toLowerCase();
    this.known.add(element);
    const holds = isTrue(attributes.Condition, this.#context(file, "condition"));
    if (holds === false) return;
    this.#notePossibleValues(element, file, isCertain && holds === true);
    // Where the condition is undecided, the value is the one that a plain build would give.
    const applies = holds ?? isTrue(attributes.Condition, this.#context(file, "guess")) ?? !this.#properties.has(key);
    if (applies) this.#properties.set(key, expand(text.trim(), this.#context(file, "value")));
  }

  /** A value that is set in every build replaces the earlier ones. Any other joins them. */
  #notePossibleValues({ name, text }: XmlElement, file: string, isCertain: boolean): void {
    const key = name.toLowerCase();
    if (isCertain) this.#uncertain.delete(key);
    else this.#uncertain.add(key);
    const earlier = isCertain ? [] : (this.#alternatives.get(key) ?? []);
    const values = [...new Set([...earlier, ...this.#expandEveryWay(text.trim(), file)])];
    this.#alternatives.set(key, values.length > MOST_ALTERNATIVES ? [UNKNOWN] : values);
  }

  /** The text for each combination of the values that its properties may have, and as a plain build has it. */
  #expandEveryWay(text: string, file: string): string[] {
    const context = this.#context(file, "value");
    let choices: Record<string, string>[] = [{}];
    for (const key of new Set(propertiesNamedIn(text))) {
      const values = this.#alternatives.get(key) ?? [];
      if (values.length > 0)
        choices = choices.flatMap((choice) => values.map((value) => ({ ...choice, [key]: value })));
      if (choices.length > MOST_ALTERNATIVES) return [UNKNOWN];
    }
    const expandWith = (choice: Record<string, string>): string =>
      expand(text, { ...context, property: (name) => textAt(choice, name.toLowerCase()) ?? context.property(name) });
    return [...new Set([expand(text, context), ...choices.map(expandWith)])];
  }

  #follow({ attributes }: XmlElement, file: string, isCertain: boolean): void {
    const { Project: project = "", Sdk: sdk, Condition: condition } = attributes;
    if (sdk || FROM_OUTSIDE.test(project)) return;
    const targets = this.#expandEveryWay(project, file).flatMap(splitList);
    const isOnlyWay = targets.length === splitList(expand(project, this.#context(file, "value"))).length;
    const found = targets.map((target) => this.#importTarget(target, file, isCertain && isOnlyWay));
    // An import under a condition need not be there.
    if (isCertain && !condition && (isOnlyWay ? found.includes(false) : !found.includes(true)))
      this.unresolvedImports.push({ message: `The import ${project} cannot be found.`, location: { path: file } });
  }

  /** Returns false when the target should be a file of the repository, and is not found. */
  #importTarget(target: string, file: string, isCertain: boolean): boolean {
    if (target.includes(UNKNOWN)) return this.#importFromAbove(target);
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

  /** A folder that only a build knows, such as $(SolutionDir), is most likely one above the project. */
  #importFromAbove(target: string): boolean {
    const [, rest = ""] = /^\0[\\/]*([^\0]+)$/.exec(target) ?? [];
    const name = rest.replaceAll("\\", "/");
    const folder = name ? this.paths.findFolderAbove(parentOf(this.path), name) : undefined;
    const found = folder === undefined ? undefined : this.paths.findExisting(childOf(folder, name));
    if (found) this.#import(found, false);
    return Boolean(found);
  }

  /**
   * A `condition` takes whatever may vary between builds for unknown. A `value` takes only what is never set for
   * unknown. A `guess` takes that for empty, as a plain build does. Items are evaluated after the SDK has set its
   * defaults, so an `item condition` takes those for unknown too.
   */
  #readProperty(name: string, file: string, mode: Mode): string {
    const key = name.toLowerCase();
    const reserved = this.paths.reservedProperty(key, file);
    if (reserved !== undefined) return reserved;
    if (mode.endsWith("condition") && (VARYING.test(key) || this.#uncertain.has(key))) return UNKNOWN;
    if (mode === "item condition" && (SDK_DEFAULTS.test(key) || this.known.turnedOff.has(key)))
      return this.#properties.get(key) ?? UNKNOWN;
    const isEmptyWhenUnset = mode === "guess" || (this.known.names.has(key) && !VARYING.test(key));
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
