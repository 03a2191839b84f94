import assert from "node:assert/strict";
import { HttpClient, HttpError } from "../../shared/forge/http/index.ts";
import { NO_SPAN } from "../../shared/base/tracing/index.ts";
import { newCall } from "../support/forge-client.js";
import { serve } from "../support/http-server.js";

describe("the HTTP pipeline", () => {
  const servers = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));

  /** A server that gives these replies in turn, and then 200s. */
  async function scripted(replies, options) {
    const seen = [];
    const server = await serve((request) => {
      const reply = replies[seen.length] ?? { json: {} };
      seen.push(request);
      return typeof reply === "function" ? reply(request) : reply;
    });
    servers.push(server);
    const tokens = { authorization: "Bearer first", renewToken: () => (tokens.authorization = "Bearer second") };
    const client = new HttpClient({ url: server.url, tokens, headers: {}, retryDelayMs: 0, ...options });
    return {
      url: server.url,
      seen,
      client,
      send: (method = "GET", more) => client.send({ method, path: "/x", permission: '"Things: write"' }, newCall(more)),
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

  it("takes a redirect to the sign-in page for a refused token", async () => {
    const signIn = { status: 302, headers: { location: "/_signin?x" } };
    await assert.rejects((await scripted([signIn, signIn])).send("POST"), {
      kind: "authentication",
      message: "POST /x got HTTP 302. The token is missing, wrong or expired.",
    });
  });

  it("sends no Authorization header when there is no token", async () => {
    const { send, seen } = await scripted([], { tokens: {} });
    await send();
    assert.equal(seen[0].headers.authorization, undefined);
  });

  it("sends a body as JSON, with the server's headers", async () => {
    const { client, seen } = await scripted([], { headers: { "X-Own": "yes" } });
    await client.send({ method: "PATCH", path: "/x", body: { a: 1 } }, newCall());
    const [{ headers, bytes }] = seen;
    assert.equal(String(bytes), '{"a":1}');
    assert.equal(headers["content-type"], "application/json");
    assert.equal(headers["user-agent"], "engsys-tasks");
    assert.equal(headers["x-own"], "yes");
  });

  it("sends no content type without a body", async () => {
    const { send, seen } = await scripted([]);
    await send();
    assert.equal(seen[0].headers["content-type"], undefined);
  });

  it("repeats a GET after a server error and a dropped connection", async () => {
    const { send, seen } = await scripted([{ status: 503 }, (request) => request.drop()]);
    await send();
    assert.equal(seen.length, 3);
  });

  it("gives up after the fifth attempt", async () => {
    const { send, seen } = await scripted(Array(5).fill({ status: 503 }));
    await assert.rejects(send(), { kind: "server" });
    assert.equal(seen.length, 5);
  });

  it("repeats a POST only when it was turned away", async () => {
    const { send, seen } = await scripted([
      { status: 429, headers: { "retry-after": "0" } },
      { status: 500, headers: { "x-github-request-id": "R1" }, json: { message: "Oops" } },
    ]);
    await assert.rejects(send("POST"), { kind: "server", status: 500, requestId: "R1", serverMessage: "Oops" });
    assert.equal(seen.length, 2);
  });

  it("names the host that dropped a connection", async () => {
    const { send } = await scripted([(request) => request.drop()]);
    await assert.rejects(send("POST"), { kind: "network", message: /^POST \/x could not reach 127\.0\.0\.1:\d+: \w/ });
  });

  const particulars = ["plain", { message: "worded" }, { field: "head", code: "invalid" }];
  const failures = {
    "a redirect": [
      { status: 300 },
      "unexpected-response",
      " It is a redirect that is not followed: to another host, or of a write.",
    ],
    "a bad request": [{ status: 400, json: {} }, "invalid", ""],
    "a refusal": [{ status: 403 }, "permission", ' The token needs the permission "Things: write".'],
    "GitHub's accepted permissions": [
      { status: 403, headers: { "x-accepted-github-permissions": "a=b" } },
      "permission",
      ' The token needs the permission "Things: write" (a=b).',
    ],
    "Azure Repos' refusal": [
      { status: 400, json: { message: "TF401027" } },
      "permission",
      ' The token needs the permission "Things: write". The server said: TF401027',
    ],
    "a missing thing": [
      { status: 404 },
      "not-found",
      ' Either it does not exist, or the token lacks the permission "Things: write".',
    ],
    "the server's timeout": [{ status: 408, headers: { activityid: "A" } }, "timeout", " (request A)"],
    "a conflict": [{ status: 409, headers: { "x-vss-e2eid": "E" } }, "conflict", " (request E)"],
    "GitHub's particulars": [
      { status: 422, json: { message: "Bad", errors: particulars } },
      "invalid",
      " The server said: Bad: plain: worded: head invalid",
    ],
    "particulars alone": [{ status: 422, json: { errors: ["plain"] } }, "invalid", " The server said: plain"],
    "500 characters of a long message": [
      { status: 499, json: { message: "m".repeat(501) } },
      "invalid",
      ` The server said: ${"m".repeat(500)}`,
    ],
  };
  for (const [name, [reply, kind, advice]] of Object.entries(failures))
    it(`reports ${name}`, async () => {
      const { send } = await scripted([reply]);
      await assert.rejects(send("POST"), { kind, message: `POST /x got HTTP ${reply.status}.${advice}` });
    });

  it("traces each attempt, and tells the server its span", async () => {
    const { send, seen } = await scripted([{ status: 400 }, { status: 500 }]);
    const spans = [];
    function child(name, attributes, run) {
      const record = { name, ...attributes };
      spans.push(record);
      const set = (more) => Object.assign(record, more);
      return run({ ...NO_SPAN, traceparent: `span ${spans.length}`, set, fail: (failure) => set({ failure }) });
    }
    await assert.rejects(send("GET", { span: { child } }));
    await send("GET", { span: { child } });
    const common = { name: "GET", "http.request.method": "GET", "server.address": "127.0.0.1", "url.path": "/x" };
    const attempt = (status, resends) => ({
      ...common,
      "http.response.status_code": status,
      "http.request.resend_count": resends,
    });
    assert.deepEqual(spans, [
      { ...attempt(400), failure: "HTTP 400" },
      { ...attempt(500), failure: "HTTP 500" },
      attempt(200, 1),
    ]);
    assert.equal(seen[2].headers.traceparent, "span 3");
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

  it("times out a body that stalls", async () => {
    const { send } = await scripted([({ outgoing }) => void outgoing.write("{")], { attemptTimeoutMs: 50 });
    await assert.rejects(send("POST"), { kind: "timeout", message: /^POST \/x got no answer in time from 127/ });
  });

  it("stops on cancellation", async () => {
    const controller = new AbortController();
    const { send } = await scripted([() => controller.abort()]);
    await assert.rejects(send("GET", { signal: controller.signal }), {
      kind: "cancelled",
      message: "GET /x was cancelled.",
    });
  });

  it("stops at the deadline", async () => {
    const { send } = await scripted([() => undefined]);
    await assert.rejects(send("GET", { deadline: Date.now() + 30 }), { kind: "timeout" });
  });

  it("sends nothing once it is cancelled", async () => {
    const { send, seen } = await scripted([]);
    await assert.rejects(send("GET", { signal: AbortSignal.abort() }), { kind: "cancelled" });
    assert.deepEqual(seen, []);
  });

  it("sends nothing once the deadline has come", async () => {
    const { send, seen } = await scripted([]);
    await assert.rejects(send("GET", { deadline: Date.now() }), { kind: "timeout" });
    assert.deepEqual(seen, []);
  });

  it("takes a body at the limit, and refuses one past it", async () => {
    const { send } = await scripted([{ body: "1234" }, { body: "12345" }], { maxResponseBytes: 4 });
    assert.equal((await send()).json(), 1234);
    await assert.rejects(send(), {
      kind: "unexpected-response",
      status: 200,
      message: /larger than the limit of 4 bytes/,
    });
  });

  it("parses a body only when asked", async () => {
    const response = await (await scripted([{ body: "<html>" }])).send();
    assert.throws(() => response.json(), { kind: "unexpected-response", message: /^GET \/x did not get JSON/ });
  });

  it("parses JSON that starts with a byte order mark", async () => {
    const response = await (await scripted([{ body: "\ufeff[1]" }])).send();
    assert.deepEqual(response.json(), [1]);
  });

  const moved = { status: 307, headers: { location: "/moved" } };

  it("follows a redirect on its own host, with the token", async () => {
    const { send, seen } = await scripted([moved]);
    await send();
    assert.equal(seen[1].url.pathname, "/moved");
    assert.equal(seen[1].headers.authorization, "Bearer first");
  });

  it("follows five redirects, and no sixth", async () => {
    const { send, seen } = await scripted(Array(6).fill(moved));
    await assert.rejects(send(), { kind: "unexpected-response" });
    assert.equal(seen.length, 6);
  });

  it("follows no redirect to another host", async () => {
    const other = await scripted([]);
    const { send } = await scripted([{ status: 302, headers: { location: other.url } }]);
    await assert.rejects(send(), { kind: "unexpected-response" });
    assert.deepEqual(other.seen, []);
  });

  const listItems = (client) => client.items({ method: "GET", path: "/1" }, newCall(), (response) => response.json());

  it("fetches a page only when it is reached", async () => {
    const { client, seen } = await scripted([{ json: { items: [1], next: "/2" } }, { json: { items: [2] } }]);
    const items = listItems(client);
    assert.equal((await items.next()).value, 1);
    assert.equal(seen.length, 1);
    assert.equal((await items.next()).value, 2);
    assert.equal((await items.next()).done, true);
  });

  it("never pages to another host", async () => {
    const other = await scripted([]);
    const { client } = await scripted([{ json: { items: [], next: other.url } }]);
    await assert.rejects(listItems(client).next(), { kind: "unexpected-response", message: /another host/ });
    assert.deepEqual(other.seen, []);
  });

  it("reads a thousand pages of an endless list, and no more", async () => {
    const { client } = await scripted([]);
    let pages = 0;
    // A thousand real requests would take a second.
    client.send = async () => {
      pages++;
      return { json: () => ({ items: [], next: "/more" }) };
    };
    await assert.rejects(listItems(client).next(), { kind: "unexpected-response", message: /limit of 1000 pages/ });
    assert.equal(pages, 1000);
  });

  it("goes through a proxy, with its credentials", async () => {
    const proxy = await scripted([]);
    const { send, seen, url } = await scripted([], { proxy: new URL(proxy.url.replace("//", "//me:p%25%40ss@")) });
    await send();
    assert.deepEqual(seen, []);
    assert.equal(proxy.seen[0].url.href, `${url}/x`);
    assert.equal(proxy.seen[0].headers["proxy-authorization"], `Basic ${btoa("me:p%@ss")}`);
  });
});

describe("creating a resource once", () => {
  const client = new HttpClient({ retryDelayMs: 0, proxy: "none" });
  let attempts;
  /** Every attempt fails with `error`, and the look-up gives `found`. */
  function createOnce(error, found, call = newCall()) {
    attempts = 0;
    const create = () => {
      attempts++;
      return Promise.reject(error);
    };
    return client.createOnce(create, async () => found, call);
  }

  for (const kind of ["server", "network", "timeout", "conflict"])
    it(`looks it up after a failure of the kind ${kind}`, async () =>
      assert.equal(await createOnce(new HttpError(kind, ""), "found"), "found"));

  it("does not look it up after a refusal", () =>
    assert.rejects(createOnce(new HttpError("invalid", ""), "found"), { kind: "invalid" }));

  it("makes five attempts while it is not found", async () => {
    await assert.rejects(createOnce(new HttpError("server", "")), { kind: "server" });
    assert.equal(attempts, 5);
  });

  it("makes no second attempt at a duplicate that is not found", async () => {
    await assert.rejects(createOnce(new HttpError("conflict", "")), { kind: "conflict" });
    assert.equal(attempts, 1);
  });

  it("makes no second attempt after the deadline", async () => {
    await assert.rejects(createOnce(new HttpError("server", ""), undefined, newCall({ deadline: 0 })), {
      kind: "server",
    });
    assert.equal(attempts, 1);
  });
});
