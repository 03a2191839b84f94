import type { XmlElement } from "@rgrove/parse-xml";
import { groupBy } from "../../../../base/collections/index.ts";
import { childOf, parentOf } from "../../../../base/files/index.ts";
import { childElements, elementsAt, xml, xmlTextAt } from "../../manifest-formats.ts";
import { tryReading } from "../../package.ts";
import type { Repository } from "../../repository.ts";

const MOST_EXPANSIONS = 20;
const LONGEST_VALUE = 10_000;

/** One pom.xml, with what it inherits from the parents that the repository holds. */
export class Pom {
  /** This pom and its parents, nearest first. */
  readonly lineage: Pom[] = [this];
  /** The project and its profiles. Any profile may be active, so all count. */
  readonly parts: readonly XmlElement[];
  readonly #properties = new Map<string, string>();

  constructor(
    readonly path: string,
    private readonly root: XmlElement,
    /** The properties that .mvn/maven.config sets, which override any pom's. */
    private readonly overrides: ReadonlyMap<string, string>,
  ) {
    this.parts = [root, ...elementsAt(root, "profiles", "profile")];
    for (const property of this.all("properties").flatMap(childElements))
      if (!this.#properties.has(property.name)) this.#properties.set(property.name, property.text.trim());
  }

  /** As it is written in this file. */
  text(...names: string[]): string | undefined {
    return xmlTextAt(this.root, ...names);
  }

  all(...names: string[]): XmlElement[] {
    return this.parts.flatMap((part) => elementsAt(part, ...names));
  }

  /** The plugins or extensions at a path below `build`: its own, and those that its parents pass down. */
  inheritedPlugins(...names: string[]): XmlElement[] {
    return this.lineage.flatMap((each) =>
      each.all("build", ...names).filter((plugin) => each === this || xmlTextAt(plugin, "inherited") !== "false"),
    );
  }

  /** `groupId`, `artifactId` or `version`. The first and last may be the parent's. */
  coordinate(name: string): string | undefined {
    const inherited = this.lineage.map((pom) => pom.text(name) ?? pom.text("parent", name)).find(Boolean);
    const text = name === "artifactId" ? this.text(name) : inherited;
    return text && this.expand(text);
  }

  /** Text of this pom or of a parent, as this project sees it. An unknown `${property}` stays as it is. */
  expand(text: string): string {
    let expanded = text;
    for (let round = 0; round < MOST_EXPANSIONS && expanded.includes("${") && expanded.length < LONGEST_VALUE; round++)
      expanded = expanded.replace(/\$\{([^${}]+)\}/g, (whole, name: string) => this.property(name) ?? whole);
    return expanded;
  }

  property(name: string): string | undefined {
    if (/^(project\.)?basedir$/.test(name)) return ".";
    const [, own] = /^(?:project|pom)\.(groupId|artifactId|version|parent\.\w+)$/.exec(name) ?? [];
    if (own) return this.text(...own.split(".")) ?? this.text("parent", own);
    return this.overrides.get(name) ?? this.lineage.find((pom) => pom.#properties.has(name))?.ownProperty(name);
  }

  private ownProperty(name: string): string | undefined {
    return this.#properties.get(name);
  }
}

/** Reads poms, each once, and finds their parents. */
export class Poms {
  readonly #byPath = new Map<string, Pom>();
  readonly #overrides = new Map<string, Map<string, string>>();

  constructor(private readonly repository: Repository) {}

  /** Throws an InputError when the file is broken. */
  read(path: string): Pom {
    const known = this.#byPath.get(path);
    if (known) return known;
    const pom = new Pom(path, this.repository.parse(path, xml), this.#overridesFor(path));
    this.#byPath.set(path, pom);
    return pom;
  }

  /** The path of the pom that a `module` or `relativePath` names: a file, or the folder of one. */
  locate(from: Pom, relative: string): string | undefined {
    const path = this.repository.locate(parentOf(from.path), relative);
    return path === undefined || path.endsWith(".xml") ? path : childOf(path, "pom.xml");
  }

  /** Fills in the lineage of every pom read so far. A parent is where `relativePath` says, or else any pom of its name. */
  findParents(): void {
    const byArtifact = groupBy(this.all(), (pom) => pom.text("artifactId"));
    const findParent = (pom: Pom): Pom | undefined => {
      const group = pom.text("parent", "groupId");
      const artifact = pom.text("parent", "artifactId");
      if (pom.all("parent").length === 0) return undefined;

      const path = this.locate(pom, pom.text("parent", "relativePath") ?? "..");
      const near =
        path !== undefined && this.repository.has(path) ? tryReading(() => this.read(path)).value : undefined;
      // Since Maven 4, a parent that is not named is the pom at that path.
      if (!artifact) return near;
      return [...(near ? [near] : []), ...(byArtifact.get(artifact) ?? [])].find((other) => {
        const otherGroup = other.text("groupId") ?? other.text("parent", "groupId");
        const isSameGroup = !group || !otherGroup || group === otherGroup || (group + otherGroup).includes("${");
        return other !== pom && other.text("artifactId") === artifact && isSameGroup;
      });
    };
    const parents = new Map<Pom, Pom | undefined>();
    // The loop also reaches the parents that it reads.
    for (const pom of this.#byPath.values()) parents.set(pom, findParent(pom));
    for (const pom of parents.keys()) {
      for (let parent = parents.get(pom); parent && !pom.lineage.includes(parent); parent = parents.get(parent))
        pom.lineage.push(parent);
    }
  }

  all(): Pom[] {
    return [...this.#byPath.values()];
  }

  #overridesFor(path: string): Map<string, string> {
    const folder = this.repository
      .foldersAbove(path)
      .find((above) => this.repository.list(above).folders.includes(".mvn"));
    const file = childOf(folder ?? "", ".mvn/maven.config");
    const known = this.#overrides.get(file);
    if (known) return known;
    const text = tryReading(() => this.repository.read(file)).value ?? "";
    const settings = text.matchAll(/-D\s*([\w.-]+)=(\S*)/g);
    const overrides = new Map(Array.from(settings, ([, name = "", value = ""]) => [name, value]));
    this.#overrides.set(file, overrides);
    return overrides;
  }
}
