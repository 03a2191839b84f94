import { join } from "node:path";
import type { Host } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { isFile, readDocument, resolveUserPath } from "../../base/files/index.ts";
import { type HostingOptions, inferServer } from "../../forge/servers/index.ts";
import { Git } from "../../repository/git/index.ts";
import { readSdkFile, SDK_FILE } from "../config/index.ts";
import { CONFIG_FILE, readOrigin, type SpecOptions } from "../plan/index.ts";

/** In a terminal, a repository that has only engsys-sdk.yml needs no flags: its one SDK is meant, on its origin's server. */
export async function withDefaults<T extends SpecOptions & HostingOptions & { sdkName?: string }>(
  options: T,
  host: Host,
): Promise<T> {
  const folder = resolveUserPath(host.cwd, options.specFolder ?? ".");
  if (host.pipeline || !isFile(join(folder, SDK_FILE)) || isFile(join(folder, CONFIG_FILE))) return options;
  const names = options.sdkName
    ? []
    : [...readSdkFile(readDocument(join(folder, SDK_FILE), { shownAs: SDK_FILE })).keys()];
  const origin = (options.gitUrl ?? options.apiUrl) ? undefined : await readOrigin(new Git(folder, host.env));
  const server = origin ? inferServer(origin, folder) : {};
  if (!server)
    throw new InputError(
      "The origin is not on github.com or Azure DevOps Services. Name its server with gitUrl (--git-url), which is then sent the token.",
    );
  return { ...options, ...server, specFolder: folder, sdkName: names.length === 1 ? names[0] : options.sdkName };
}
