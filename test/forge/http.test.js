import assert from "node:assert/strict";
import { HttpClient } from "../../shared/forge/http/index.ts";
import { requestedWait } from "../../shared/forge/http/rate-limits.ts";
import { NO_SPAN } from "../../shared/base/tracing/index.ts";
import { serve } from "../support/http-server.js";

describe("the HTTP pipeline", () => {
  const servers = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));

  /** A server that gives these replies in turn, and then 200s. */
  async function scripted(replies, options) {
    const seen = [];
    const server = await serve((request) => {
      const reply = replies[seen.push(request) - 1] ?? { json: {} };
      return typeof reply === "function" ? reply(request) : reply;
    });
    servers.push(server);
    const tokens = { authorization: "Bearer first", renewToken: () => (tokens.authorization = "Bearer second") };
    const client = new HttpClient({ url: server.url, tokens, headers: {}, retryDelayMs: 1, ...options });
    const call = (more) => ({
      span: NO_SPAN,
      signal: new AbortController().signal,
      deadline: Date.now() + 30_000,
      ...more,
    });
    return {
      url: server.url,
      seen,
      client,
      call,
      send: (method = "GET", more) => client.send({ method, path: "/x", permission: '"Things: write"' }, call(more)),
    };
  }

  it("renews the token once on a challenge, and keeps the new one", async () => {
    const { send, seen } = await scripted([{ status: 401 }, { json: {} }, { status: 203 }, { status: 203 }]);
    await send();
    await assert.rejects(send(), { name: "HttpError", kind: "authentication", status: 203 });
    assert.deepEqual(
      seen.map(({ headers }) => headers.authorization),
      ["first", "second", "second", "second"].map((token) => `Bearer ${token}`),
    );
  });

  it("repeats a GET, but a POST only when it was turned away", async () => {
    const get = await scripted([{ status: 503 }, (request) => request.drop()]);
    await get.send();
    const post = await scripted([
      { status: 429, headers: { "retry-after": "0" } },
      { status: 500, headers: { "x-github-request-id": "R1" }, json: { message: "Oops" } },
    ]);
    await assert.rejects(post.send("POST"), { kind: "server", status: 500, requestId: "R1", serverMessage: "Oops" });
    assert.deepEqual([get.seen.length, post.seen.length], [3, 2]);
  });

  it("reads each host's way of saying how long to wait", () => {
    const wait = (headers) =>
      requestedWait({ headers: new Headers({ date: new Date(1e12).toUTCString(), ...headers }) });
    assert.deepEqual(
      [
        wait({ "retry-after": "3" }),
        wait({ "retry-after": new Date(1e12 + 5000).toUTCString() }),
        wait({ "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1000000007" }),
        wait({ "x-ratelimit-remaining": "9" }),
      ],
      [3000, 5000, 7000, undefined],
    );
  });

  it("gives up at once on a wait past the deadline", async () => {
    const { send, seen } = await scripted([
      { status: 403, json: { message: "You have exceeded a secondary rate limit" } },
    ]);
    await assert.rejects(send(), { kind: "rate-limit" });
    assert.equal(seen.length, 1);
  });

  it("takes Retry-After on a success to delay the next call, not to repeat this one", async () => {
    const { send, seen } = await scripted([{ json: {}, headers: { "retry-after": "3600" } }]);
    await send();
    await assert.rejects(send("GET", { deadline: Date.now() + 200 }), {
      kind: "rate-limit",
      message: /again in 60 min/,
    });
    assert.equal(seen.length, 1);
  });

  it("says that it waits, when the last call allowed has succeeded", async () => {
    const controller = new AbortController();
    const headers = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": String(Math.floor(Date.now() / 1000) + 20) };
    const { send } = await scripted([{ json: {}, headers }], { log: (text) => controller.abort(text) });
    await send();
    await assert.rejects(send("GET", { signal: controller.signal }), { kind: "cancelled" });
    assert.match(controller.signal.reason, /The rate limit is used up\. Waiting \d+ s/);
  });

  it("times out a body that stalls, and stops on cancellation", async () => {
    const stall = ({ outgoing }) => void outgoing.write("{");
    await assert.rejects((await scripted([stall], { attemptTimeoutMs: 100 })).send("POST"), { kind: "timeout" });
    const controller = new AbortController();
    await assert.rejects((await scripted([() => controller.abort()])).send("GET", { signal: controller.signal }), {
      kind: "cancelled",
    });
  });

  it("limits a body, and parses it only when asked", async () => {
    const { send } = await scripted([{ body: "x".repeat(101) }, { body: "<html>" }], { maxResponseBytes: 100 });
    await assert.rejects(send(), /larger than the limit/);
    const response = await send();
    assert.throws(() => response.json(), { kind: "unexpected-response" });
  });

  it("follows a redirect on its own host with the token, and none to another", async () => {
    const other = await scripted([]);
    const { send, seen } = await scripted([
      { status: 307, headers: { location: "/moved" } },
      { status: 302, headers: { location: other.url } },
    ]);
    await assert.rejects(send(), { kind: "unexpected-response" });
    assert.deepEqual([seen[1].url.pathname, seen[1].headers.authorization, other.seen], ["/moved", "Bearer first", []]);
  });

  it("pages lazily, and never to another host", async () => {
    const other = await scripted([]);
    const { client, call, seen } = await scripted([
      { json: { items: [1], next: "/2" } },
      { json: { items: [2], next: other.url } },
    ]);
    const items = client.items({ method: "GET", path: "/1" }, call(), (response) => response.json());
    assert.deepEqual([(await items.next()).value, seen.length, (await items.next()).value], [1, 1, 2]);
    await assert.rejects(items.next(), /another host/);
  });

  it("goes through a proxy, with its credentials", async () => {
    const proxy = await scripted([]);
    const { send, seen, url } = await scripted([], { proxy: new URL(proxy.url.replace("//", "//me:p%25%40ss@")) });
    await send();
    assert.deepEqual(
      [seen, proxy.seen[0].url.href, proxy.seen[0].headers["proxy-authorization"]],
      [[], `${url}/x`, `Basic ${btoa("me:p%@ss")}`],
    );
  });
});
