import type { Environment, Host } from "../command/index.ts";
import { NO_SPAN, type Span } from "./span.ts";

/** Runs `action` in a span, and exports the spans when it ends. `parent` reads the trace context that an earlier task stored. */
export async function traced<T>(
  host: Host,
  name: string,
  parent: (() => string | undefined) | undefined,
  action: (span: Span) => Promise<T>,
): Promise<T> {
  const url = findEndpoint(host.env);
  if (!url) return action(NO_SPAN);
  const { exportSpans } = await import("./open-telemetry.ts");
  return exportSpans(host, url, host.env.TRACEPARENT || parent?.(), (root) => root.child(name, {}, action));
}

/** Where OpenTelemetry's standard variables say to send traces. Nowhere, if they turn tracing off. */
function findEndpoint(env: Environment): string | undefined {
  const { OTEL_EXPORTER_OTLP_ENDPOINT: base, OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: exact } = env;
  const exporters = env.OTEL_TRACES_EXPORTER?.trim();
  if (exporters && !/\botlp\b/i.test(exporters)) return undefined;
  if (env.OTEL_SDK_DISABLED?.toLowerCase() === "true") return undefined;
  return exact || (base && `${base.replace(/\/+$/, "")}/v1/traces`);
}
