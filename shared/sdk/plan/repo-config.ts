import validate from "#validators/spec-repo-config";
import { didYouMean, InputError, type Location } from "../../base/diagnostics/index.ts";
import type { Document } from "../../base/files/index.ts";
import { parseRepo, type Repo } from "../../forge/servers/index.ts";
import { quote } from "../../base/text/index.ts";
import { SDK_FILE, type SdkDefinition } from "../config/index.ts";

const BRANCH_PREFIX = "sdkAutomation";
/** What `git check-ref-format` refuses, and a leading dash, which git would take for an option. */
const ILLEGAL_IN_BRANCH = /^[-/.]|[\0- ~^:?*[\\]|\.\.|@\{|\/[/.]|[/.]$/;
const BUILT_IN_EMITTERS = {
  "@azure-tools/typespec-ts": "azure-sdk-for-js",
  "@azure-tools/typespec-python": "azure-sdk-for-python",
  "@azure-tools/typespec-java": "azure-sdk-for-java",
  "@azure-tools/typespec-go": "azure-sdk-for-go",
  "@azure-tools/typespec-csharp": "azure-sdk-for-net",
  "@azure-typespec/http-client-csharp": "azure-sdk-for-net",
  "@azure-typespec/http-client-csharp-mgmt": "azure-sdk-for-net",
  "@azure-tools/typespec-rust": "azure-sdk-for-rust",
};

/** Where one SDK lives. An absent branch is the repository's default one. */
export interface Mapping {
  /** Gets the pull requests of merged spec changes. */
  readonly main: Repo;
  readonly mainBranch?: string;
  /** Gets the branches, and the pull requests of open spec changes. Often a fork. */
  readonly integration: Repo;
  /** Generation starts from this repository. */
  readonly secondary: Repo;
  readonly secondaryBranch?: string;
  readonly branchPrefix: string;
  readonly configFilePath: string;
  /** For an SDK of engsys-sdk.yml, which needs no config in its own repository. */
  readonly definition?: SdkDefinition;
}

interface RawMapping {
  mainRepository: string;
  mainBranch?: string;
  integrationRepository?: string;
  secondaryRepository?: string;
  secondaryBranch?: string;
  integrationBranchPrefix?: string;
  configFilePath?: string;
}

interface Content {
  sdkRepositoryMappings: Record<string, RawMapping | string>;
  typespecEmitterToSdkRepositoryMapping?: Record<string, string>;
  overrides?: Record<string, Partial<Content>>;
}

/** The SDKs of specificationRepositoryConfiguration.json, with one spec repository's override, and of engsys-sdk.yml. */
export class SpecRepoConfig {
  readonly emitters: ReadonlyMap<string, string>;
  readonly isPrivate: boolean;
  readonly #mappings: ReadonlyMap<string, RawMapping | string>;
  /** The keys that lead to the mappings in the document. */
  readonly #mappingKeys: readonly string[];
  readonly #owner: string | undefined;

  /** `specRepo` is `owner/name`, or just the name when the owner is not known. */
  constructor(
    private readonly document: Document | undefined,
    private readonly specRepo: string,
    readonly definitions: ReadonlyMap<string, SdkDefinition> = new Map(),
  ) {
    const content = (document?.check(validate) ?? { sdkRepositoryMappings: {} }) as Content;
    const [name = "", owner] = specRepo.split("/").reverse();
    const override = findOverride(content, specRepo) ?? findOverride(content, name);
    const overridesMappings = override?.content.sdkRepositoryMappings !== undefined;
    this.isPrivate = /-pr$/i.test(name);
    if (document && this.isPrivate && !overridesMappings) {
      throw new InputError(
        `${specRepo} is private, as its name ends in -pr, but "overrides" has no sdkRepositoryMappings for it. Add them, so that private specs cannot reach a public SDK repository.`,
        document.locateKeys("overrides"),
      );
    }
    const merged = { ...content, ...override?.content };
    this.emitters = new Map(Object.entries(merged.typespecEmitterToSdkRepositoryMapping ?? BUILT_IN_EMITTERS));
    this.#mappings = new Map(Object.entries(merged.sdkRepositoryMappings));
    this.#mappingKeys = overridesMappings
      ? ["overrides", override.key, "sdkRepositoryMappings"]
      : ["sdkRepositoryMappings"];
    this.#owner = owner;
    this.#refuseDuplicates();
  }

  get sdkNames(): string[] {
    return [...this.#mappings.keys(), ...this.definitions.keys()];
  }

  mappingOf(sdkName: string): Mapping {
    const definition = this.definitions.get(sdkName);
    if (definition) return this.#mapDefinition(definition);
    const raw = this.#mappings.get(sdkName);
    if (raw === undefined) {
      throw new InputError(
        `${this.document ? "sdkRepositoryMappings" : "sdks"} has no entry for ${quote(sdkName)}.${didYouMean(sdkName, this.sdkNames) || " Add one."}`,
        this.#locate() ?? { path: SDK_FILE },
      );
    }
    return this.#parseMapping(sdkName, typeof raw === "string" ? { mainRepository: raw } : raw);
  }

  #refuseDuplicates(): void {
    const duplicate = [...this.definitions.keys()].find((sdkName) => this.#mappings.has(sdkName));
    if (duplicate)
      throw new InputError(
        `The SDK ${quote(duplicate)} is also in ${SDK_FILE}. Keep it in one file.`,
        this.#locate(duplicate),
      );
  }

  #mapDefinition(definition: SdkDefinition): Mapping {
    // A spec repository that is on no server has no owner. It gets a made-up one, so that it can still be tried.
    const main = definition.repository
      ? parseRepo(definition.repository, this.#owner)
      : parseRepo(this.specRepo, "local");
    return {
      main,
      integration: main,
      secondary: main,
      branchPrefix: BRANCH_PREFIX,
      configFilePath: SDK_FILE,
      definition,
    };
  }

  #parseMapping(sdkName: string, raw: RawMapping): Mapping {
    const readRepo = (key: keyof RawMapping, owner: string | undefined): Repo =>
      parseRepo(raw[key] || raw.mainRepository, owner, this.#locate(sdkName, key));
    const readBranch = (key: keyof RawMapping): string | undefined => {
      const name = raw[key];
      if (!name) return undefined;
      if (!ILLEGAL_IN_BRANCH.test(name)) return name;
      throw new InputError(
        `${key} is ${quote(name)}, which git does not allow in a branch's name.`,
        this.#locate(sdkName, key),
      );
    };
    const main = readRepo("mainRepository", this.#owner);
    const mainBranch = readBranch("mainBranch");
    return {
      main,
      mainBranch,
      integration: readRepo("integrationRepository", main.owner),
      secondary: readRepo("secondaryRepository", main.owner),
      secondaryBranch: readBranch("secondaryBranch") ?? mainBranch,
      branchPrefix: readBranch("integrationBranchPrefix") ?? BRANCH_PREFIX,
      configFilePath: raw.configFilePath || "swagger_to_sdk_config.json",
    };
  }

  #locate(...keys: string[]): Location | undefined {
    return this.document?.locateKeys(...this.#mappingKeys, ...keys);
  }
}

function findOverride(
  { overrides = {} }: Content,
  repoName: string,
): { key: string; content: Partial<Content> } | undefined {
  for (const [key, content] of Object.entries(overrides))
    if (key.toLowerCase() === repoName.toLowerCase()) return { key, content };
  return undefined;
}
