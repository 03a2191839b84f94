import { isAbsolute } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { isFolder, readText, resolveUserPath } from "../../base/files/index.ts";
import { authorizationOf, type Git, gitReaching, isHttp, proxyFor, usableToken } from "../../repository/git/index.ts";
import { type Host, input } from "../../base/command/index.ts";
import type { Repo } from "./repo.ts";

export interface HostingOptions {
  /** A repository is at `PREFIX/owner/name.git`. A local folder works. */
  readonly gitUrl?: string;
  /** The forge's REST root; on Azure Repos, the collection's URL. */
  readonly apiUrl?: string;
  readonly forge?: "github" | "azure-repos";
  /** A file that holds the token, read again when the token is refused. */
  readonly tokenFile?: string;
  readonly githubConnection?: string;
  readonly githubEnterpriseConnection?: string;
}

const connectionHelp =
  "A service connection whose token to use. A step that has one is skipped in a fork's build unless secrets are shared with forks.";

export const HOSTING_INPUTS = {
  gitUrl: input.text({
    flag: "--git-url <prefix>",
    label: "Git URL",
    help: "A repository is at `PREFIX/owner/name.git`; a local folder works. Default: the build's server, or GitHub.",
  }),
  apiUrl: input.text({
    flag: "--api-url <url>",
    label: "API URL",
    help: "The forge's REST root; on Azure Repos, the collection's URL. Default: that of the git server.",
  }),
  forge: input.optionalChoice({
    flag: "--forge <kind>",
    label: "Forge",
    choices: ["github", "azure-repos"],
    help: "Default: the build's, or what the URLs and tokens suggest.",
  }),
  tokenFile: input.text({
    flag: "--token-file <file>",
    label: "Token file",
    help: "A file that holds the token, in place of `GITHUB_TOKEN` or `SYSTEM_ACCESSTOKEN`. It is read again when the token is refused.",
  }),
  githubConnection: { ...input.text({ label: "GitHub connection", help: connectionHelp }), connection: "github" },
  githubEnterpriseConnection: {
    ...input.text({ label: "GitHub Enterprise connection", help: "The same, for GitHub Enterprise Server." }),
    connection: "githubenterprise",
  },
};

export interface Route {
  /** With its credentials. When it is not given, HTTPS_PROXY and NO_PROXY apply. */
  readonly proxy?: URL | "none";
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string; readonly passphrase?: string };
}

const AZURE_HOST = /^https?:\/\/(dev\.azure\.com|[^/]+\.visualstudio\.com)(\/|$)/i;

/** Where the repositories live, and the token for them. */
export class Hosting {
  readonly forge: "github" | "azure-repos";
  /** Undefined when the repositories are local and no API was named. */
  readonly apiUrl: string | undefined;
  readonly #gitPrefix: string;
  readonly #hasAzurePaths: boolean;
  readonly #connectionToken: string | undefined;
  #token: string | undefined;

