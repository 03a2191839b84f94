export { NO_SPAN, type Span, traced } from "./span.ts";
