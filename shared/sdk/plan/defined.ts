// Selection for the SDKs of engsys-sdk.yml.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import { isWithin } from "../../base/files/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { SDK_FILE, type SdkDefinition } from "../config/index.ts";
import type { ReadSpec } from "./spec-checkout.ts";
import type { SpecConfig } from "./spec-config.ts";

type Change = Omit<ReadSpec, "git">;

/** The file itself counts, since it says how the SDK is made. */
export function isInputOf({ spec, watch, output, repository }: SdkDefinition, path: string): boolean {
  return (
    [SDK_FILE, spec, ...watch].some((own) => isWithin(own, path)) &&
    (repository !== undefined || !isWithin(output, path))
  );
}

export function selectDefined(
  name: string,
  definition: SdkDefinition,
  change: Change,
): { configs: SpecConfig[]; skipped: Diagnostic[] } {
  const { spec, watch } = definition;
  const changedFiles = [...change.changedFiles, ...(change.isLocalTry ? change.uncommitted : [])].filter((path) =>
    isInputOf(definition, path),
  );
  if (!existsSync(join(change.spec.folder, spec))) return { configs: [], skipped: [] };
  if (changedFiles.length > 0) return { configs: [{ kind: "spec", path: spec, changedFiles }], skipped: [] };
  return {
    configs: [],
    skipped: [
      {
        message: `Nothing changed in ${listOf([spec, ...watch], "or")}, which would select ${name}.`,
        location: { path: SDK_FILE },
      },
    ],
  };
}

/** A misspelt path would otherwise select nothing, for ever. */
export function missingSpecs(name: string, { spec, watch }: SdkDefinition, { spec: { folder } }: Change): Diagnostic[] {
  return [spec, ...watch]
    .filter((path) => !existsSync(join(folder, path)))
    .map((path) => ({
      message: `${quote(path)}, which ${name} is made from, is not in the checkout.`,
      location: { path: SDK_FILE },
    }));
}
