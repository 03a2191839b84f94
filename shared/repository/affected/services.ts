// The Azure SDK groups packages into services, each with a ci.yml that lists them under `Artifacts`.
import { groupBy } from "../../base/collections/index.ts";
import type { Warnings } from "../../base/diagnostics/index.ts";
import {
  ancestorsOf,
  childOf,
  type Document,
  isWithin,
  nameOf,
  parentOf,
  parseDocument,
} from "../../base/files/index.ts";
import {
  artifactNameOf,
  tryReading,
  type Links,
  nameOfPackage,
  type Package,
  type Repository,
} from "../packages/index.ts";

export const isServiceFile = (path: string): boolean => path.endsWith(".yml") && /(^|\/)ci(\.[^/]+)?\.yml$/.test(path);

/** The parameters that a ci.yml gives its template. */
export class ServiceFile {
  /** The places where parameters may stand. */
  readonly holders: readonly Document[];

  constructor(readonly document: Document) {
    const calls = [document.at("extends"), ...["stages", "jobs"].flatMap((key) => document.at(key).items())];
    this.holders = [...calls.map((call) => call.at("parameters")), document];
  }

  items(key: string): Document[] {
    return (
      this.holders
        .map((holder) => holder.at(key))
        .find(({ root }) => root)
        ?.items() ?? []
    );
  }

  /** The paths that trigger the whole service, and those that trigger one package. */
  listTriggers(item: Package): Document[] {
    return [...this.items("TriggeringPaths"), ...(this.artifactOf(item)?.at("triggeringPaths").items() ?? [])];
  }

  /** The item of `Artifacts` that stands for a package, which names it or its folder. */
  artifactOf(item: Package): Document | undefined {
    const artifacts = this.items("Artifacts").map((artifact) => artifact.ignoreCaseOf(["name", "triggeringPaths"]));
    const named = (name: string): Document | undefined =>
      artifacts.find((artifact) => artifact.at("name").text().toLowerCase() === name);
    return (
      named(artifactNameOf(nameOfPackage(item))) ??
      named(nameOfPackage(item).toLowerCase()) ??
      named(nameOf(item.folder).toLowerCase())
    );
  }
}

const serviceFile = (text: string, path: string): ServiceFile => new ServiceFile(parseDocument(text, path));

export class Services {
  readonly #byFolder: Map<string, string[]>;

  constructor(
    private readonly files: readonly string[],
    private readonly repository: Repository,
  ) {
    this.#byFolder = groupBy(files, parentOf);
  }

  /** The file above a package that lists it, or else the nearest ci.yml. Throws an InputError when one cannot be read. */
  fileOf(item: Package): ServiceFile | undefined {
    const above = ancestorsOf(childOf(item.folder, "ci.yml")).flatMap((folder) => this.#byFolder.get(folder) ?? []);
    const nearest = above.find((path) => nameOf(path) === "ci.yml");
    const path = above.find((each) => this.repository.parse(each, serviceFile).artifactOf(item)) ?? nearest;
    return path === undefined ? undefined : this.repository.parse(path, serviceFile);
  }

  /** Makes each file, and its `TriggeringPaths`, inputs of its packages. Most files need not be parsed for that. */
  link(links: Links, packages: readonly Package[], changed: ReadonlySet<string>, warnings: Warnings): void {
    for (const path of this.files) {
      if (!changed.has(path) && !/triggeringPaths/i.test(tryReading(() => this.repository.read(path)).value ?? ""))
        continue;
      const { value: file, problem } = tryReading(() => this.repository.parse(path, serviceFile));
      if (problem) warnings.addAll([problem]);
      for (const item of packages.filter(({ folder }) => isWithin(parentOf(path), folder))) {
        if (file && !this.#serves(file, item)) continue;
        links.input(item, path);
        for (const trigger of file?.listTriggers(item) ?? [])
          links.input(item, this.#locateTrigger(trigger, path, warnings));
      }
    }
  }

  /** A file that lists no package at all still gives its matrices to those that no other file lists. */
  #serves(file: ServiceFile, item: Package): boolean {
    if (file.artifactOf(item)) return true;
    return file.items("Artifacts").length === 0 && tryReading(() => this.fileOf(item)).value === file;
  }

  #locateTrigger(trigger: Document, path: string, warnings: Warnings): string | undefined {
    const text = trigger.text();
    if (text !== "" && !/\$[({]/.test(text))
      return this.repository.locate(text.startsWith("/") ? "" : parentOf(path), text.replace(/^\/+|\/?\*+$/g, ""));
    warnings.add("Only a pipeline can work out this path, so it is left out.", trigger.locateKeys());
    return undefined;
  }
}
