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
