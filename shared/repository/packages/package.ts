import { type Diagnostic, InputError } from "../../base/diagnostics/index.ts";
import { nameOf, parentOf } from "../../base/files/index.ts";

/** The build systems whose manifests are only recognised, and not read. `other` is a folder that a user names. */
export type PlainLanguage =
  "php" | "dart" | "ruby" | "elixir" | "scala" | "swiftpm" | "helm" | "terraform" | "nx" | "cmake" | "bazel" | "other";
export type Language = "js" | "python" | "java" | "net" | "swift" | "go" | "rust" | "cpp" | PlainLanguage;

/** A node of the package graph. Paths start at the repository's root. */
export interface Package {
  readonly language: Language;
  readonly manifest: string;
  readonly folder: string;
  readonly name?: string;
  /** Empty where the ecosystem lets a package go without one. */
  readonly version?: string;
  /** The name that it is published under, where that is not `name`. */
  readonly publishedName?: string;
  /** Maven's or Gradle's group. */
  readonly group?: string;
  /**
   * A `package` gets jobs. An `auxiliary` node, such as a parent pom, only passes changes on.
   * `tests` pass changes on too, and also own the files in their folder. `includePackages` makes any node a package.
   */
  role: "package" | "auxiliary" | "tests";
  /** False when its manifest keeps it from a registry, or it lies among tests. */
  isPublished: boolean;
  /** The readme and the changelog that its manifest names. They need not exist. */
  readonly readme?: string;
  readonly changelog?: string;
  /** The folder in which its manifest says that release notes wait, one file for each. */
  readonly fragmentFolder?: string;
  /** The address of its source, as the registry learns it, and its folder there. */
  readonly source?: { readonly url?: string; readonly folder?: string };
  /** Whether the readme and changelog checks apply to it. By default they do when it is a `package`. */
  readonly isChecked?: boolean;
  /** The file of the workspace that lists it as a member. */
  readonly workspace?: string;
  /** Its build tool takes it for data of the package around it. */
  readonly isFixture?: boolean;
  /** Its build system has no reader, so it has no version, and its edges come from references and names. */
  readonly isPlain?: boolean;
  /** It stands for a file or folder that a reference names. Its `manifest` is that path. */
  readonly isPath?: boolean;
  /** Why the manifest could not be read. It still marks a package. */
  readonly problem?: Diagnostic;
}

export function nameOfPackage({ name, folder, manifest }: Package): string {
  return name ?? nameOf(folder || manifest);
}

/** Pipelines call the npm package @azure/core by its artifact name, azure-core. */
export function artifactNameOf(name: string): string {
  return name.toLowerCase().replace(/^@([^/]*)\//, "$1-");
}

/** A published package in its manifest's folder, unless the facts say otherwise. */
export function packageAt(language: Language, manifest: string, facts: Partial<Package>): Package {
  return { language, manifest, folder: parentOf(manifest), role: "package", isPublished: true, ...facts };
}

/** What `read` gives, or why it could not. */
export function tryReading<T>(read: () => T): { value: T; problem?: never } | { value?: never; problem: Diagnostic } {
  try {
    return { value: read() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { problem: error.diagnostic };
  }
}

/** Only the checks ask for a version, and finding one in source code may take a walk of the whole package. */
export function withLateVersion(item: Package, find: () => string | undefined): Package {
  let found: { version?: string } | undefined;
  const get = (): string | undefined => {
    found ??= { version: find() };
    return found.version;
  };
  return Object.defineProperty(item, "version", { enumerable: true, get });
}
