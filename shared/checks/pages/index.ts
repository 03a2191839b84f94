// The tracked files of a checkout, and the Markdown pages among them, for the checks that read every page.
export { Files } from "./files.ts";
export { checkPathLengths } from "./path-lengths.ts";
export { isMarkdown, Pages, type PagesOptions } from "./pages.ts";
