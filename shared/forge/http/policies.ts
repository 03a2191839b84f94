// What @azure/core-rest-pipeline lacks for talking to a forge.
import type { Readable } from "node:stream";
import {
  type PipelinePolicy,
  type PipelineResponse,
  RestError,
  type RetryInformation,
  type RetryStrategy,
} from "@azure/core-rest-pipeline";
import { errorCode, reasonOf } from "../../base/diagnostics/index.ts";
import type { Span } from "../../base/tracing/index.ts";
import { HttpError } from "./error.ts";
import { isRateLimited, type Pacer, rateLimitWait, requestedWait } from "./rate-limits.ts";
import type { TokenSource } from "./token-source.ts";

export const TIMED_OUT = "ETIMEDOUT";
/** With these error codes, the request cannot have reached the server. */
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

/** An exponential wait, shortened at random by up to half so that clients do not retry together. */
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
  /** The wait before the next attempt, or undefined if there must be none. */
  const chooseWait = ({ response, responseError, retryCount }: RetryInformation): number | undefined => {
    if (!response) {
      const isSafe = isRepeatable || NEVER_SENT.includes(responseError?.code ?? "");
      return isSafe ? backoff(baseDelayMs, retryCount) : undefined;
    }
    if (isRateLimited(response)) return rateLimitWait(response, retryCount);
    const isTransient = response.status >= 500 || response.status === 408;
    if (!isTransient || !isRepeatable) return undefined;
    return requestedWait(response) ?? backoff(baseDelayMs, retryCount);
  };
  return {
    name: "safeRetry",
    retry(last) {
      const wait = chooseWait(last);
      if (wait === undefined || Date.now() + wait > deadline) return { skipStrategy: true };
      if (last.response && isRateLimited(last.response)) pacer.announce(wait);
      return { retryAfterInMs: wait };
    },
  };
}

/** Runs each attempt in a span of its own, and reads its body. The time limit covers the body too. */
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
        "http.request.resend_count": attempts || undefined,
      };
      attempts++;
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
            // Infinity stands for every status. A streamed body can be cut off at the limit.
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
    size += chunk.length;
    if (size > maxBytes)
      throw new HttpError("unexpected-response", `A response is larger than the limit of ${maxBytes} bytes.`, {
        status,
      });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
