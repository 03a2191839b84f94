import { InputError } from "../../base/diagnostics/index.ts";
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
  const { apiUrl: url, forge } = hosting;
  if (!url)
    throw new InputError(
      "Pull requests need the forge's API, which does not follow from this gitUrl. Give it with apiUrl (--api-url).",
    );
  if (needsToken && !hosting.token) {
    const sources =
      forge === "github" ? "Set GITHUB_TOKEN, or give the task a githubConnection" : "Set SYSTEM_ACCESSTOKEN";
    throw new InputError(
      `There is no token. ${sources}. A fork's build gets no secrets unless the pipeline shares them.`,
    );
  }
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
