export { NO_SPAN, type Span } from "./span.ts";
export { traced } from "./traced.ts";
