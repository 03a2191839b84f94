export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** A timed operation in a trace. It is passed down by hand, so nothing depends on OpenTelemetry being loaded. */
export interface Span {
  /** Its W3C trace context; undefined when tracing is off. */
  readonly traceparent?: string;
  /** Runs `action` in a child span, which is marked as failed if it throws. */
  child<T>(name: string, attributes: Attributes, action: (span: Span) => Promise<T>): Promise<T>;
  set(attributes: Attributes): void;
  fail(reason: string): void;
}

export const NO_SPAN: Span = {
  child: (_name, _attributes, action) => action(NO_SPAN),
  set: () => undefined,
  fail: () => undefined,
};
