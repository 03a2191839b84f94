import assert from "node:assert/strict";
import sinon from "sinon";
import { backoff, retryStrategy } from "../../shared/forge/http/policies.ts";
import { isRateLimited, Pacer, requestedWait, runAgainIn } from "../../shared/forge/http/rate-limits.ts";

const NOW = 1e12;
const reply = (status, headers, bodyAsText) => ({ status, headers: new Headers(headers), bodyAsText });
const dateIn = (milliseconds) => new Date(NOW + milliseconds).toUTCString();

describe("waiting between requests", () => {
  beforeEach(() => sinon.useFakeTimers({ now: NOW, toFake: ["Date"] }));
  afterEach(() => sinon.restore());

  const limits = {
    "a 429": [reply(429), true],
    "a 403 with Retry-After": [reply(403, { "retry-after": "1" }), true],
    "a 403 with no calls remaining": [reply(403, { "x-ratelimit-remaining": "0" }), true],
    "a 403 that speaks of abuse": [reply(403, {}, "Abuse detection"), true],
    "a 403 with calls remaining": [reply(403, { "x-ratelimit-remaining": "1" }), false],
    "a 503 with Retry-After": [reply(503, { "retry-after": "1" }), false],
  };
  for (const [name, [response, expected]] of Object.entries(limits))
    it(`takes ${name} for ${expected ? "a" : "no"} rate limit`, () => assert.equal(isRateLimited(response), expected));

  const waits = {
    "Retry-After in seconds": [{ "retry-after": "30" }, 30_000],
    "Retry-After with a fraction": [{ "retry-after": "0.25" }, 250],
    "Retry-After as a date": [{ "retry-after": dateIn(5000) }, 5000],
    "a date by the server's clock": [{ "retry-after": dateIn(5000), date: dateIn(2000) }, 3000],
    "a date that has passed": [{ "retry-after": dateIn(-5000) }, 0],
    "the reset of a used-up limit": [{ "x-ratelimit-remaining": "0", "x-ratelimit-reset": "1000000007" }, 7000],
    "no wait while calls remain": [{ "x-ratelimit-remaining": "9", "x-ratelimit-reset": "1000000007" }, undefined],
    "no wait from nonsense": [{ "retry-after": "soon" }, undefined],
  };
  for (const [name, [headers, wait]] of Object.entries(waits))
    it(`reads ${name}`, () => assert.equal(requestedWait(reply(200, headers)), wait));

  it("rounds the advised wait up to whole minutes", () => {
    assert.equal(runAgainIn(), "The rate limit is used up. Run this again in 1 min.");
    assert.match(runAgainIn(60_001), /in 2 min/);
  });

  it("backs off by half to all of a doubling delay", () => {
    const waits = Array.from({ length: 200 }, () => backoff(100, 3));
    assert.ok(waits.every((wait) => wait >= 400 && wait < 800));
    assert.ok(waits.some((wait) => wait > 700));
  });

  describe("a retry", () => {
    let logged;
    function waitAfter(last, { isRepeatable = true, within = 1e6 } = {}) {
      logged = [];
      const pacer = new Pacer(0, (text) => logged.push(text));
      return retryStrategy(isRepeatable, 0, NOW + within, pacer).retry({ retryCount: 0, ...last }).retryAfterInMs;
    }
    const limitedFor = (seconds) => ({ response: reply(429, { "retry-after": String(seconds) }) });

    for (const [status, wait] of [
      [408, 0],
      [499, undefined],
      [500, 0],
    ])
      it(`${wait === 0 ? "follows" : "does not follow"} HTTP ${status}`, () =>
        assert.equal(waitAfter({ response: reply(status) }), wait));

    it("waits in silence for as long as a failing server asks", () => {
      assert.equal(waitAfter({ response: reply(503, { "retry-after": "9" }) }), 9000);
      assert.deepEqual(logged, []);
    });

    it("waits a minute for a rate limit that names no time, and then twice as long", () => {
      assert.equal(waitAfter({ response: reply(429) }), 60_000);
      assert.equal(waitAfter({ response: reply(429), retryCount: 1 }), 120_000);
    });

    it("may wait until the deadline, but not past it", () => {
      assert.equal(waitAfter(limitedFor(1), { within: 1000 }), 1000);
      assert.equal(waitAfter(limitedFor(1), { within: 999 }), undefined);
    });

    it("is announced only when it waits more than two seconds", () => {
      waitAfter(limitedFor(2));
      assert.deepEqual(logged, []);
      waitAfter(limitedFor(2.001));
      assert.deepEqual(logged, ["The rate limit is used up. Waiting 3 s."]);
    });

    for (const code of ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN"])
      it(`of a write follows ${code}, since nothing was sent`, () =>
        assert.equal(waitAfter({ responseError: { code } }, { isRepeatable: false }), 0));

    it("of a write does not follow a broken connection", () =>
      assert.equal(waitAfter({ responseError: { code: "ECONNRESET" } }, { isRepeatable: false }), undefined));
  });

  describe("the pacer", () => {
    /** By default any pause would pass the deadline, and so shows as an error. */
    const send = (pacer, method, response = reply(200), deadline = NOW - 1) =>
      pacer.policy(new AbortController().signal, deadline).sendRequest({ method }, async () => response);
    async function afterWrites(count, interval = 1000) {
      const pacer = new Pacer(interval);
      await send(pacer, "GET");
      for (let i = 0; i < count; i++) await send(pacer, "POST");
      return pacer;
    }

    it("makes no pause after 19 writes", async () =>
      assert.equal((await send(await afterWrites(19), "GET")).status, 200));

    it("pauses after the 20th write", async () =>
      assert.rejects(send(await afterWrites(20), "GET"), { kind: "rate-limit" }));

    it("may pause until the deadline, and makes no pause after a read", async () => {
      const pacer = await afterWrites(20, 1);
      await send(pacer, "GET", reply(200), NOW + 1);
      assert.equal((await send(pacer, "GET")).status, 200);
    });

    it("leaves the wait that a failure asks for to the retry", async () => {
      const pacer = new Pacer(0);
      await send(pacer, "GET", reply(300, { "retry-after": "60" }));
      assert.equal((await send(pacer, "GET")).status, 200);
    });
  });
});
