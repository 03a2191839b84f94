// The build bundles this file apart, so that a run which asks nothing loads no HTTP client.
// That bundle has its own copy of the error classes, which is why a failure is returned and not thrown.
import { EngsysError } from "../../base/diagnostics/index.ts";
import { NO_SPAN } from "../../base/tracing/index.ts";
import type { Answer } from "../../repository/git/index.ts";
import { HttpClient } from "../http/index.ts";
import type { Route } from "../servers/index.ts";

export type Get = (url: string, deadline: number) => Promise<Answer<unknown>>;

/** Gives a function that gets JSON with the job's token. Each call is one request, with no retry or redirect. */
export function connect(url: string, jobToken: string, route: Route): Get {
  const tokens = { authorization: `Bearer ${jobToken}`, renewToken: () => undefined };
  const client = new HttpClient({
    url,
    tokens,
    headers: { Accept: "application/json" },
    maxRetries: 0,
    maxRedirects: 0,
    ...route,
  });
  return async (path, deadline) => {
    try {
      const call = { span: NO_SPAN, signal: new AbortController().signal, deadline };
      return { value: await client.json({ method: "GET", path, permission: '"View builds"' }, call) };
    } catch (error) {
      if (error instanceof EngsysError) return { problem: error.message };
      throw error;
    }
  };
}
