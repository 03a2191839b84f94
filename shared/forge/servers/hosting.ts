import { isAbsolute } from "node:path";
import { InputError } from "../../base/diagnostics/index.ts";
import { isFolder, readText, resolveUserPath } from "../../base/files/index.ts";
import { authorizationOf, type Git, gitReaching, isHttp, proxyFor, usableToken } from "../../repository/git/index.ts";
import type { Host } from "../../base/command/index.ts";
import { type Addresses, normalizeUrls, resolveAddresses, type ServiceConnection } from "./addresses.ts";
import type { ForgeKind, HostingOptions } from "./options.ts";
import type { Repo } from "./repo.ts";

export interface Route {
  /** The proxy's URL includes its credentials. When it is not given, HTTPS_PROXY and NO_PROXY apply. */
  readonly proxy?: URL | "none";
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string; readonly passphrase?: string };
}

/** Where the repositories live, and the token for them. */
export class Hosting {
  readonly forge: ForgeKind;
  /** Undefined when the repositories are local and no API was named. */
  readonly apiUrl: string | undefined;
  readonly #addresses: Addresses;
  readonly #connectionToken: string | undefined;
  readonly #tokenFile: string | undefined;
  #token: string | undefined;

  constructor(
    givenOptions: HostingOptions,
    private readonly host: Host,
  ) {
    const options = normalizeUrls(givenOptions);
    const connection = findConnection(options, host);
    this.#addresses = resolveAddresses(options, connection, host);
    this.forge = this.#addresses.forge;
    this.apiUrl = this.#addresses.apiUrl;
    this.#connectionToken = connection?.token;
    this.#tokenFile = options.tokenFile;
    this.renewToken();
  }

  get token(): string | undefined {
    return this.#token;
  }

  /** Reads the token again. Each forge has its own sources, so that one's token is never sent to the other. */
  renewToken(): void {
    const { env, pipeline, cwd, secrets } = this.host;
    const ambient =
      this.forge === "github"
        ? (this.#connectionToken ?? env.GITHUB_TOKEN)
        : env.SYSTEM_ACCESSTOKEN || pipeline?.jobToken;
    this.#token = usableToken(this.#tokenFile ? readText(resolveUserPath(cwd, this.#tokenFile)) : ambient);
    secrets.add(this.#token);
  }

  get authorization(): string | undefined {
    return this.#token && authorizationOf(this.#token, this.forge, "rest", this.host);
  }

  /** Returns the API's URL. Throws if there is none, or if a token is required and missing. */
  requireApi(requiresToken: boolean): string {
    if (!this.apiUrl)
      throw new InputError(
        "Pull requests need the forge's API, which does not follow from this gitUrl. Give it with apiUrl (--api-url).",
      );
    if (requiresToken && !this.#token) {
      const sources =
        this.forge === "github" ? "Set GITHUB_TOKEN, or give the task a githubConnection" : "Set SYSTEM_ACCESSTOKEN";
      throw new InputError(
        `There is no token. ${sources}. A fork's build gets no secrets unless the pipeline shares them.`,
      );
    }
    return this.apiUrl;
  }

  cloneUrl({ owner, name }: Repo): string {
    const { gitPrefix, hasAzurePaths } = this.#addresses;
    const encode = isHttp(gitPrefix) ? encodeURIComponent : String;
    // The prefix `git@host:` takes no slash.
    const ownerUrl = `${gitPrefix}${gitPrefix.endsWith(":") ? "" : "/"}${encode(owner)}`;
    const url = hasAzurePaths ? `${ownerUrl}/_git/${encode(name)}` : `${ownerUrl}/${encode(name)}.git`;
    // A local repository may be an ordinary checkout, whose folder has no suffix.
    const checkout = url.slice(0, -".git".length);
    return isAbsolute(url) && !isFolder(url) && isFolder(checkout) ? checkout : url;
  }

  /** The repository's page. With local repositories, it is where the forge would have it. */
  webUrl({ owner, name }: Repo): string {
    const infix = this.forge === "azure-repos" ? "_git/" : "";
    return `${this.#addresses.webPrefix}/${encodeURIComponent(owner)}/${infix}${encodeURIComponent(name)}`;
  }

  /** How the REST client is to reach a URL. */
  routeTo(url: string): Route {
    return findRoute(url, this.host);
  }

  /** Git in a folder, set up to reach the repositories with the token. */
  git(folder: string): Git {
    const server = { url: `${this.#addresses.gitPrefix}/`, forge: this.forge, token: this.#token };
    return gitReaching([server], folder, this.host, this.host.cancellation());
  }
}

function findConnection(options: HostingOptions, { pipeline }: Host): ServiceConnection | undefined {
  const id = options.githubEnterpriseConnection ?? options.githubConnection;
  const connection = id === undefined ? undefined : pipeline?.connection(id);
  if (connection && !connection.token)
    throw new InputError(
      "The service connection gives no token. Use one with a personal access token or OAuth, or map a token to GITHUB_TOKEN.",
    );
  return connection;
}

function chooseProxy(url: string, host: Host): Route["proxy"] {
  const noProxy = host.env.NO_PROXY || host.env.no_proxy || "";
  if (noProxy.split(",").some((item) => item.trim() === "*")) return "none";
  if (!host.pipeline?.network().proxy) return undefined;
  // A URL that bypasses the agent's proxy must not fall back to HTTPS_PROXY.
  return proxyFor(url, host) ?? "none";
}

/** How the agent itself would reach a URL. */
export function findRoute(url: string, host: Host): Route {
  const { caFile, clientCertificate } = host.pipeline?.network() ?? {};
  const read = (path: string | undefined): string | undefined => path && readText(path);
  return {
    proxy: chooseProxy(url, host),
    tls: {
      ca: read(caFile),
      cert: read(clientCertificate?.file),
      key: read(clientCertificate?.keyFile ?? clientCertificate?.file),
      passphrase: clientCertificate?.passphrase,
    },
  };
}
