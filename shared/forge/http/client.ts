import { setTimeout as sleep } from "node:timers/promises";
import {
  createDefaultHttpClient,
  createEmptyPipeline,
  createHttpHeaders,
  createPipelineRequest,
  type Pipeline,
  type PipelinePolicy,
  type PipelineRequest,
  type PipelineResponse,
  proxyPolicy,
  redirectPolicy,
  retryPolicy,
} from "@azure/core-rest-pipeline";
import { errorCode, reasonOf } from "../../base/diagnostics/index.ts";
import type { Route } from "../servers/index.ts";
import type { Span } from "../../base/tracing/index.ts";
import { HttpError } from "./error.ts";
import { readDetails, toHttpError } from "./failures.ts";
import { attemptPolicy, backoff, retryStrategy, TIMED_OUT, tokenPolicy } from "./policies.ts";
import type { TokenSource } from "./token-source.ts";
import { Pacer } from "./rate-limits.ts";

const MOST_RETRIES = 4;
const MOST_REDIRECTS = 5;
const MOST_PAGES = 1000;

export interface HttpOptions {
  /** The wait before the first retry. Each later one is twice as long. */
  readonly retryDelayMs?: number;
  readonly maxRetries?: number;
  readonly maxRedirects?: number;
  readonly attemptTimeoutMs?: number;
  readonly maxResponseBytes?: number;
  /** The pause after each write, once there have been many. */
  readonly writeIntervalMs?: number;
}

export interface Server extends HttpOptions, Route {
  readonly url: string;
  readonly tokens: TokenSource;
  readonly headers: Readonly<Record<string, string>>;
  /** Gets a message before a long wait. */
  readonly log?: (text: string) => void;
}

/** The context of one call to the API: where it is traced, and what ends it. */
export interface Call {
  readonly span: Span;
  readonly signal: AbortSignal;
  /** The time, in milliseconds since 1970, by which it must have ended, retries and all. */
  readonly deadline: number;
}

export interface Request {
  readonly method: "GET" | "POST" | "PATCH" | "DELETE";
  /** Below the server's URL, or in full. */
  readonly path: string;
  readonly body?: unknown;
  /** Sending the request twice does no harm. Default: true for every method but POST. */
  readonly isRepeatable?: boolean;
  /** The permission that the request takes, to be named if it is refused. */
  readonly permission: string;
}

export interface Response {
  header(name: string): string | undefined;
  /** Parses the body. Throws an HttpError if it is not JSON. */
  json(): unknown;
}

/** The one pipeline of policies through which both forges are reached. It throws only HttpErrors. */
export class HttpClient {
  readonly #transport = createDefaultHttpClient();
  readonly #pacer: Pacer;
  readonly #proxy: PipelinePolicy[];
  readonly #retryDelayMs: number;

  constructor(private readonly server: Server) {
    const { proxy, writeIntervalMs = 0, retryDelayMs = 500 } = server;
    this.#pacer = new Pacer(writeIntervalMs, server.log);
    this.#retryDelayMs = retryDelayMs;
    this.#proxy = createProxyPolicies(proxy);
  }

  async send(request: Request, call: Call): Promise<Response> {
    const url = new URL(/^https?:/.test(request.path) ? request.path : this.server.url + request.path);
    const what = `${request.method} ${url.pathname}`;
    if (url.origin !== new URL(this.server.url).origin)
      throw new HttpError(
        "unexpected-response",
        `The server pointed to another host, ${url.host}, which is not followed.`,
      );
    const response = await this.#sendBeforeDeadline(request, url, call, what);
    const failure = toHttpError(response, what, request.permission);
    if (failure) throw failure;
    return {
      header: (name) => response.headers.get(name),
      json() {
        try {
          return JSON.parse((response.bodyAsText ?? "").replace(/^\ufeff/, "")) as unknown;
        } catch {
          throw new HttpError(
            "unexpected-response",
            `${what} did not get JSON. Check the API URL and the token.`,
            readDetails(response),
          );
        }
      },
    };
  }

  /** The parsed reply. Writes use it too, since a reply that is not JSON did not come from the API. */
  async json(request: Request, call: Call): Promise<unknown> {
    return (await this.send(request, call)).json();
  }

