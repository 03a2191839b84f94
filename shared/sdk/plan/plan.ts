import type { Diagnostic } from "../../base/diagnostics/index.ts";
import type { Host } from "../../base/command/index.ts";
import type { Hosting } from "../../forge/servers/index.ts";
import { tryReading } from "../../repository/packages/index.ts";
import { changedConfigs } from "./changed-configs.ts";
import { missingSpecs, selectDefined } from "./defined.ts";
import { pairConfigs } from "./pairing.ts";
import { findExtending } from "./projects.ts";
import { missingSetting, whyNoSdk } from "./reasons.ts";
import { type ReadSpec, readSpecChange, type SpecOptions } from "./spec-checkout.ts";
import { sdksNamedBy, type SpecConfig } from "./spec-config.ts";

export interface ConfigSelection {
  readonly configs: readonly SpecConfig[];
  /** For each config that does not select the SDK, the setting that it lacks. */
  readonly skipped: readonly Diagnostic[];
  /** For each pair of which both select the SDK. */
  readonly duplicated: readonly Diagnostic[];
}

export interface SpecPlan extends Omit<ReadSpec, "git"> {
  /** Configs that could not be read. They fail the run, while the others go on. */
  readonly errors: readonly Diagnostic[];
  select(sdkName: string): ConfigSelection;
  /** For a plan with no jobs: what each changed file or config lacks. */
  whyNothing(): Diagnostic[];
}

/** From a spec checkout to the configs that each SDK is to be generated from. */
export async function planSpecChange(options: SpecOptions, host: Host, hosting: Hosting): Promise<SpecPlan> {
  const { git, ...read } = await readSpecChange(options, host, hosting);
  const { spec, changedFiles, repoConfig } = read;
  const { definitions, sdkNames } = repoConfig;
  const errors: Diagnostic[] = [];
  const known = new Map<string, readonly string[] | undefined>();
  /** Undefined when the config cannot be read. */
  const sdksOf = (config: Pick<SpecConfig, "kind" | "path">): readonly string[] | undefined => {
    if (!known.has(config.path)) {
      const { value, problem } = tryReading(() => sdksNamedBy(config, spec.folder, repoConfig.emitters));
      if (problem) errors.push(problem);
      known.set(config.path, value);
    }
    return known.get(config.path);
  };

  const classicFiles = sdkNames.length > definitions.size || definitions.size === 0 ? changedFiles : [];
  const extending = await findExtending(git, classicFiles);
  const { configs: changed, strays } = changedConfigs(spec.folder, classicFiles, {
    selectsAny: (path) => sdksOf({ kind: "typespec", path })?.length !== 0,
    extending: (path) => extending.get(path) ?? [],
  });
  const candidates = pairConfigs(changed);
  const inPlay = [
    ...new Set(candidates.flatMap(({ typespec, readme }) => [typespec ?? [], readme ?? []].flat())),
  ].filter(sdksOf);
  for (const [name, definition] of definitions) errors.push(...missingSpecs(name, definition, read));

  function select(sdkName: string): ConfigSelection {
    const definition = definitions.get(sdkName);
    if (definition) return { ...selectDefined(sdkName, definition, read), duplicated: [] };
    const selects = (config?: SpecConfig): boolean =>
      config !== undefined && (sdksOf(config)?.includes(sdkName) ?? false);
    const configs = new Set<SpecConfig>();
    const [skipped, duplicated]: [Diagnostic[], Diagnostic[]] = [[], []];
    for (const { typespec, readme } of candidates) {
      const usable = [typespec ?? [], typespec && options.skipOpenApi ? [] : (readme ?? [])].flat();
      const chosen = usable.find(selects);
      if (chosen) configs.add(chosen);
      else skipped.push(...usable.filter(sdksOf).map((config) => missingSetting(config, sdkName, repoConfig)));
      if (selects(typespec) && selects(readme)) {
        duplicated.push({
          message: `Both this project and ${readme!.path} select ${sdkName}. The project is used; remove the entry from the readme.`,
          location: { path: typespec!.path },
        });
      }
    }
    return { configs: [...configs], skipped, duplicated };
  }

  const whyNothing = (): Diagnostic[] => [
    ...[...definitions.keys()].flatMap((name) => select(name).skipped),
    ...inPlay.map((config) => whyNoSdk(config, sdksOf(config)!, repoConfig)),
    ...strays,
  ];
  return { ...read, errors, select, whyNothing };
}

/** One of `of` consecutive parts whose sizes differ by at most one. */
export function batchOf<T>(items: readonly T[], { number, of }: { number: number; of: number }): T[] {
  return items.slice(Math.ceil((items.length * (number - 1)) / of), Math.ceil((items.length * number) / of));
}
