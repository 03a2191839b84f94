import type { Host } from "../command/index.ts";
import { NO_SPAN, type Span } from "./span.ts";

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
    OTEL_TRACES_EXPORTER: exporters,
  } = host.env;
  const url = exact || (base && `${base.replace(/\/+$/, "")}/v1/traces`);
  const isOtlp = !exporters?.trim() || /\botlp\b/i.test(exporters);
  if (!url || !isOtlp || disabled?.toLowerCase() === "true") return work(NO_SPAN);
  const { exportSpans } = await import("./open-telemetry.ts");
  return exportSpans(host, url, host.env.TRACEPARENT || parent?.(), (root) => root.child(name, {}, work));
}
