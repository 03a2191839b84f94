import { dirname, resolve } from "node:path";
import { isHttp } from "../../repository/git/index.ts";
import type { HostingOptions } from "./options.ts";

const AZURE_ORIGIN = /^https:\/\/(?:[^/@]*@)?(dev\.azure\.com\/[^/]+|[^/]+\.visualstudio\.com)\//i;
const GITHUB_ORIGIN = /^https:\/\/([^/@]*@)?github\.com\//i;
/** Captures what comes before `/owner/name`. */
const URL_ORIGIN = /^(\w\w+:\/\/.*)\/[^/]+\/[^/]+\/?$/;
/** Captures the `user@host:` of SSH's short form. */
const SCP_ORIGIN = /^([\w.-]+@[\w.-]+:)/;

/**
 * Returns the options that name the server of a checkout's origin. A relative origin starts at `folder`.
 * Returns undefined for a web server other than github.com and Azure DevOps: it would be sent the token, so the user must name it.
 */
export function inferServer(origin: string, folder: string): HostingOptions | undefined {
  const collection = AZURE_ORIGIN.exec(origin)?.[1];
  if (collection) return { apiUrl: `https://${collection}` };
  if (GITHUB_ORIGIN.test(origin)) return {};
  if (isHttp(origin)) return undefined;
  const prefix = (URL_ORIGIN.exec(origin) ?? SCP_ORIGIN.exec(origin))?.[1];
  if (!prefix) return { gitUrl: dirname(dirname(resolve(folder, origin))) };
  return { gitUrl: prefix, apiUrl: /@github\.com\b(?![.-])/i.test(prefix) ? "https://api.github.com" : undefined };
}
