import { type Diagnostic, InputError } from "../../base/diagnostics/index.ts";
import type { Host } from "../../base/command/index.ts";
import type { Hosting } from "../../forge/servers/index.ts";
import { listOf } from "../../base/text/index.ts";
import { changedConfigs } from "./changed-configs.ts";
import { pairConfigs } from "./pairing.ts";
import type { SpecRepoConfig } from "./repo-config.ts";
import { readSpecChange, type SpecChange, type SpecOptions } from "./spec-checkout.ts";
import { sdksNamedBy, type SpecConfig } from "./spec-config.ts";

export interface ConfigSelection {
  readonly configs: readonly SpecConfig[];
  /** For each config that does not select the SDK, the setting that it lacks. */
  readonly skipped: readonly Diagnostic[];
  /** For each pair of which both select the SDK. */
  readonly duplicated: readonly Diagnostic[];
}

export interface SpecPlan {
  readonly spec: SpecChange;
  readonly repoConfig: SpecRepoConfig;
  readonly changedFiles: readonly string[];
  /** Configs that could not be read. They fail the run, while the others go on. */
  readonly errors: readonly Diagnostic[];
  select(sdkName: string): ConfigSelection;
}

/** From a spec checkout to the configs that each SDK is to be generated from. */
export async function planSpecChange(options: SpecOptions, host: Host, hosting: Hosting): Promise<SpecPlan> {
  const { spec, files, repoConfig } = await readSpecChange(options, host, hosting);
  const candidates = pairConfigs(changedConfigs(spec.folder, files));
  const errors: Diagnostic[] = [];
  const sdks = new Map<SpecConfig, readonly string[]>();
  for (const config of new Set(candidates.flatMap(({ typespec, readme }) => [typespec ?? [], readme ?? []].flat()))) {
    try {
      sdks.set(config, sdksNamedBy(config, spec.folder, repoConfig.emitters));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(error.diagnostic);
    }
  }

  function select(sdkName: string): ConfigSelection {
    const selects = (config?: SpecConfig): boolean =>
      config !== undefined && (sdks.get(config)?.includes(sdkName) ?? false);
    const configs = new Set<SpecConfig>();
    const [skipped, duplicated]: [Diagnostic[], Diagnostic[]] = [[], []];
    for (const { typespec, readme } of candidates) {
      const usable = [typespec ?? [], typespec && options.skipOpenApi ? [] : (readme ?? [])].flat();
      const chosen = usable.find(selects);
      if (chosen) configs.add(chosen);
      else
        skipped.push(
          ...usable.filter((config) => sdks.has(config)).map((config) => missingSetting(config, sdkName, repoConfig)),
        );
      if (selects(typespec) && selects(readme)) {
        duplicated.push({
          message: `Both this project and ${readme!.path} select ${sdkName}. The project is used; remove the entry from the readme.`,
          location: { path: typespec!.path },
        });
      }
    }
    return { configs: [...configs], skipped, duplicated };
  }
  return { spec, repoConfig, changedFiles: files, errors, select };
}

/** One of `of` consecutive parts whose sizes differ by at most one. */
export function batchOf<T>(items: readonly T[], { number, of }: { number: number; of: number }): T[] {
  return items.slice(Math.ceil((items.length * (number - 1)) / of), Math.ceil((items.length * number) / of));
}

function missingSetting({ kind, path }: SpecConfig, sdkName: string, { emitters }: SpecRepoConfig): Diagnostic {
  const wanted = [...emitters].filter(([, sdk]) => sdk === sdkName).map(([emitter]) => `"${emitter}"`);
  const lack =
    kind === "readme"
      ? `its swagger-to-sdk block has no "- repo: ${sdkName}"`
      : wanted.length > 0
        ? `its "options" has no ${listOf(wanted, "or")}`
        : `typespecEmitterToSdkRepositoryMapping has no emitter for ${sdkName}`;
  return { message: `Skipped, because ${lack}.`, location: { path } };
}
