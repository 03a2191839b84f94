import type { Diagnostic } from "../../base/diagnostics/index.ts";
import type { Host } from "../../base/command/index.ts";
import type { Hosting } from "../../forge/servers/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { findChangedConfigs } from "./changed-configs.ts";
import { reportMissingInputs, selectDefined } from "./defined.ts";
import type { SpecOptions } from "./options.ts";
import { type Candidate, pairConfigs } from "./pairing.ts";
import { findExtending } from "./projects.ts";
import { explainNoSdk, explainSkip } from "./reasons.ts";
import type { SpecRepoConfig } from "./repo-config.ts";
import { SdkInputs } from "./sdk-inputs.ts";
import { type ReadSpec, readSpecChange } from "./spec-checkout.ts";
import { sdksNamedBy, type SpecConfig } from "./spec-config.ts";

export interface ConfigSelection {
  readonly configs: readonly SpecConfig[];
  /** For each config that does not select the SDK, the setting that it lacks. */
  readonly skipped: readonly Diagnostic[];
  /** A warning for each project whose paired readme selects the SDK too. */
  readonly duplicated: readonly Diagnostic[];
}

export interface SpecPlan extends Omit<ReadSpec, "git"> {
  /** Configs that could not be read. They fail the run, while the others go on. */
  readonly errors: readonly Diagnostic[];
  /** For each SDK of engsys-sdk.yml, what it is made from. */
  readonly inputs: ReadonlyMap<string, SdkInputs>;
  select(sdkName: string): ConfigSelection;
  /** For a plan with no jobs: what each changed file or config lacks. */
  whyNothing(): Diagnostic[];
}

/** Reads which SDKs a config names. Returns undefined when the config cannot be read. */
type ReadSdkNames = (config: Pick<SpecConfig, "kind" | "path">) => readonly string[] | undefined;

/** Finds the configs that each SDK is to be generated from, for the change in a spec checkout. */
export async function planSpecChange(options: SpecOptions, host: Host, hosting: Hosting): Promise<SpecPlan> {
  const { git, ...change } = await readSpecChange(options, host, hosting);
  const { spec, repoConfig } = change;
  const { definitions, sdkNames } = repoConfig;
  const errors: Diagnostic[] = [];
  const readSdkNames = createSdkNameReader(spec.folder, repoConfig, errors);

  // The SDKs of engsys-sdk.yml are selected by paths, and not by readme.md or tspconfig.yaml.
  const hasOnlyDefinitions = definitions.size > 0 && definitions.size === sdkNames.length;
  const files = hasOnlyDefinitions ? [] : change.changedFiles;
  const extending = await findExtending(git, files);
  const { configs, unmatched } = findChangedConfigs(spec.folder, files, {
    selectsAny: (path) => readSdkNames({ kind: "typespec", path })?.length !== 0,
    extending: (path) => extending.get(path) ?? [],
  });
  const candidates = pairConfigs(configs);

  // Every candidate is read now, so that `errors` is complete whichever SDK is asked for.
  const namesByConfig = new Map<SpecConfig, readonly string[]>();
  for (const config of candidates.flatMap(listConfigs)) {
    const names = readSdkNames(config);
    if (names) namesByConfig.set(config, names);
  }
  for (const [name, definition] of definitions) errors.push(...reportMissingInputs(name, definition, change));
  const inputs = new Map(Array.from(definitions, ([name, each]) => [name, new SdkInputs(each, spec.folder)]));

  const select = (sdkName: string): ConfigSelection => {
    const own = inputs.get(sdkName);
    if (own) return { ...selectDefined(sdkName, own, change), duplicated: [] };
    return selectCandidates(sdkName, candidates, namesByConfig, repoConfig, options);
  };
  const whyNothing = (): Diagnostic[] => [
    ...[...definitions.keys()].flatMap((name) => select(name).skipped),
    ...Array.from(namesByConfig, ([config, names]) => explainNoSdk(config, names, repoConfig)),
    ...unmatched,
  ];
  return { ...change, errors, inputs, select, whyNothing };
}

/** The reader reads each config once, and adds to `errors` if it cannot. */
function createSdkNameReader(root: string, { emitters }: SpecRepoConfig, errors: Diagnostic[]): ReadSdkNames {
  const known = new Map<string, readonly string[] | undefined>();
  return (config) => {
    if (!known.has(config.path)) {
      const { value, problem } = tryReading(() => sdksNamedBy(config, root, emitters));
      if (problem) errors.push(problem);
      known.set(config.path, value);
    }
    return known.get(config.path);
  };
}

/** The project comes first, because it is preferred. */
function listConfigs({ typespec, readme }: Candidate): SpecConfig[] {
  return [typespec, readme].filter((config) => config !== undefined);
}

/** `namesByConfig` lacks the configs that could not be read. */
function selectCandidates(
  sdkName: string,
  candidates: readonly Candidate[],
  namesByConfig: ReadonlyMap<SpecConfig, readonly string[]>,
  repoConfig: SpecRepoConfig,
  { skipOpenApi }: SpecOptions,
): ConfigSelection {
  const namesSdk = (config: SpecConfig): boolean => namesByConfig.get(config)?.includes(sdkName) === true;
  const configs = new Set<SpecConfig>();
  const skipped: Diagnostic[] = [];
  const duplicated: Diagnostic[] = [];
  for (const { typespec, readme } of candidates) {
    const usable = typespec && skipOpenApi ? [typespec] : listConfigs({ typespec, readme });
    const chosen = usable.find(namesSdk);
    if (chosen) {
      configs.add(chosen);
    } else {
      const readable = usable.filter((config) => namesByConfig.has(config));
      skipped.push(...readable.map((config) => explainSkip(config, sdkName, repoConfig)));
    }
    if (typespec && readme && namesSdk(typespec) && namesSdk(readme)) {
      duplicated.push({
        message: `Both this project and ${readme.path} select ${sdkName}. The project is used; remove the entry from the readme.`,
        location: { path: typespec.path },
      });
    }
  }
  return { configs: [...configs], skipped, duplicated };
}

/** Splits items into `of` consecutive batches whose sizes differ by at most one, and returns batch `number`, counted from 1. */
export function batchOf<T>(items: readonly T[], { number, of }: { number: number; of: number }): T[] {
  return items.slice(Math.ceil((items.length * (number - 1)) / of), Math.ceil((items.length * number) / of));
}
