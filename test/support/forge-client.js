import assert from "node:assert/strict";
import { libraryHost } from "../../shared/base/command/index.ts";
import { NO_SPAN } from "../../shared/base/tracing/index.ts";
import { connectForge } from "../../shared/forge/api/index.ts";
import { Hosting } from "../../shared/forge/servers/index.ts";
import { forgeServer, TOKEN } from "./forge-server.js";

export const newCall = (more) => ({
  span: NO_SPAN,
  signal: new AbortController().signal,
  deadline: Date.now() + 30_000,
  ...more,
});

/** A stand-in for a forge's REST API, and the product's client for it. No git is run: every branch exists. */
export async function startForge(kind) {
  const server = await forgeServer(kind);
  server.tip = (repo, branch) => `tip of ${branch} in ${repo}`;
  const apiUrl = kind === "github" ? `${server.url}/api/v3` : server.url;
  const env = { GITHUB_TOKEN: TOKEN, SYSTEM_ACCESSTOKEN: TOKEN, NO_PROXY: "*" };
  const hosting = new Hosting({ forge: kind, apiUrl }, libraryHost({ env }));
  assert.equal(hosting.apiUrl, apiUrl, "requests go only to the stand-in");
  return { server, hosting, forge: connectForge(hosting, true, { retryDelayMs: 0, writeIntervalMs: 0 }) };
}

/** Gives each test of a suite a fresh forge, as the fields of the returned object. */
export function useForge(kind) {
  const current = {};
  beforeEach(async () => Object.assign(current, await startForge(kind)));
  afterEach(() => current.server.close());
  return current;
}

/** Answers the next request whose "METHOD /path" matches with `fault`: a reply, or a function like those of FAULTS. */
export function interceptOnce(server, pattern, fault) {
  const usual = server.intercept;
  server.intercept = (request, carryOut) => {
    if (!pattern.test(`${request.method} ${request.url.pathname}`)) return usual(request, carryOut);
    server.intercept = usual;
    return typeof fault === "function" ? fault(request, carryOut) : fault;
  };
}
