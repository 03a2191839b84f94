import type { Hosting } from "../servers/index.ts";
import { HttpClient, type HttpOptions, type Server } from "../http/index.ts";
import { AzureRepos } from "./azure-repos.ts";
import type { Forge } from "./forge.ts";
import { GitHub } from "./github.ts";

export function connectForge(
  hosting: Hosting,
  needsToken: boolean,
  options: HttpOptions & Pick<Server, "tell"> = {},
): Forge {
  const { forge } = hosting;
  const url = hosting.requireApi(needsToken);
  const server = { url, tokens: hosting, ...hosting.routeTo(url) };
  if (forge === "azure-repos") {
    return new AzureRepos(
      new HttpClient({
        ...server,
        headers: { Accept: "application/json", "X-TFS-FedAuthRedirect": "Suppress" },
        ...options,
      }),
      hosting,
    );
  }
  return new GitHub(
    new HttpClient({
      ...server,
      // Later versions drop merge_commit_sha.
      headers: { Accept: "application/vnd.github+json", "X-GitHub-Api-Version": "2022-11-28" },
      writeIntervalMs: 1000,
      ...options,
    }),
    hosting,
  );
}
