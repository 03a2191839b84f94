import { setTimeout as sleep } from "node:timers/promises";
import type { PipelinePolicy, PipelineResponse } from "@azure/core-rest-pipeline";
import { HttpError } from "./error.ts";

const QUIET_WAIT_MS = 2000;
/** GitHub asks for a minute's wait when a secondary rate limit names no time. */
const SECONDARY_LIMIT_MS = 60_000;
/** GitHub asks for a pause between writes in bulk; a handful needs none. */
const WRITES_BEFORE_PACING = 20;

export function isRateLimited({ status, headers, bodyAsText }: PipelineResponse): boolean {
  if (status !== 403) return status === 429;
  return (
    headers.has("retry-after") ||
    headers.get("x-ratelimit-remaining") === "0" ||
    /rate limit|abuse detection/i.test(bodyAsText ?? "")
  );
}

/** How long a response tells us to wait before the next request, if it does. */
export function requestedWait({ headers }: PipelineResponse): number | undefined {
  const wait = parseWait(headers);
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

/** NaN when the headers give no time, or one that cannot be read. */
function parseWait(headers: PipelineResponse["headers"]): number {
  // Times in headers are by the server's clock.
  const now = Date.parse(headers.get("date") ?? "") || Date.now();
  const retryAfter = headers.get("retry-after");
  if (retryAfter) {
    const isSeconds = /^\d+(\.\d+)?$/.test(retryAfter);
    return isSeconds ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - now;
  }
  if (headers.get("x-ratelimit-remaining") !== "0") return NaN;
  return Number(headers.get("x-ratelimit-reset")) * 1000 - now;
}

export function runAgainIn(waitMs = SECONDARY_LIMIT_MS): string {
  return `The rate limit is used up. Run this again in ${Math.ceil(waitMs / 60_000)} min.`;
}

export function rateLimitWait(response: PipelineResponse, retryCount: number): number {
  return requestedWait(response) ?? SECONDARY_LIMIT_MS * 2 ** retryCount;
}

/** Spaces out all of a client's calls. */
export class Pacer {
  #notBefore = 0;
  #writes = 0;

  constructor(
    private readonly writeIntervalMs: number,
    private readonly log?: (text: string) => void,
  ) {}

  /** Logs a long wait, which would otherwise look like a hang. */
  announce(waitMs: number): void {
    if (waitMs > QUIET_WAIT_MS) this.log?.(`The rate limit is used up. Waiting ${Math.ceil(waitMs / 1000)} s.`);
  }

  policy(signal: AbortSignal, deadline: number): PipelinePolicy {
    return {
      name: "pacing",
      sendRequest: async (request, next) => {
        const wait = this.#notBefore - Date.now();
        if (wait > 0 && this.#notBefore > deadline) throw new HttpError("rate-limit", runAgainIn(wait));
        this.announce(wait);
        if (wait > 0) await sleep(wait, undefined, { signal });
        const response = await next(request);
        this.#delayNextCall(request.method !== "GET", response);
        return response;
      },
    };
  }

  #delayNextCall(wasWrite: boolean, response: PipelineResponse): void {
    if (wasWrite) this.#writes++;
    const pause = wasWrite && this.#writes >= WRITES_BEFORE_PACING ? this.writeIntervalMs : 0;
    // A success can say that it was the last call allowed. A failure's wait is left to the retry policy.
    const requested = response.status < 300 ? requestedWait(response) : undefined;
    this.#notBefore = Date.now() + Math.max(pause, requested ?? 0);
  }
}
