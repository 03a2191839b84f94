export { detectMarkup, type Markup, readHeadings } from "./document.ts";
export { markdownFences } from "./fences.ts";
export type { Heading } from "./heading.ts";
export { markdownHeadings } from "./markdown.ts";
export { rstHeadings } from "./rst.ts";
