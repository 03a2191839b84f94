import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { libraryHost } from "../../shared/base/command/index.ts";
import { NO_SPAN, traced } from "../../shared/base/tracing/index.ts";
import { serve } from "../support/http-server.js";

const TRACE_ID = "0123456789abcdef".repeat(2);
const SPAN_ID = "fedcba9876543210";
const TRACEPARENT = `00-${TRACE_ID}-${SPAN_ID}-01`;
const toObject = (attributes) => Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

describe("tracing", () => {
  const { env: realEnv } = process;
  let server, requests, warnings;
  before(async () => {
    server = await serve(({ url, bytes }) => {
      requests.push({ path: url.pathname, resource: JSON.parse(bytes).resourceSpans[0] });
      return url.pathname === "/refuse" ? { status: 400 } : { json: {} };
    });
    // The exporter's own fallback is this server too, so that no bug can send a trace elsewhere.
    process.env = {
      ...realEnv,
      OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${server.url}/fallback`,
      OTEL_RESOURCE_ATTRIBUTES: "team=tools",
    };
  });
  after(() => {
    process.env = realEnv;
    return server.close();
  });
  beforeEach(() => {
    requests = [];
    warnings = [];
  });

  function trace({ env, pipeline, parent, action = async (span) => span } = {}) {
    const host = libraryHost({
      env: { OTEL_EXPORTER_OTLP_ENDPOINT: `${server.url}//`, GITHUB_TOKEN: "token-1", ...env },
      log: { warn: ({ message }) => warnings.push(message) },
    });
    return traced({ ...host, pipeline }, "root", parent, action);
  }
  const spans = () => requests[0].resource.scopeSpans[0].spans;

  for (const [reason, env] of Object.entries({
    "without an endpoint": { OTEL_EXPORTER_OTLP_ENDPOINT: undefined },
    "when it is disabled": { OTEL_SDK_DISABLED: "True" },
    "for another exporter": { OTEL_TRACES_EXPORTER: "console" },
  }))
    it(`is off ${reason}`, async () => assert.equal(await trace({ env }), NO_SPAN));

  it("still runs a child's action when it is off", async () =>
    assert.equal(await NO_SPAN.child("a", {}, async (span) => span), NO_SPAN));

  for (const env of [
    {},
    { OTEL_TRACES_EXPORTER: " " },
    { OTEL_TRACES_EXPORTER: "console,OTLP" },
    { OTEL_SDK_DISABLED: "false" },
  ]) {
    it(`exports under the base endpoint with ${JSON.stringify(env)}`, async () => {
      await trace({ env });
      assert.equal(requests[0].path, "/v1/traces");
      assert.deepEqual(warnings, []);
    });
  }

  it("prefers the endpoint for traces", async () => {
    await trace({ env: { OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${server.url}/exact` } });
    assert.equal(requests[0].path, "/exact");
  });

  it("names the service, and adds the user's resource attributes", async () => {
    await trace();
    const [{ resource }] = requests;
    assert.deepEqual(toObject(resource.resource.attributes), { "service.name": "engsys-tasks", team: "tools" });
    assert.equal(resource.scopeSpans[0].scope.name, "engsys-tasks");
  });

  it("gives a span's context as a traceparent", async () => {
    const { traceparent } = await trace();
    assert.equal(traceparent, `00-${spans()[0].traceId}-${spans()[0].spanId}-01`);
  });

  it("derives the trace id from the pipeline's run", async () => {
    await trace({ pipeline: { runId: "run" } });
    assert.equal(spans()[0].traceId, createHash("sha256").update("run").digest("hex").slice(0, 32));
  });

  for (const [source, settings] of Object.entries({
    "that an earlier task stored": { parent: () => TRACEPARENT },
    "in TRACEPARENT before a stored one": { env: { TRACEPARENT }, parent: () => TRACEPARENT.replace("0123", "aaaa") },
  })) {
    it(`continues the trace ${source}`, async () => {
      await trace(settings);
      assert.equal(spans()[0].traceId, TRACE_ID);
      assert.equal(spans()[0].parentSpanId, SPAN_ID);
    });
  }

  for (const malformed of [`x${TRACEPARENT}`, `${TRACEPARENT}x`]) {
    it(`ignores the parent ${malformed}`, async () => {
      await trace({ env: { TRACEPARENT: malformed } });
      assert.notEqual(spans()[0].traceId, TRACE_ID);
    });
  }

  it("nests a child in its parent", async () => {
    await trace({ action: (span) => span.child("child", {}, async () => undefined) });
    const [child, root] = spans();
    assert.equal(root.name, "root");
    assert.equal(child.parentSpanId, root.spanId);
  });

  it("marks only an HTTP request as a client's span", async () => {
    await trace({ action: (span) => span.child("GET", { "http.request.method": "GET" }, async () => undefined) });
    const [request, root] = spans();
    assert.equal(request.kind, 3);
    assert.equal(root.kind, 1);
  });

  it("masks secrets in names and attributes", async () => {
    await trace({
      action: (span) =>
        span.child("a token-1", { first: "token-1", n: 1 }, async (child) => child.set({ later: "token-1" })),
    });
    assert.equal(spans()[0].name, "a ***");
    assert.deepEqual(toObject(spans()[0].attributes), { first: "***", n: 1, later: "***" });
  });

  it("marks a span as failed when its action throws", async () => {
    await assert.rejects(trace({ action: () => Promise.reject(new Error("bad token-1")) }), /bad token-1/);
    assert.deepEqual(spans()[0].status, { code: 2, message: "bad ***" });
  });

  it("only warns of an endpoint that is not a URL", async () => {
    await trace({ env: { OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: "not a url" } });
    assert.deepEqual(warnings, ["The trace could not be exported: the endpoint is not a URL."]);
  });

  it("only warns when the collector refuses", async () => {
    await trace({ env: { OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${server.url}/refuse` } });
    assert.deepEqual(warnings, ["The trace could not be exported: Bad Request"]);
  });
});
