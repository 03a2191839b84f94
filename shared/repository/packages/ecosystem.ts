import type { Diagnostic } from "../../base/diagnostics/index.ts";
import type { Links } from "./links.ts";
import type { Language, Package } from "./package.ts";
import type { Repository } from "./repository.ts";

export interface Found {
  readonly packages: readonly Package[];
  /** What could not be read, beyond the packages' own manifests. */
  readonly problems?: readonly Diagnostic[];
  /** Records the edges and outside inputs. Only the question of what a change affects pays for this. */
  link(links: Links): void;
}

/** The rules of one family of build tools. Their files are parsed, never run. */
export interface Ecosystem {
  readonly language: Language;
  /** A package of this language in the same folder is the same package. */
  readonly yieldsTo?: Language;
  /** Whether a file defines a package or a workspace. */
  isManifest(name: string, folder: string): boolean;
  discover(manifests: readonly string[], repository: Repository): Found;
  /** Where a package is published: a label and a URL. */
  published?(name: string, group?: string): { label: string; url: string; badge?: string };
}
