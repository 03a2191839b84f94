import type { Host } from "../command/index.ts";

export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** A unit of work in a trace. It is passed down by hand, so nothing depends on OpenTelemetry being loaded. */
export interface Span {
  /** Its W3C trace context; undefined when tracing is off. */
  readonly traceparent?: string;
  /** Runs work in a child span, which is marked as failed if the work throws. */
  child<T>(name: string, attributes: Attributes, work: (span: Span) => Promise<T>): Promise<T>;
  set(attributes: Attributes): void;
  fail(reason: string): void;
}

export const NO_SPAN: Span = {
  child: (_name, _attributes, work) => work(NO_SPAN),
  set: () => undefined,
  fail: () => undefined,
};

/** Runs work in a span, and exports the spans when it ends. `parent` reads the trace context that an earlier task stored. */
export async function traced<T>(
  host: Host,
  name: string,
  parent: (() => string | undefined) | undefined,
  work: (span: Span) => Promise<T>,
): Promise<T> {
  const {
    OTEL_EXPORTER_OTLP_ENDPOINT: base,
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: exact,
    OTEL_SDK_DISABLED: disabled,
  } = host.env;
  const url = exact || (base && `${base.replace(/\/+$/, "")}/v1/traces`);
  if (!url || disabled?.toLowerCase() === "true") return work(NO_SPAN);
  const { exportSpans } = await import("./open-telemetry.ts");
  return exportSpans(host, url, host.env.TRACEPARENT || parent?.(), (root) => root.child(name, {}, work));
}
