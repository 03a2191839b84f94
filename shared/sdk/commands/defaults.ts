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
  const sdkName = options.sdkName || findOnlySdk(folder);
  const server = (options.gitUrl ?? options.apiUrl) ? {} : await findOriginServer(folder, host);
  return { ...options, ...server, specFolder: folder, sdkName };
}

function findOnlySdk(folder: string): string | undefined {
  const names = [...readSdkFile(readDocument(join(folder, SDK_FILE), { shownAs: SDK_FILE })).keys()];
  return names.length === 1 ? names[0] : undefined;
}

async function findOriginServer(folder: string, { env }: Host): Promise<HostingOptions> {
  const origin = await readOrigin(new Git(folder, env));
  if (!origin) return {};
  const server = inferServer(origin, folder);
  if (server) return server;
  throw new InputError(
    "The origin is not on github.com or Azure DevOps Services. Name its server with gitUrl (--git-url), which is then sent the token.",
  );
}
