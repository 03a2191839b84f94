// The package of an SDK that engsys-sdk.yml defines.
import { ancestorsOf, childOf } from "../../../base/files/index.ts";
import { checkedPackages, type Package, Repository } from "../../../repository/packages/index.ts";
import type { PackageFacts } from "../run/run-state.ts";
import type { ScriptContext } from "../run/step-context.ts";

export interface OutputPackage {
  readonly packageName: string;
  readonly version?: string;
  /** Set when the manifest lies above `output`. Earlier releases named such a package, and so its branches, after the SDK. */
  readonly branchKey?: string;
}

/** The manifest in `output`, or else the nearest above it of a package that is published. */
export function findManifest(root: string, output: string): Package | undefined {
  const repository = new Repository(root);
  for (const folder of new Set([output, ...ancestorsOf(output)])) {
    // The manifests of .NET and Swift lie one folder down.
    const listing = repository.list(folder);
    const listings = [listing, ...listing.folders.map((name) => repository.list(childOf(folder, name)))];
    const found = checkedPackages(repository, [folder], listings).packages.find((item) => item.folder === folder);
    if (found && (folder === output || found.isPublished)) return found;
  }
  return undefined;
}

export function describePackage(root: string, output: string, sdkName: string): OutputPackage {
  const manifest = findManifest(root, output);
  const isAbove = manifest !== undefined && manifest.folder !== output;
  return {
    packageName: manifest?.name ?? sdkName,
    version: manifest?.version,
    branchKey: isAbove ? sdkName : undefined,
  };
}

/** A later command may have raised the version, and the one that is shown must be the branch's. */
export function readVersionAgain({ config: { definition }, sdk }: ScriptContext): PackageFacts {
  const manifest = definition && findManifest(sdk.root, definition.output);
  // A manifest above `output` is not on the branch.
  return manifest?.version && manifest.folder === definition?.output ? { version: manifest.version } : {};
}
