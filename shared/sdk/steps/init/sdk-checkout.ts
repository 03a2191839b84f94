import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../base/diagnostics/index.ts";
import { parseDocument, readText, resolveUserPath, tidyRelativePath } from "../../../base/files/index.ts";
import { quote } from "../../../base/text/index.ts";
import { readSdkConfig } from "../../config/index.ts";
import { CheckoutSnapshots } from "../run/checkout-snapshots.ts";
import type { StepOptions } from "../run/options.ts";
import type { SdkCheckout } from "../run/run-state.ts";
import {
  type CheckoutRequest,
  cloneFromSpec,
  cloneSdk,
  findCloneFolder,
  isOurClone,
  refreshClone,
} from "./sdk-clone.ts";
import { adoptCheckout } from "./user-checkout.ts";

/**
 * Gets the SDK repository ready: a checkout that the user has, or else a clone of our own.
 * `sameRepoCommit` is set for an SDK that lives in the spec's repository.
 */
export async function checkOutSdk(
  request: CheckoutRequest,
  options: StepOptions,
  sameRepoCommit: string | undefined,
): Promise<SdkCheckout> {
  const { run, mapping, tempFolder } = request;
  const { definition, branchPrefix } = mapping;
  const configPath = checkConfigPath(options.sdkConfigPath ?? mapping.configFilePath);
  const readConfigText = (root: string): string =>
    definition ? "" : readText(join(root, configPath), { shownAs: configPath });
  const readCloneDir = (root: string): string =>
    definition ? "" : readSdkConfig(parseDocument(readConfigText(root), configPath)).cloneDir;

  const cloneFolder = findCloneFolder(request);
  const userFolder = findUserCheckout(run.host.cwd, options, cloneFolder);
  let root: string;
  if (userFolder) root = await adoptCheckout(request, userFolder);
  else if (sameRepoCommit) root = await cloneFromSpec(request, cloneFolder, sameRepoCommit);
  else if (isOurClone(cloneFolder)) root = await refreshClone(request, cloneFolder);
  else root = await cloneSdk(request, readCloneDir);

  const { git } = new CheckoutSnapshots(root, tempFolder, run.host);
  const baseCommit = await git.text(["rev-parse", "HEAD"]);
  const configText = readConfigText(root);
  return { root, isOurClone: !userFolder, baseCommit, branchPrefix, configPath, configText, definition };
}

function checkConfigPath(path: string): string {
  const tidy = tidyRelativePath(path);
  if (!tidy) throw new InputError(`The SDK config ${quote(path)} must be a path inside the SDK repository.`);
  return tidy;
}

/** The checkout that the user named, or whatever the user has put where our clone would go. */
function findUserCheckout(cwd: string, { sdkFolder }: StepOptions, cloneFolder: string): string | undefined {
  if (sdkFolder) return resolveUserPath(cwd, sdkFolder);
  const isOccupied = existsSync(cloneFolder) && !isOurClone(cloneFolder) && readdirSync(cloneFolder).length > 0;
  return isOccupied ? cloneFolder : undefined;
}
