// What each file of the spec repository is to an SDK of engsys-sdk.yml.
import { join } from "node:path";
import { ancestorsOf, childOf, isFile, isWithin, nameOf, parentOf, tidyRelativePath } from "../../base/files/index.ts";
import { isLockfile } from "../../repository/packages/index.ts";
import { SDK_FILE, type SdkDefinition } from "../config/index.ts";
import { findReachedFiles } from "./reach.ts";

/** The manifests and settings that say which generator runs, and how. */
const TOOL_SETTINGS =
  /^(package\.json|pyproject\.toml|requirements.*\.txt|go\.mod|(dotnet-tools|global|openapitools)\.json|(redocly|pnpm-workspace|buf(\.\w+)?)\.ya?ml)$|^(ts|js|tsp)config\b|\.config\.\w+$/;
const SPEC_FORMAT = /\.(ya?ml|json|tsp|proto|raml|xsd|wsdl|graphql|smithy|md|txt|xml|csv)$/i;
/** What people write beside generated code. It is kept unless the generator writes it. */
const USUALLY_KEPT =
  /^((readme|licen[cs]e|notice|changelog|changes|history)([.-]\w+)*|package\.json|pyproject\.toml|setup\.(py|cfg)|cargo\.toml|go\.(mod|sum)|pom\.xml|(build|settings)\.gradle(\.kts)?|composer\.json|pubspec\.yaml|package\.swift|.*\.((cs|fs|vb)proj|gemspec))$/i;

/** With `version: auto`, this file in `output` names the spec commit that the package was generated from. */
export const RECORD_FILE = ".engsys-sdk.json";
export const SUPPRESSIONS_FILE = "sdk-suppressions.yaml";

const isToolSettings = (path: string): boolean => TOOL_SETTINGS.test(nameOf(path)) || isLockfile(path);

/** Whether a file only describes an API. A pull request that may not choose what runs can still supply such a file. */
export function isPlainSpecFile(path: string): boolean {
  return SPEC_FORMAT.test(path) && !isToolSettings(path) && !/(^|\/)(\.|node_modules\/)/.test(path);
}

/** The paths that the commands name, such as a script. They need not exist. */
function listNamedPaths({ commands }: SdkDefinition): string[] {
  const words = Object.values(commands).flat(2);
  return words.map((word) => tidyRelativePath(word.replace(/^-[\w-]+=/, "")) ?? "").filter(Boolean);
}

/** Whether a file in `output` stays there while the generator runs, though `keep` does not name it. */
export function isKeptByDefault(definition: SdkDefinition, path: string): boolean {
  const { output } = definition;
  if (parentOf(path) === output && (USUALLY_KEPT.test(nameOf(path)) || nameOf(path) === RECORD_FILE)) return true;
  // The root of a repository also holds its own set-up.
  const isSetUp = /^(\.|azure-pipelines\.ya?ml$)/.test(path) || (parentOf(path) === "" && isToolSettings(path));
  return (
    output === "" && (isSetUp || (/\.([cm]?js|py|sh|ps1)$/.test(path) && listNamedPaths(definition).includes(path)))
  );
}

/** The file may lie in the spec's folder, or beside the spec. */
export function listSuppressionFiles({ spec }: SdkDefinition): string[] {
  return [spec, parentOf(spec)].map((folder) => childOf(folder, SUPPRESSIONS_FILE));
}

export class SdkInputs {
  #reached: ReadonlySet<string> | undefined;
  #scripts: ReadonlySet<string> | undefined;

  /** `folder` holds the spec repository's files. */
  constructor(
    readonly definition: SdkDefinition,
    private readonly folder: string,
  ) {}

  /** The spec's files, and all that they reach. Finding them reads the whole spec. */
  get reached(): ReadonlySet<string> {
    this.#reached ??= findReachedFiles(this.folder, [this.definition.spec]);
    return this.#reached;
  }

  isInOutput(path: string): boolean {
    return this.definition.repository === undefined && isWithin(this.definition.output, path);
  }

  isGenerated(path: string): boolean {
    const { definition } = this;
    const isKept = definition.keep.some((kept) => isWithin(kept, path)) || isKeptByDefault(definition, path);
    return this.isInOutput(path) && !isKept;
  }

  /** Whether `spec` or `watch` holds a file. */
  isListed(path: string): boolean {
    const { spec, watch } = this.definition;
    return !this.isInOutput(path) && [spec, ...watch].some((input) => isWithin(input, path));
  }

  /** Whether a file only says what the API is, so that changing it changes no tool. */
  isDescription(path: string): boolean {
    return isPlainSpecFile(path) && (isWithin(this.definition.spec, path) || this.reached.has(path));
  }

  isSuppressions(path: string): boolean {
    return listSuppressionFiles(this.definition).includes(path);
  }

  /** Whether a change to a file always regenerates the SDK. engsys-sdk.yml counts, since it says how the SDK is made. */
  isInput(path: string): boolean {
    return (
      path === SDK_FILE ||
      this.isSuppressions(path) ||
      this.isListed(path) ||
      (!this.isInOutput(path) && this.reached.has(path))
    );
  }

  /** Whether a file is a script that the commands name or load, or says which tools they install. */
  isTool(path: string): boolean {
    const { definition, folder } = this;
    if (definition.repository !== undefined || this.isInOutput(path)) return false;
    const isWhereToolsLook = [".config", definition.spec, ...ancestorsOf(definition.spec)].includes(parentOf(path));
    if (isWhereToolsLook && isToolSettings(path)) return true;
    this.#scripts ??= findReachedFiles(
      folder,
      listNamedPaths(definition).filter((named) => isFile(join(folder, named))),
    );
    return this.#scripts.has(path);
  }
}