  /** The items of every page, each page fetched when it is reached. `read` gives a page's items and the next one's path. */
  async *items<T>(
    request: Request,
    call: Call,
    read: (response: Response) => { items: readonly T[]; next?: string },
  ): AsyncGenerator<T> {
    let path: string | undefined = request.path;
    for (let page = 0; path !== undefined; page++) {
      if (page === MOST_PAGES)
        throw new HttpError("unexpected-response", `A list is longer than the limit of ${MOST_PAGES} pages.`);
      const { items, next } = read(await this.send({ ...request, path }, call));
      yield* items;
      path = next;
    }
  }

  /** Creates a resource at most once. After a failure that may have created it, or a refusal as a duplicate, looks it up before trying again. */
  async createOnce<T>(create: () => Promise<T>, lookUp: () => Promise<T | undefined>, call: Call): Promise<T> {
    for (let retryCount = 0; ; retryCount++) {
      try {
        return await create();
      } catch (error) {
        if (!(error instanceof HttpError)) throw error;
        const isDuplicate = error.kind === "conflict" || /already exists/i.test(error.serverMessage ?? "");
        if (!error.isAmbiguous && !isDuplicate) throw error;
        await sleep(backoff(this.#retryDelayMs, retryCount));
        const found = await lookUp();
        if (found !== undefined) return found;
        if (isDuplicate || retryCount === MOST_RETRIES || Date.now() > call.deadline) throw error;
      }
    }
  }

  async #sendBeforeDeadline(request: Request, url: URL, call: Call, what: string): Promise<PipelineResponse> {
    const { signal, deadline } = call;
    const ended = new AbortController();
    const end = (): void => ended.abort();
    const timer = setTimeout(end, deadline - Date.now());
    signal.addEventListener("abort", end);
    if (signal.aborted || deadline <= Date.now()) end();

    const pipeline = this.#createPipeline(request, url, { ...call, signal: ended.signal });
    try {
      return await pipeline.sendRequest(this.#transport, this.#createRequest(request, url, ended.signal));
    } catch (error) {
      if (error instanceof HttpError) throw error;
      if (signal.aborted) throw new HttpError("cancelled", `${what} was cancelled.`);
      if (ended.signal.aborted || errorCode(error) === TIMED_OUT)
        throw new HttpError("timeout", `${what} got no answer in time from ${url.host}.`);
      throw new HttpError("network", `${what} could not reach ${url.host}: ${reasonOf(error)}.`);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
    }
  }

  #createPipeline(
    { method, isRepeatable = method !== "POST" }: Request,
    url: URL,
    { span, signal, deadline }: Call,
  ): Pipeline {
    const { tokens, attemptTimeoutMs = 60_000, maxResponseBytes = 16 * 2 ** 20 } = this.server;
    const strategy = retryStrategy(isRepeatable, this.#retryDelayMs, deadline, this.#pacer);
    // Outermost first. The token is added inside the redirect policy, so that each hop is judged by its own host.
    const policies = [
      retryPolicy([strategy], { maxRetries: this.server.maxRetries ?? MOST_RETRIES }),
      redirectPolicy({ maxRetries: this.server.maxRedirects ?? MOST_REDIRECTS }),
      tokenPolicy(url.origin, tokens),
      this.#pacer.policy(signal, deadline),
      attemptPolicy(span, signal, attemptTimeoutMs, maxResponseBytes),
      ...this.#proxy,
    ];
    const pipeline = createEmptyPipeline();
    for (const policy of policies) pipeline.addPolicy(policy);
    return pipeline;
  }

  #createRequest({ method, body }: Request, url: URL, abortSignal: AbortSignal): PipelineRequest {
    return createPipelineRequest({
      url: url.href,
      method,
      headers: createHttpHeaders({
        "User-Agent": "engsys-tasks",
        ...this.server.headers,
        ...(body === undefined ? {} : { "Content-Type": "application/json" }),
      }),
      body: body === undefined ? undefined : JSON.stringify(body),
      abortSignal,
      // The library ignores its own `tlsSettings` behind a proxy.
      requestOverrides: this.server.tls,
      allowInsecureConnection: url.protocol === "http:",
    });
  }
}

function createProxyPolicies(proxy: Route["proxy"]): PipelinePolicy[] {
  if (proxy === "none") return [];
  // Without settings, the policy follows HTTPS_PROXY and NO_PROXY.
  if (!proxy) return [proxyPolicy()];
  const defaultPort = proxy.protocol === "https:" ? 443 : 80;
  return [proxyPolicy({ host: proxy.href, port: Number(proxy.port || defaultPort) }, { customNoProxyList: [] })];
}
