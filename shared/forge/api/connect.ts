import type { Hosting } from "../servers/index.ts";
import { HttpClient, type HttpOptions, type Server } from "../http/index.ts";
import { AzureRepos } from "./azure-repos.ts";
import type { Forge } from "./forge.ts";
import { GitHub } from "./github.ts";

/** The second header asks for a 401 in place of a redirect to the sign-in page. */
const AZURE_HEADERS = { Accept: "application/json", "X-TFS-FedAuthRedirect": "Suppress" };
/** The version is pinned because later ones drop merge_commit_sha. */
const GITHUB_HEADERS = { Accept: "application/vnd.github+json", "X-GitHub-Api-Version": "2022-11-28" };

export function connectForge(
  hosting: Hosting,
  requiresToken: boolean,
  options: HttpOptions & Pick<Server, "log"> = {},
): Forge {
  const url = hosting.requireApi(requiresToken);
  const server = { url, tokens: hosting, ...hosting.routeTo(url) };
  if (hosting.forge === "azure-repos")
    return new AzureRepos(new HttpClient({ ...server, headers: AZURE_HEADERS, ...options }), hosting);
  return new GitHub(new HttpClient({ ...server, headers: GITHUB_HEADERS, writeIntervalMs: 1000, ...options }), hosting);
}
