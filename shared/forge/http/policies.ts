// What @azure/core-rest-pipeline lacks for talking to a forge.
import type { Readable } from "node:stream";
import { type PipelinePolicy, type PipelineResponse, RestError, type RetryStrategy } from "@azure/core-rest-pipeline";
import { errorCode, reasonOf } from "../../base/diagnostics/index.ts";
import type { Span } from "../../base/tracing/index.ts";
import { HttpError } from "./error.ts";
import { isRateLimited, type Pacer, rateLimitWait, requestedWait } from "./rate-limits.ts";
import type { TokenSource } from "./token-source.ts";

export const TIMED_OUT = "ETIMEDOUT";
/** The request cannot have reached the server. */
const NEVER_SENT = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN"];

/** Azure Repos answers a bad token with a sign-in page, or a redirect to one. */
export function isChallenge({ status, headers }: PipelineResponse): boolean {
  return status === 401 || status === 203 || /\/_signin\b/.test(headers.get("location") ?? "");
}

/** Sends the token to one origin only, and renews it once when it is refused. The library's own policy needs Entra tokens. */
export function tokenPolicy(origin: string, source: TokenSource): PipelinePolicy {
  let isRenewed = false;
  return {
    name: "token",
    async sendRequest(request, next) {
      const send = (): Promise<PipelineResponse> => {
        if (source.authorization && new URL(request.url).origin === origin)
          request.headers.set("Authorization", source.authorization);
        return next(request);
      };
      const response = await send();
      if (isRenewed || !isChallenge(response)) return response;
      isRenewed = true;
      source.renewToken();
      return send();
    },
  };
}

export function backoff(baseMs: number, retryCount: number): number {
  return baseMs * 2 ** retryCount * (0.5 + Math.random() / 2);
}

/** Repeats a request that was turned away unread, and one that may have been acted on only if `isRepeatable`. */
export function retryStrategy(
  isRepeatable: boolean,
  baseDelayMs: number,
  deadline: number,
  pacer: Pacer,
): RetryStrategy {
  return {
    name: "safeRetry",
    retry({ response, responseError, retryCount }) {
      let wait: number | undefined;
      if (response && isRateLimited(response)) wait = rateLimitWait(response, retryCount);
      else if (response)
        wait =
          isRepeatable && (response.status >= 500 || response.status === 408)
            ? (requestedWait(response) ?? backoff(baseDelayMs, retryCount))
            : undefined;
      else if (isRepeatable || NEVER_SENT.includes(responseError?.code ?? "")) wait = backoff(baseDelayMs, retryCount);
      if (wait === undefined || Date.now() + wait > deadline) return { skipStrategy: true };
      if (response && isRateLimited(response)) pacer.announce(wait);
      return { retryAfterInMs: wait };
    },
  };
}

/** One try: in a span, within a time limit that also covers the body, which is buffered up to a size limit. */
export function attemptPolicy(parent: Span, signal: AbortSignal, timeoutMs: number, maxBytes: number): PipelinePolicy {
  let attempts = 0;
  return {
    name: "attempt",
    sendRequest(request, next) {
      const { hostname, pathname } = new URL(request.url);
      const attributes = {
        "http.request.method": request.method,
        "server.address": hostname,
        "url.path": pathname,
        "http.request.resend_count": attempts++ || undefined,
      };
      return parent.child(request.method, attributes, async (span) => {
        const attempt = new AbortController();
        const abort = (): void => attempt.abort();
        const timer = setTimeout(abort, timeoutMs);
        signal.addEventListener("abort", abort);
        if (span.traceparent) request.headers.set("traceparent", span.traceparent);
        try {
          signal.throwIfAborted();
          const response = await next({
            ...request,
            abortSignal: attempt.signal,
            streamResponseStatusCodes: new Set([Infinity]),
          });
          span.set({ "http.response.status_code": response.status });
          if (response.status >= 400) span.fail(`HTTP ${response.status}`);
          return { ...response, request, bodyAsText: await readBody(response, maxBytes) };
        } catch (error) {
          if (error instanceof HttpError || signal.aborted) throw error;
          // The retry policy considers only this type.
          throw new RestError(reasonOf(error), { code: attempt.signal.aborted ? TIMED_OUT : errorCode(error) });
        } finally {
          clearTimeout(timer);
          signal.removeEventListener("abort", abort);
        }
      });
    },
  };
}

async function readBody({ readableStreamBody, status }: PipelineResponse, maxBytes: number): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of readableStreamBody as Readable as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > maxBytes)
      throw new HttpError("unexpected-response", `A response is larger than the limit of ${maxBytes} bytes.`, {
        status,
      });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
