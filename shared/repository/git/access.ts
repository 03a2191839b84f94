import type { Host } from "../../base/command/index.ts";
import { Git } from "./git.ts";
import { isHttp } from "./urls.ts";

/** git asks a credential helper for the passphrase of a client certificate's key. */
const PASSPHRASE_HELPER =
  '!f() { if grep -qx protocol=cert; then printf "password=%s\\n" "$ENGSYS_KEY_PASSWORD"; fi; }; f';

/** A git server, and the token that it takes. */
export interface Server {
  /** The settings apply to every repository below this URL. */
  readonly url: string;
  readonly forge: "github" | "azure-repos";
  readonly token?: string;
}

/** A fork's build gets no secrets, and their macros stay as they were written. */
export function usableToken(text: string | undefined): string | undefined {
  return text?.trim() && !text.trim().startsWith("$(") ? text.trim() : undefined;
}

/** The value of the Authorization header, which from then on is masked. */
export function authorizationOf(token: string, forge: Server["forge"], use: "git" | "rest", host: Host): string {
  // Azure DevOps takes a personal access token only as Basic.
  const isBearer =
    forge === "github" ? use === "rest" : token === host.pipeline?.jobToken || /^eyJ[\w-]*\./.test(token);
  const basic = Buffer.from(`x-access-token:${token}`).toString("base64");
  for (const secret of [token, basic]) host.secrets.add(secret);
  return isBearer ? `Bearer ${token}` : `Basic ${basic}`;
}

/** The agent's proxy, with its credentials, unless this URL bypasses it. */
export function proxyFor(url: string, { pipeline }: Host): URL | undefined {
  const proxy = pipeline?.network().proxy;
  if (!proxy || proxy.bypass.some((pattern) => new RegExp(pattern, "i").test(url))) return undefined;
  const { username = "", password = "" } = proxy;
  return Object.assign(
    new URL(proxy.url),
    username ? { username: encodeURIComponent(username), password: encodeURIComponent(password) } : {},
  );
}

type Setting = [key: string, value: string];

function settingsForServer({ url, forge, token }: Server, host: Host): Setting[] {
  const settings: Setting[] = [];
  const { caFile, clientCertificate: certificate } = host.pipeline?.network() ?? {};
  const proxy = proxyFor(url, host);
  if (token) {
    const header = authorizationOf(token, forge, "git", host);
    // The empty header drops any that a checkout has stored. After a redirect, git would send ours to the new host.
    settings.push(["extraHeader", ""], ["extraHeader", `Authorization: ${header}`], ["followRedirects", "false"]);
  }
  if (proxy) settings.push(["proxy", proxy.href]);
  if (caFile) settings.push(["sslCAInfo", caFile]);
  if (certificate) settings.push(["sslCert", certificate.file]);
  if (certificate?.keyFile) settings.push(["sslKey", certificate.keyFile]);
  if (certificate?.passphrase) settings.push(["sslCertPasswordProtected", "true"]);
  return settings.map(([key, value]) => [`http.${url}.${key}`, value]);
}

/** Git that can reach some servers. A token travels in its environment: not in a URL, an argument or a file. */
export function gitReaching(servers: readonly Server[], folder: string, host: Host, signal?: AbortSignal): Git {
  const certificate = host.pipeline?.network().clientCertificate;
  const settings = servers.filter(({ url }) => isHttp(url)).flatMap((server) => settingsForServer(server, host));
  if (certificate?.passphrase) settings.push(["credential.helper", PASSPHRASE_HELPER]);
  settings.push(["http.lowSpeedLimit", "1"], ["http.lowSpeedTime", "300"]);

  const first = Number(host.env.GIT_CONFIG_COUNT ?? 0);
  const env: Record<string, string> = { GIT_CONFIG_COUNT: String(first + settings.length) };
  if (certificate?.passphrase) env.ENGSYS_KEY_PASSWORD = certificate.passphrase;
  for (const [i, [key, value]] of settings.entries()) {
    env[`GIT_CONFIG_KEY_${first + i}`] = key;
    env[`GIT_CONFIG_VALUE_${first + i}`] = value;
  }
  return new Git(folder, { ...host.env, ...env }, signal);
}

/** Git that can fetch from the build's own repository, though the default checkout keeps no credentials. */
export function gitOfBuild(folder: string, host: Host): Git {
  const { env, pipeline } = host;
  const { forge = "github", serverUrl, url } = pipeline?.repository ?? {};
  const token = usableToken(forge === "github" ? env.GITHUB_TOKEN : env.SYSTEM_ACCESSTOKEN || pipeline?.jobToken);
  // An organization may be reached under two host names.
  const servers = [serverUrl, url].flatMap((each) =>
    each ? { url: each.replace(/\/\/[^/]*@/, "//"), forge, token } : [],
  );
  return gitReaching(servers, folder, host);
}
