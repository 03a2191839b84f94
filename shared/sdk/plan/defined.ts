// Selection for the SDKs of engsys-sdk.yml.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import { isWithin } from "../../base/files/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { SDK_FILE, type SdkDefinition } from "../config/index.ts";
import type { ReadSpec } from "./spec-checkout.ts";
import type { SpecConfig } from "./spec-config.ts";

type ChangedSpec = Omit<ReadSpec, "git">;

/** Whether a change to a file regenerates an SDK. engsys-sdk.yml counts, since it says how the SDK is made. */
export function isSdkInput({ spec, watch, output, repository }: SdkDefinition, path: string): boolean {
  const isOwnOutput = repository === undefined && isWithin(output, path);
  return !isOwnOutput && [SDK_FILE, spec, ...watch].some((input) => isWithin(input, path));
}

export function selectDefined(
  name: string,
  definition: SdkDefinition,
  change: ChangedSpec,
): { configs: SpecConfig[]; skipped: Diagnostic[] } {
  const { spec, watch } = definition;
  if (!existsSync(join(change.spec.folder, spec))) return { configs: [], skipped: [] };
  const files = change.isLocalTry ? [...change.changedFiles, ...change.uncommitted] : change.changedFiles;
  const changedFiles = files.filter((path) => isSdkInput(definition, path));
  if (changedFiles.length > 0) return { configs: [{ kind: "spec", path: spec, changedFiles }], skipped: [] };
  const message = `Nothing changed in ${listOf([spec, ...watch], "or")}, which would select ${name}.`;
  return { configs: [], skipped: [{ message, location: { path: SDK_FILE } }] };
}

/** Reports the paths of a definition that do not exist. A misspelt one would otherwise never select the SDK. */
export function reportMissingInputs(name: string, { spec, watch }: SdkDefinition, folder: string): Diagnostic[] {
  return [spec, ...watch]
    .filter((path) => !existsSync(join(folder, path)))
    .map((path) => ({
      message: `${quote(path)}, which ${name} is made from, is not in the checkout.`,
      location: { path: SDK_FILE },
    }));
}
