import { childOf, isWithin, parentOf } from "../../base/files/index.ts";
import { ECOSYSTEMS, type Listing, type Package, type Repository } from "../../repository/packages/index.ts";
import { ownerFinder } from "./package-graph.ts";

/** .NET keeps tests in projects of their own. They are no packages, but what they use and what changes in them counts. */
export class TestProjects {
  readonly #manifests: string[] = [];
  readonly #standalone: { folder: string; tested: readonly Package[] }[] = [];

  /** Passes a walk through, noting the test projects in it. */
  *notice(folders: Iterable<Listing>): Generator<Listing> {
    for (const listing of folders) {
      for (const name of listing.files)
        if (name.endsWith(".csproj") && !ECOSYSTEMS.net.isManifest(name, listing.path))
          this.#manifests.push(childOf(listing.path, name));
      yield listing;
    }
  }

  /** The packages, each also depending on what its test projects use. A project outside any package tests those that it uses. */
  mergeInto(packages: readonly Package[], repository: Repository): Package[] {
    const merged = packages.map((item) => ({ ...item, dependencies: [...(item.dependencies ?? [])] }));
    const libraries = merged.filter(({ language }) => language === "net");
    const ownersOf = ownerFinder(libraries);
    for (const { manifest, dependencies = [] } of libraries.length > 0
      ? ECOSYSTEMS.net.discover(this.#manifests, repository).packages
      : []) {
      const owners = ownersOf(manifest);
      for (const owner of libraries.filter((item) => owners.includes(item))) owner.dependencies.push(...dependencies);
      const uses = new Set(dependencies.map((name) => name.toLowerCase()));
      if (owners.length === 0)
        this.#standalone.push({
          folder: parentOf(manifest),
          tested: libraries.filter(({ name = "" }) => uses.has(name.toLowerCase())),
        });
    }
    return merged;
  }

  testedBy(file: string): Package[] {
    return this.#standalone.filter(({ folder }) => isWithin(folder, file)).flatMap(({ tested }) => tested);
  }
}
