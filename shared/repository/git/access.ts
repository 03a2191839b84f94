import type { Host } from "../../base/command/index.ts";
import { Git } from "./git.ts";

/** A git server, and the token that it takes. */
export interface Server {
  /** The settings apply to every repository below this URL. */
  readonly url: string;
  readonly forge: "github" | "azure-repos";
  readonly token?: string;
}

export const isHttp = (url: string | undefined): url is string => /^https?:\/\//i.test(url ?? "");

/** A fork's build gets no secrets, and their macros stay as they were written. */
export function usableToken(text: string | undefined): string | undefined {
  return text?.trim() && !text.trim().startsWith("$(") ? text.trim() : undefined;
}

export function basicCredentials(token: string): string {
  return Buffer.from(`x-access-token:${token}`).toString("base64");
}

/** The agent's proxy, with its credentials, unless this URL bypasses it. */
export function proxyFor(url: string, { pipeline }: Host): URL | undefined {
  const proxy = pipeline?.proxy;
  if (!proxy || proxy.bypass.some((pattern) => new RegExp(pattern, "i").test(url))) return undefined;
  const { username = "", password = "" } = proxy;
  return Object.assign(
    new URL(proxy.url),
    username ? { username: encodeURIComponent(username), password: encodeURIComponent(password) } : {},
  );
}

/** Git that can reach some servers. A token travels in its environment: not in a URL, an argument or a file. */
export function gitReaching(servers: readonly Server[], folder: string, host: Host, signal?: AbortSignal): Git {
  const settings: [string, string][] = [];
  for (const { url, forge, token } of servers.filter((server) => isHttp(server.url))) {
    const scope = `http.${url}`;
    const proxy = proxyFor(url, host);
    if (token) {
      for (const secret of [token, basicCredentials(token)]) host.secrets.add(secret);
      const header = forge === "github" ? `Basic ${basicCredentials(token)}` : `Bearer ${token}`;
      // The empty header drops any that a checkout has stored. After a redirect, git would send ours to the new host.
      settings.push(
        [`${scope}.extraHeader`, ""],
        [`${scope}.extraHeader`, `Authorization: ${header}`],
        [`${scope}.followRedirects`, "false"],
      );
    }
    if (proxy) settings.push([`${scope}.proxy`, proxy.href]);
  }
  settings.push(["http.lowSpeedLimit", "1"], ["http.lowSpeedTime", "300"]);

  const first = Number(host.env.GIT_CONFIG_COUNT ?? 0);
  const env: Record<string, string> = { GIT_CONFIG_COUNT: String(first + settings.length) };
  for (const [i, [key, value]] of settings.entries())
    Object.assign(env, { [`GIT_CONFIG_KEY_${first + i}`]: key, [`GIT_CONFIG_VALUE_${first + i}`]: value });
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
