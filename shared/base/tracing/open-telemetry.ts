import { createHash, randomBytes } from "node:crypto";
import {
  type Context,
  ROOT_CONTEXT,
  type Span as OtelSpan,
  SpanKind,
  SpanStatusCode,
  trace,
  TraceFlags,
  type Tracer,
} from "@opentelemetry/api";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-http";
import { detectResources, envDetector, resourceFromAttributes } from "@opentelemetry/resources";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { reasonOf } from "../diagnostics/index.ts";
import type { Host, Secrets } from "../command/index.ts";
import type { Attributes, Span } from "./span.ts";

const EXPORT_TIMEOUT_MS = 3000;

/** Runs `action`, and then sends the spans that it made to the OTLP endpoint at `url`. */
export async function exportSpans<T>(
  host: Host,
  url: string,
  traceparent: string | undefined,
  action: (root: Span) => Promise<T>,
): Promise<T> {
  const warn = (error: unknown): void =>
    host.log.warn({ message: `The trace could not be exported: ${reasonOf(error)}` });
  if (!URL.canParse(url)) warn(new Error("the endpoint is not a URL."));
  const provider = createProvider(url, host.pipeline?.runId);
  try {
    return await action(wrap(provider.getTracer("engsys-tasks"), host.secrets, parseTraceparent(traceparent)));
  } finally {
    // Losing a trace must not fail a run.
    await provider.shutdown().catch(warn);
  }
}

function createProvider(url: string, runId: string | undefined): BasicTracerProvider {
  return new BasicTracerProvider({
    resource: resourceFromAttributes({ "service.name": "engsys-tasks" }).merge(
      detectResources({ detectors: [envDetector] }),
    ),
    spanProcessors: URL.canParse(url)
      ? [new BatchSpanProcessor(new OTLPTraceExporter({ url, timeoutMillis: EXPORT_TIMEOUT_MS }))]
      : [],
    // The jobs of a pipeline run share no files, but can all work out the same trace id.
    idGenerator: {
      generateTraceId: () =>
        (runId ? createHash("sha256").update(runId).digest() : randomBytes(16)).toString("hex", 0, 16),
      generateSpanId: () => randomBytes(8).toString("hex"),
    },
  });
}

/** The context that continues a W3C `traceparent`; an empty one if that is missing or malformed. */
function parseTraceparent(traceparent: string | undefined): Context {
  const [, traceId, spanId] = /^00-([\da-f]{32})-([\da-f]{16})-[\da-f]{2}$/.exec(traceparent ?? "") ?? [];
  if (!traceId || !spanId) return ROOT_CONTEXT;
  return trace.setSpanContext(ROOT_CONTEXT, { traceId, spanId, traceFlags: TraceFlags.SAMPLED, isRemote: true });
}

/** Presents an OpenTelemetry span as our own Span, which masks secrets. The root has a context but no span. */
function wrap(tracer: Tracer, secrets: Secrets, context: Context, span?: OtelSpan): Span {
  const redact = (attributes: Attributes): Attributes =>
    Object.fromEntries(
      Object.entries(attributes).map(([key, value]) => [
        key,
        typeof value === "string" ? secrets.redact(value) : value,
      ]),
    );
  return {
    traceparent: span && `00-${span.spanContext().traceId}-${span.spanContext().spanId}-01`,
    set: (attributes) => void span?.setAttributes(redact(attributes)),
    fail: (reason) => void span?.setStatus({ code: SpanStatusCode.ERROR, message: secrets.redact(reason) }),
    async child(name, attributes, action) {
      const kind = "http.request.method" in attributes ? SpanKind.CLIENT : SpanKind.INTERNAL;
      const started = tracer.startSpan(secrets.redact(name), { kind, attributes: redact(attributes) }, context);
      const child = wrap(tracer, secrets, trace.setSpan(context, started), started);
      try {
        return await action(child);
      } catch (error) {
        child.fail(reasonOf(error));
        throw error;
      } finally {
        started.end();
      }
    },
  };
}
