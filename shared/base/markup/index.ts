export { detectMarkup, type Markup, readHeadings } from "./document.ts";
export { type Fence, markdownFences } from "./fences.ts";
export type { Heading } from "./heading.ts";
export { markdownHeadings } from "./markdown.ts";
export { type Link, type Page, readMarkdownPage } from "./page.ts";
export { rstHeadings } from "./rst.ts";
