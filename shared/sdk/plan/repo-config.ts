import validate from "#validators/spec-repo-config";
import { didYouMean, InputError } from "../../base/diagnostics/index.ts";
import type { Document } from "../../base/files/index.ts";
import { parseRepo, type Repo } from "../../forge/servers/index.ts";
import { quote } from "../../base/text/index.ts";
import { SDK_FILE, type SdkDefinition } from "../config/index.ts";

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
  readonly main: Repo;
  readonly mainBranch?: string;
  readonly integration: Repo;
  readonly secondary: Repo;
  readonly secondaryBranch?: string;
  readonly branchPrefix: string;
  readonly configFilePath: string;
  /** For an SDK of engsys-sdk.yml, which needs no config in its own repository. */
  readonly definition?: SdkDefinition;
}

type Entry = { mainRepository: string } & Partial<
  Record<
    | "mainBranch"
    | "integrationRepository"
    | "secondaryRepository"
    | "secondaryBranch"
    | "integrationBranchPrefix"
    | "configFilePath",
    string
  >
>;

interface Content {
  sdkRepositoryMappings: Record<string, Entry | string>;
  typespecEmitterToSdkRepositoryMapping?: Record<string, string>;
  overrides?: Record<string, Partial<Content>>;
}

/** The SDKs of specificationRepositoryConfiguration.json, with one spec repository's override, and of engsys-sdk.yml. */
export class SpecRepoConfig {
  readonly emitters: ReadonlyMap<string, string>;
  readonly isPrivate: boolean;
  readonly #entries: ReadonlyMap<string, Entry | string>;
  readonly #entryKeys: readonly string[];
  readonly #owner: string | undefined;

  /** `specRepo` is `owner/name`, or just the name when the owner is not known. */
  constructor(
    private readonly document: Document | undefined,
    private readonly specRepo: string,
    readonly definitions: ReadonlyMap<string, SdkDefinition> = new Map(),
  ) {
    const content = (document?.check(validate) ?? { sdkRepositoryMappings: {} }) as Content;
    const [name = "", owner] = specRepo.split("/").reverse();
    const keys = Object.keys(content.overrides ?? {});
    const key = [specRepo, name]
      .map((wanted) => keys.find((candidate) => candidate.toLowerCase() === wanted.toLowerCase()))
      .find(Boolean);
    const override = key === undefined ? {} : content.overrides![key]!;
    this.isPrivate = /-pr$/i.test(name);
    if (document && this.isPrivate && !override.sdkRepositoryMappings) {
      throw new InputError(
        `${specRepo} is private, as its name ends in -pr, but "overrides" has no sdkRepositoryMappings for it. Add them, so that private specs cannot reach a public SDK repository.`,
        document.locateKeys("overrides"),
      );
    }
    const merged = { ...content, ...override };
    this.emitters = new Map(Object.entries(merged.typespecEmitterToSdkRepositoryMapping ?? BUILT_IN_EMITTERS));
    this.#entries = new Map(Object.entries(merged.sdkRepositoryMappings));
    this.#entryKeys = [...(override.sdkRepositoryMappings ? ["overrides", key!] : []), "sdkRepositoryMappings"];
    this.#owner = owner;
    const twice = [...definitions.keys()].find((sdkName) => this.#entries.has(sdkName));
    if (twice)
      throw new InputError(
        `The SDK ${quote(twice)} is also in ${SDK_FILE}. Keep it in one file.`,
        document!.locateKeys(...this.#entryKeys, twice),
      );
  }

  get sdkNames(): string[] {
    return [...this.#entries.keys(), ...this.definitions.keys()];
  }

  mappingOf(sdkName: string): Mapping {
    const definition = this.definitions.get(sdkName);
    if (definition) {
      // A repository that is on no server has no owner, and can still be tried.
      const main = definition.repository
        ? parseRepo(definition.repository, this.#owner)
        : parseRepo(this.specRepo, "local");
      return {
        main,
        integration: main,
        secondary: main,
        branchPrefix: "sdkAutomation",
        configFilePath: SDK_FILE,
        definition,
      };
    }
    const found = this.#entries.get(sdkName);
    if (found === undefined) {
      throw new InputError(
        `${this.document ? "sdkRepositoryMappings" : "sdks"} has no entry for ${quote(sdkName)}.${didYouMean(sdkName, this.sdkNames) || " Add one."}`,
        this.document?.locateKeys(...this.#entryKeys) ?? { path: SDK_FILE },
      );
    }
    const entry: Entry = typeof found === "string" ? { mainRepository: found } : found;
    const repo = (key: keyof Entry, owner: string | undefined): Repo =>
      parseRepo(entry[key] || entry.mainRepository, owner, this.document?.locateKeys(...this.#entryKeys, sdkName, key));
    const branch = (key: keyof Entry): string | undefined => {
      if (!/^[-/.]|[\0- ~^:?*[\\]|\.\.|@\{|\/[/.]|[/.]$/.test(entry[key] ?? "")) return entry[key] || undefined;
      throw new InputError(
        `${key} is ${quote(entry[key]!)}, which git does not allow in a branch's name.`,
        this.document?.locateKeys(...this.#entryKeys, sdkName, key),
      );
    };
    const main = repo("mainRepository", this.#owner);
    return {
      main,
      mainBranch: branch("mainBranch"),
      integration: repo("integrationRepository", main.owner),
      secondary: repo("secondaryRepository", main.owner),
      secondaryBranch: branch("secondaryBranch") ?? branch("mainBranch"),
      branchPrefix: branch("integrationBranchPrefix") ?? "sdkAutomation",
      configFilePath: entry.configFilePath || "swagger_to_sdk_config.json",
    };
  }
}