  constructor(
    private readonly options: HostingOptions,
    private readonly host: Host,
  ) {
    const { env, pipeline, cwd } = host;
    const [gitUrl, apiUrl] = [options.gitUrl, options.apiUrl].map((url) => url?.replace(/(?<=.)\/+$/, ""));
    if ([gitUrl, apiUrl].some((url) => /^https?:\/\/[^/]*@/i.test(url ?? ""))) {
      throw new InputError(
        "A URL must not hold credentials, which would reach logs and scripts. Use GITHUB_TOKEN, SYSTEM_ACCESSTOKEN or a service connection.",
      );
    }
    for (const url of [apiUrl, isHttp(gitUrl) ? gitUrl : undefined]) {
      if (url !== undefined && !(isHttp(url) && URL.canParse(url)))
        throw new InputError(`${url} is not an http or https URL.`);
    }
    const connectionId = options.githubEnterpriseConnection ?? options.githubConnection;
    const connection = connectionId === undefined ? undefined : pipeline?.connection(connectionId);
    if (connection && !connection.token)
      throw new InputError(
        "The service connection gives no token. Use one with a personal access token or OAuth, or map a token to GITHUB_TOKEN.",
      );
    this.#connectionToken = connection?.token;

    const onlyAzureToken = Boolean(
      env.SYSTEM_ACCESSTOKEN && !env.GITHUB_TOKEN && apiUrl && !/github|\/api\/v3$/i.test(apiUrl),
    );
    const guess = AZURE_HOST.test(apiUrl ?? gitUrl ?? "")
      ? "azure-repos"
      : (pipeline?.repository?.forge ?? (onlyAzureToken ? "azure-repos" : "github"));
    this.forge = options.forge ?? (connection ? "github" : guess);
    const ownServer = options.githubEnterpriseConnection
      ? connection?.url
      : pipeline?.repository?.forge === this.forge
        ? pipeline.repository.serverUrl
        : undefined;
    const server =
      gitUrl ??
      (apiUrl && this.#serverOfApi(apiUrl)) ??
      ownServer?.replace(/\/+$/, "") ??
      (this.forge === "github" ? "https://github.com" : undefined);
    if (!server) throw new InputError("The Azure Repos collection is not known. Give its URL with apiUrl (--api-url).");

    this.#gitPrefix = /^(\w\w+:\/\/|[\w.-]+@[\w.-]+:)/.test(server)
      ? server
      : resolveUserPath(cwd, server).replaceAll("\\", "/");
    this.#hasAzurePaths = this.forge === "azure-repos" && (!gitUrl || AZURE_HOST.test(gitUrl));
    this.apiUrl = apiUrl ?? (isHttp(server) ? this.#apiOfServer(server) : undefined);
    this.renewToken();
  }

  get token(): string | undefined {
    return this.#token;
  }

  /** Each forge has its own sources, so that one's token is never sent to the other. */
  renewToken(): void {
    const { env, pipeline, cwd, secrets } = this.host;
    const { tokenFile } = this.options;
    const ambient =
      this.forge === "github"
        ? (this.#connectionToken ?? env.GITHUB_TOKEN)
        : env.SYSTEM_ACCESSTOKEN || pipeline?.jobToken;
    this.#token = usableToken(tokenFile ? readText(resolveUserPath(cwd, tokenFile)) : ambient);
    secrets.add(this.#token);
  }

  get authorization(): string | undefined {
    return this.#token && authorizationOf(this.#token, this.forge, "rest", this.host);
  }

  /** Gives the API's URL, once it is sure that pull requests can be reached. */
  requireApi(needsToken: boolean): string {
    if (!this.apiUrl)
      throw new InputError(
        "Pull requests need the forge's API, which does not follow from this gitUrl. Give it with apiUrl (--api-url).",
      );
    if (needsToken && !this.#token) {
      const sources =
        this.forge === "github" ? "Set GITHUB_TOKEN, or give the task a githubConnection" : "Set SYSTEM_ACCESSTOKEN";
      throw new InputError(
        `There is no token. ${sources}. A fork's build gets no secrets unless the pipeline shares them.`,
      );
    }
    return this.apiUrl;
  }

  cloneUrl({ owner, name }: Repo): string {
    const encode = isHttp(this.#gitPrefix) ? encodeURIComponent : String;
    const separator = this.#gitPrefix.endsWith(":") ? "" : "/";
    const url = `${this.#gitPrefix}${separator}${encode(owner)}/${this.#hasAzurePaths ? `_git/${encode(name)}` : `${encode(name)}.git`}`;
    return isAbsolute(url) && !isFolder(url) && isFolder(url.slice(0, -4)) ? url.slice(0, -4) : url;
  }

  /** The repository's page. With local repositories, it is where the forge would have it. */
  webUrl({ owner, name }: Repo): string {
    const server = isHttp(this.#gitPrefix)
      ? this.#gitPrefix
      : this.apiUrl
        ? this.#serverOfApi(this.apiUrl)
        : "https://github.com";
    return `${server}/${encodeURIComponent(owner)}/${this.forge === "azure-repos" ? "_git/" : ""}${encodeURIComponent(name)}`;
  }

  /** How the REST client is to reach a URL. */
  routeTo(url: string): Route {
    const { env, pipeline } = this.host;
    const { caFile, clientCertificate: own } = pipeline?.network() ?? {};
    const read = (path: string | undefined): string | undefined => path && readText(path);
    const isDirect = (env.NO_PROXY || env.no_proxy || "").split(",").some((item) => item.trim() === "*");
    const isBypassed = pipeline?.network().proxy !== undefined;
    return {
      proxy: isDirect ? "none" : (proxyFor(url, this.host) ?? (isBypassed ? "none" : undefined)),
      tls: {
        ca: read(caFile),
        cert: read(own?.file),
        key: read(own?.keyFile ?? own?.file),
        passphrase: own?.passphrase,
      },
    };
  }

  git(folder: string): Git {
    const server = { url: `${this.#gitPrefix}/`, forge: this.forge, token: this.#token };
    return gitReaching([server], folder, this.host, this.host.cancellation());
  }

  #serverOfApi(api: string): string {
    return this.forge === "github" ? api.replace(/\/api\/v3$/, "").replace("://api.", "://") : api;
  }

  #apiOfServer(server: string): string {
    if (this.forge !== "github") return server;
    return /^https:\/\/(github|[^/]+\.ghe)\.com$/i.test(server) ? server.replace("://", "://api.") : `${server}/api/v3`;
  }
}
