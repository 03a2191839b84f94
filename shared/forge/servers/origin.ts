import { dirname, resolve } from "node:path";
import { isHttp } from "../../repository/git/index.ts";
import type { HostingOptions } from "./hosting.ts";

/**
 * The server of a checkout's origin. Any other web server has to be named, since it would be sent the token.
 * `folder` is where a relative origin starts.
 */
export function serverOfOrigin(origin: string, folder: string): HostingOptions | undefined {
  const azure = /^https:\/\/(?:[^/@]*@)?(dev\.azure\.com\/[^/]+|[^/]+\.visualstudio\.com)\//i.exec(origin)?.[1];
  if (azure) return { apiUrl: `https://${azure}` };
  if (isHttp(origin)) return /^https:\/\/([^/@]*@)?github\.com\//i.test(origin) ? {} : undefined;
  const prefix = /^(\w\w+:\/\/.*)\/[^/]+\/[^/]+\/?$|^([\w.-]+@[\w.-]+:)/.exec(origin)?.slice(1).find(Boolean);
  if (!prefix) return { gitUrl: dirname(dirname(resolve(folder, origin))) };
  return { gitUrl: prefix, apiUrl: /@github\.com\b(?![.-])/i.test(prefix) ? "https://api.github.com" : undefined };
}
