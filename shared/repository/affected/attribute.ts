// From changed files to the nodes that they touch first.
import { append, groupBy } from "../../base/collections/index.ts";
import type { Warnings } from "../../base/diagnostics/index.ts";
import { ancestorsOf, isWithin } from "../../base/files/index.ts";
import { count } from "../../base/text/index.ts";
import { type Difference, SUBMODULE } from "../git/index.ts";
import {
  compareResolutions,
  isOwnProse,
  isOwnTest,
  nameOfPackage,
  Owners,
  type Package,
  type PackageGraph,
  type Repository,
  type SharedFile,
  tryReading,
  type Use,
} from "../packages/index.ts";
import type { Model } from "./model.ts";
import type { Reach } from "./spread.ts";

/** A plain package may have several manifests, of which any can come or go. */
const identify = ({ manifest, folder, language, isPlain, role, name, workspace }: Package): string =>
  JSON.stringify([isPlain ? [folder, language] : manifest, role === "auxiliary", name, workspace]);

export class Attribution {
  /** The changed files in each node's folder. */
  readonly ownFiles = new Map<Package, string[]>();
  readonly #inputs = new Map<Package, Reach[]>();
  readonly #fromRemoved: Reach[] = [];
  readonly #byManifest: Map<string, Package[]>;
  readonly #sharedFiles: Map<string, SharedFile[]>;
  readonly #leadsToPackage = new Map<Package, boolean>();
  #formerOwners = new Owners([]);

  constructor(
    private readonly model: Model,
    private readonly before: Repository,
    private readonly warnings: Warnings,
  ) {
    this.#byManifest = groupBy(model.graph.nodes, ({ manifest }) => manifest);
    this.#sharedFiles = groupBy(model.links.sharedFiles, ({ path }) => path);
  }

  /** Records whom a file touches. Returns whether that explains it, even if the answer is nobody. */
  add(change: Difference): boolean {
    const { path } = change;
    const sharedFiles = this.#sharedFiles.get(path) ?? [];
    // Of a root manifest that its members share, only a change to what they read counts.
    const owners = this.#findOwners(change).filter(({ role }) => role !== "auxiliary" || sharedFiles.length === 0);
    for (const owner of owners) append(this.ownFiles, owner, path);
    const users = this.addAsInput(change);
    for (const sharedFile of sharedFiles) this.#addShared(sharedFile);
    return (
      sharedFiles.length > 0 ||
      [...owners, ...users].some((node) => this.#isUsed(node)) ||
      this.#formerOwners.find(path).length > 0
    );
  }

  /** Records and returns the nodes that have a file as an input. */
  addAsInput(change: Difference): Package[] {
    const uses = this.#findUses(change);
    for (const { user, isTestOnly } of uses) this.use(user, change.path, isTestOnly);
    return uses.map(({ user }) => user);
  }

  /** Records that a node is built from a changed file outside its folder. */
  use(node: Package, file: string, isTestOnly = false, cause = `${file} changed`): void {
    this.#addInput({ node, cause, file, how: "uses", isTestOnly, distance: 0 });
  }

  /** A package in the root may read any loose file, so its own tests run when one changes. */
  addLoose(file: string): void {
    for (const node of this.model.owners.findAround(file))
      this.#addInput({ node, cause: `${file} changed`, file, how: "surrounds", isTestOnly: true, distance: 0 });
  }

  /** Notes the packages that came, and what depended on those that went or were renamed. */
  compareWith(former: PackageGraph): void {
    const { nodes } = this.model.graph;
    const current = new Set(nodes.map(identify));
    const earlier = new Set(former.nodes.map(identify));
    for (const node of nodes.filter((each) => !earlier.has(identify(each)))) {
      const file = node.workspace ?? node.manifest;
      this.use(node, file, false, `${file} adds ${nameOfPackage(node)}`);
    }
    const removed = former.nodes.filter((node) => !current.has(identify(node)));
    if (removed.length === 0) return;
    this.#formerOwners = new Owners(removed.filter(({ folder }) => folder !== ""));
    const { usersOf } = former.link(this.model.links.changed);
    for (const node of removed) {
      const cause = `${nameOfPackage(node)} was removed or renamed`;
      const via: Reach = { node, cause, how: "changed", isTestOnly: false, distance: 0 };
      for (const { user, isTestOnly } of usersOf.get(node) ?? []) {
        for (const same of this.#byManifest.get(user.manifest) ?? this.model.owners.find(user.manifest))
          this.#fromRemoved.push({ node: same, cause, how: "needs", isTestOnly, via, distance: 1 });
      }
    }
  }

  seeds(): Reach[] {
    const own = Array.from(this.ownFiles, ([node, files]): Reach => {
      const spreading = files.find(
        (file) => node.role !== "package" || !(isOwnTest(node, file) || isOwnProse(node, file)),
      );
      const file = spreading ?? files[0]!;
      const others = files.length > 1 ? ` and ${count(files.length - 1, "other file")}` : "";
      return { node, cause: `${file}${others} changed`, file, how: "changed", isTestOnly: !spreading, distance: 0 };
    });
    return [...own, ...[...this.#inputs.values()].flat(), ...this.#fromRemoved];
  }

  #addInput(reach: Reach): void {
    if (!this.#inputs.get(reach.node)?.some(({ isTestOnly }) => isTestOnly === reach.isTestOnly))
      append(this.#inputs, reach.node, reach);
  }

  #findOwners({ path, mode }: Difference): Package[] {
    const { graph, owners } = this.model;
    const inside = mode === SUBMODULE ? graph.nodes.filter(({ manifest }) => isWithin(path, manifest)) : [];
    return [...new Set([...owners.find(path), ...(this.#byManifest.get(path) ?? []), ...inside])];
  }

  #findUses({ path, mode }: Difference): Use[] {
    const { inputs } = this.model.links;
    const key = path.toLowerCase();
    const uses = [key, ...ancestorsOf(key)].flatMap((each) => inputs.get(each) ?? []);
    if (mode !== SUBMODULE) return uses.filter(({ matches }) => matches?.(path) ?? true);
    const filesInside = this.model.files.filter((file) => isWithin(path, file));
    const mayMatch = ({ matches }: Use): boolean =>
      !matches || filesInside.length === 0 || filesInside.some((file) => matches(file));
    return [
      ...uses.filter(mayMatch),
      ...[...inputs].flatMap(([input, inside]) => (isWithin(key, input) ? inside : [])),
    ];
  }

  #addShared(sharedFile: SharedFile): void {
    const { path, users } = sharedFile;
    const { repository } = this.model;
    const { value: findDifference, problem } = tryReading(() =>
      compareResolutions(sharedFile.resolve(this.before), sharedFile.resolve(repository)),
    );
    if (problem && this.before.has(path) && repository.has(path))
      this.warnings.add(`${problem.message} So every package that uses the file is selected.`, problem.location);
    for (const user of users) {
      const difference = findDifference?.(user);
      if (difference) this.use(user, path, difference.isTestOnly, `${path}: ${difference.what}`);
      else if (problem) this.use(user, path);
    }
  }

  /** A change to an auxiliary node that no package uses is not explained by that. */
  #isUsed(node: Package): boolean {
    if (node.role === "package") return true;
    const known = this.#leadsToPackage.get(node);
    if (known !== undefined) return known;
    // Set first, so that a circle of auxiliary nodes ends.
    this.#leadsToPackage.set(node, false);
    const isUsed = this.model.links.usersOf.get(node)?.some(({ user }) => this.#isUsed(user)) ?? false;
    this.#leadsToPackage.set(node, isUsed);
    return isUsed;
  }
}
