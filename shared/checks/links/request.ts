// One request about a link. It carries no token, cookie or password, and goes only to a public address.
import type { LookupAddress } from "node:dns";
import type { Agent, IncomingMessage, RequestOptions } from "node:http";
import type { BlockList } from "node:net";
import type { Host } from "../../base/command/index.ts";
import { errorCode } from "../../base/diagnostics/index.ts";
import { readBytes } from "../../base/files/index.ts";
import { proxyFor } from "../../repository/git/index.ts";
import load from "./load-libraries.cts";

/** This machine, private networks, link-local addresses, and all else that is not on the public internet. */
const PRIVATE_NETWORKS = [
  ...["0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12"],
  ...["192.0.0.0/24", "192.168.0.0/16", "198.18.0.0/15", "224.0.0.0/3"],
  // Azure's own services answer every virtual machine at this public address.
  "168.63.129.16/32",
  ...["::/96", "64:ff9b::/96", "64:ff9b:1::/48", "2002::/16", "fc00::/7", "fe80::/9", "ff00::/8"],
];

let privateNetworks: BlockList | undefined;

export function isPrivateAddress(address: string): boolean {
  const { BlockList, isIPv6 } = load.net();
  const family = (text: string): "ipv4" | "ipv6" => (isIPv6(text) ? "ipv6" : "ipv4");
  if (!privateNetworks) {
    privateNetworks = new BlockList();
    for (const [start = "", bits] of PRIVATE_NETWORKS.map((network) => network.split("/")))
      privateNetworks.addSubnet(start, Number(bits), family(start));
  }
  return privateNetworks.check(address, family(address));
}

export class PrivateAddress extends Error {}
export class NoSuchHost extends Error {}

export interface Reply {
  readonly status: number;
  readonly location?: string;
  readonly retryAfter?: string;
}

export interface RequestSettings {
  readonly host: Host;
  readonly timeoutMs: number;
  readonly privateHosts: readonly string[];
}

/** Throws PrivateAddress, NoSuchHost, or the network's own error. The body is never read. */
export async function request(url: URL, method: "HEAD" | "GET", settings: RequestSettings): Promise<Reply> {
  const { host, timeoutMs } = settings;
  const proxy = findProxy(url, host);
  const addresses = await findAddresses(url, settings, proxy !== undefined);
  const caFile = host.pipeline?.network().caFile;
  const options: RequestOptions & { ca?: Buffer } = {
    method,
    headers: { "User-Agent": "engsys-tasks link check", Accept: "text/html,*/*" },
    signal: AbortSignal.timeout(timeoutMs),
    ca: caFile ? readBytes(caFile) : undefined,
    agent: proxy ? createProxyAgent(url, proxy) : false,
    // Connecting to the addresses that were checked keeps a second answer of the name server from changing them.
    lookup: (_, { all }, done) =>
      all ? done(null, addresses) : done(null, addresses[0]!.address, addresses[0]!.family),
  };
  const anonymous = Object.assign(new URL(url), { username: "", password: "" });
  const transport = url.protocol === "https:" ? load.https() : load.http();
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    transport.request(anonymous, options, resolve).on("error", reject).end();
  });
  response.destroy();
  return {
    status: response.statusCode ?? 0,
    location: response.headers.location,
    retryAfter: response.headers["retry-after"],
  };
}

async function findAddresses(url: URL, { privateHosts }: RequestSettings, hasProxy: boolean): Promise<LookupAddress[]> {
  const name = url.hostname.replace(/^\[|\]$/g, "");
  const isAllowed = privateHosts.some((each) => [name, url.host].includes(each.toLowerCase()));
  if (isAllowed && hasProxy) return [];
  const addresses = await load
    .dns()
    .promises.lookup(name, { all: true })
    .catch((error: unknown) => {
      // Behind a proxy, the agent's own name server may know no outside name.
      throw errorCode(error) === "ENOTFOUND" && !hasProxy ? new NoSuchHost(name) : error;
    });
  if (!isAllowed && addresses.some(({ address }) => isPrivateAddress(address))) throw new PrivateAddress(name);
  return addresses;
}

/** The agent's proxy, or else that of HTTPS_PROXY or HTTP_PROXY, unless NO_PROXY has the host. */
function findProxy(url: URL, host: Host): URL | undefined {
  if (host.pipeline?.network().proxy) return proxyFor(url.href, host);
  const variable = (name: string): string => host.env[name.toUpperCase()] ?? host.env[name] ?? "";
  const isExempt = variable("no_proxy")
    .split(/[\s,]+/)
    .some((each) => each === "*" || `.${url.hostname}`.endsWith(`.${each.replace(/^\*?\./, "")}`));
  const proxy = variable(`${url.protocol.slice(0, -1)}_proxy`);
  return isExempt || !URL.canParse(proxy) ? undefined : new URL(proxy);
}

function createProxyAgent({ protocol }: URL, proxy: URL): Agent {
  return protocol === "https:"
    ? new (load.httpsProxy().HttpsProxyAgent)(proxy)
    : new (load.httpProxy().HttpProxyAgent)(proxy);
}
