// Works out which forge is meant, and its URLs, from whichever of them the options or the build give.
import type { Host } from "../../base/command/index.ts";
import { InputError } from "../../base/diagnostics/index.ts";
import { resolveUserPath } from "../../base/files/index.ts";
import { isHttp } from "../../repository/git/index.ts";
import type { ForgeKind, HostingOptions } from "./options.ts";

const GITHUB_URL = "https://github.com";
const AZURE_HOST = /^https?:\/\/(dev\.azure\.com|[^/]+\.visualstudio\.com)(\/|$)/i;
/** `scheme://...` or `user@host:...`. A scheme has two letters or more, unlike a Windows drive. */
const REMOTE_URL = /^(\w\w+:\/\/|[\w.-]+@[\w.-]+:)/;

export interface Addresses {
  readonly forge: ForgeKind;
  /** The URL or local folder below which the repositories are. */
  readonly gitPrefix: string;
  /** Clone URLs end in `project/_git/name`, and not in `owner/name.git`. */
  readonly hasAzurePaths: boolean;
  readonly apiUrl: string | undefined;
  /** The URL below which the repositories' pages are. */
  readonly webPrefix: string;
}

export interface ServiceConnection {
  readonly url?: string;
  readonly token?: string;
}

/** Returns the options without trailing slashes on their URLs. Throws if a URL cannot be used. */
export function normalizeUrls(options: HostingOptions): HostingOptions {
  const trim = (url: string | undefined): string | undefined => url?.replace(/(?<=.)\/+$/, "");
  const gitUrl = trim(options.gitUrl);
  const apiUrl = trim(options.apiUrl);
  if ([gitUrl, apiUrl].some((url) => /^https?:\/\/[^/]*@/i.test(url ?? ""))) {
    throw new InputError(
      "A URL must not hold credentials, which would reach logs and scripts. Use GITHUB_TOKEN, SYSTEM_ACCESSTOKEN or a service connection.",
    );
  }
  if (apiUrl !== undefined) requireHttpUrl(apiUrl);
  // gitUrl may also be a folder or an SSH address.
  if (gitUrl && isHttp(gitUrl)) requireHttpUrl(gitUrl);
  return { ...options, gitUrl, apiUrl };
}

function requireHttpUrl(url: string): void {
  if (!isHttp(url) || !URL.canParse(url)) throw new InputError(`${url} is not an http or https URL.`);
}

export function resolveAddresses(
  options: HostingOptions,
  connection: ServiceConnection | undefined,
  host: Host,
): Addresses {
  const forge = options.forge ?? (connection ? "github" : guessForge(options, host));
  const server = chooseServer(forge, options, connection, host);
  if (!server) throw new InputError("The Azure Repos collection is not known. Give its URL with apiUrl (--api-url).");

  const { gitUrl, apiUrl } = options;
  const hasAzurePaths = forge === "azure-repos" && (!gitUrl || AZURE_HOST.test(gitUrl));
  const gitPrefix = REMOTE_URL.test(server) ? server : resolveUserPath(host.cwd, server).replaceAll("\\", "/");
  if (isHttp(server))
    return { forge, gitPrefix, hasAzurePaths, apiUrl: apiUrl ?? toApiUrl(forge, server), webPrefix: server };
  return { forge, gitPrefix, hasAzurePaths, apiUrl, webPrefix: apiUrl ? toServerUrl(forge, apiUrl) : GITHUB_URL };
}

function guessForge({ gitUrl, apiUrl }: HostingOptions, { env, pipeline }: Host): ForgeKind {
  if (AZURE_HOST.test(apiUrl ?? gitUrl ?? "")) return "azure-repos";
  if (pipeline?.repository) return pipeline.repository.forge;
  // Azure DevOps Server can have any host name, so only the token points to it.
  const hasOnlyAzureToken = env.SYSTEM_ACCESSTOKEN && !env.GITHUB_TOKEN;
  const isUnlikeGitHub = apiUrl && !/github|\/api\/v3$/i.test(apiUrl);
  return hasOnlyAzureToken && isUnlikeGitHub ? "azure-repos" : "github";
}

/** The git server: the one in the options, else the enterprise connection's or the build's, else github.com. */
function chooseServer(
  forge: ForgeKind,
  { gitUrl, apiUrl, githubEnterpriseConnection }: HostingOptions,
  connection: ServiceConnection | undefined,
  { pipeline }: Host,
): string | undefined {
  if (gitUrl !== undefined) return gitUrl;
  if (apiUrl !== undefined) return toServerUrl(forge, apiUrl);
  const buildServer = pipeline?.repository?.forge === forge ? pipeline.repository.serverUrl : undefined;
  const server = githubEnterpriseConnection ? connection?.url : buildServer;
  if (server !== undefined) return server.replace(/\/+$/, "");
  return forge === "github" ? GITHUB_URL : undefined;
}

function toServerUrl(forge: ForgeKind, apiUrl: string): string {
  return forge === "github" ? apiUrl.replace(/\/api\/v3$/, "").replace("://api.", "://") : apiUrl;
}

function toApiUrl(forge: ForgeKind, server: string): string {
  if (forge === "azure-repos") return server;
  const isGitHubCloud = /^https:\/\/(github|[^/]+\.ghe)\.com$/i.test(server);
  return isGitHubCloud ? server.replace("://", "://api.") : `${server}/api/v3`;
}
