// Selection for the SDKs of engsys-sdk.yml.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Diagnostic } from "../../base/diagnostics/index.ts";
import { listOf, quote } from "../../base/text/index.ts";
import { SDK_FILE, type SdkDefinition } from "../config/index.ts";
import type { SdkInputs } from "./sdk-inputs.ts";
import type { ReadSpec } from "./spec-checkout.ts";
import type { SpecConfig } from "./spec-config.ts";

type ChangedSpec = Omit<ReadSpec, "git">;

/** Whether an SDK's commands run on all of the change's files, and not on the default branch's. */
export function runsFromChange({ isLocalTry, sdksFromChange }: ChangedSpec, sdkName: string): boolean {
  return isLocalTry || sdksFromChange.has(sdkName);
}

/** The files that differ from the base, and that the run may use. */
export function listChangedFiles({ isLocalTry, changedFiles, uncommitted }: ChangedSpec): string[] {
  return [...new Set(isLocalTry ? [...changedFiles, ...uncommitted] : changedFiles)];
}

export function selectDefined(
  name: string,
  inputs: SdkInputs,
  change: ChangedSpec,
): { configs: SpecConfig[]; skipped: Diagnostic[] } {
  const { spec, watch } = inputs.definition;
  if (!existsSync(join(change.spec.folder, spec))) return { configs: [], skipped: [] };
  const files = listChangedFiles(change);
  // A change to the generated files themselves is a release, which brings its new version with it.
  const isRelease = files.some((path) => inputs.isGenerated(path));
  const isSetUp = (path: string): boolean => inputs.isTool(path) || (inputs.isInOutput(path) && !isRelease);
  const usesSetUp = change.spec.isMerged || runsFromChange(change, name);
  const changedFiles = files.filter((path) => inputs.isInput(path) || (usesSetUp && isSetUp(path)));
  if (changedFiles.length > 0 || change.isManualRelease)
    return { configs: [{ kind: "spec", path: spec, changedFiles }], skipped: [] };
  const message = `Nothing changed in ${listOf([spec, ...watch], "or")}, which would select ${name}.`;
  return { configs: [], skipped: [{ message, location: { path: SDK_FILE } }] };
}

/** Reports the paths of a definition that do not exist. A misspelt one would otherwise never select the SDK. */
export function reportMissingInputs(name: string, { spec, watch }: SdkDefinition, change: ChangedSpec): Diagnostic[] {
  const isPassedOver = change.isSdkFilePassedOver && !runsFromChange(change, name);
  const hint = isPassedOver
    ? ` The default branch's ${SDK_FILE} is used until this change is merged; with "runFrom: change" there, the change's own would be.`
    : "";
  return [spec, ...watch]
    .filter((path) => !existsSync(join(change.spec.folder, path)))
    .map((path) => ({
      message: `${quote(path)}, which ${name} is made from, is not in the checkout.${hint}`,
      location: { path: SDK_FILE },
    }));
}
